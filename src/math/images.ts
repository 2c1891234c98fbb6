// A row travels once, with the reflections that it stands for. Its images are made only where they are used.

import { remember } from '../once.js';
import type { ModeForm } from './mode-form.js';
import { negates, sourceOf } from './reflections.js';

export const UNREFLECTED: readonly number[] = [0];

// A tag is a row's index in `LABELS`, and above that the number of its list of reflections in this thread.
const LABEL_BITS = 8;
export const LABEL_MASK = (1 << LABEL_BITS) - 1;
const lists = [UNREFLECTED];
const numbers = new Map([[String(UNREFLECTED), 0]]);

/** With a label added, this is a tag. So a bare label is the tag of a row that stands for itself. */
export function tagOf(reflections: readonly number[]): number {
  return (
    remember(numbers, String(reflections), () => lists.push(reflections) - 1, Number.POSITIVE_INFINITY) << LABEL_BITS
  );
}

export function labelIn(tag: number): number {
  return tag & LABEL_MASK;
}

export function reflectionsIn(tag: number): readonly number[] {
  return lists[tag >> LABEL_BITS];
}

export function haveSameReflections(tag: number, other: number): boolean {
  return tag >> LABEL_BITS === other >> LABEL_BITS;
}

/** Tells whether the reflections of a row all lie in a group, which is asked for only if there are any. It keeps its last answer. */
export function subsetTest(group: () => readonly number[]): (reflections: readonly number[]) => boolean {
  let [last, answer] = [UNREFLECTED, true];
  return (reflections) => {
    if (reflections !== last) [last, answer] = [reflections, reflections.every((each) => group().includes(each))];
    return answer;
  };
}

// The parts of a mode: m, −m, n, −n, p, −p, its branch, and one that is not used.
const BRANCH = 6;
const PARTS = 8;

/** Each column of an image is one of the parts of its row. The reflections must be symmetries of the problem. */
export class RowImages {
  readonly parts: Int32Array;
  /** For each reflection, the part in each column of a row. */
  readonly choices: Uint8Array;
  private readonly image: Int32Array;

  constructor(
    private readonly form: ModeForm,
    private readonly waves: number,
  ) {
    const partOf = (reflection: number, column: number) =>
      column in form.axes ? 2 * sourceOf(reflection, column) + +negates(reflection, column) : BRANCH;
    const choicesOf = (reflection: number, place: number) =>
      form.columns.map((_, column) => PARTS * place + partOf(reflection, column));
    const places = Array.from({ length: waves }, (_, place) => place);
    this.choices = Uint8Array.from(
      form.reflections.flatMap((each) => places.flatMap((place) => choicesOf(each, place))),
    );
    this.parts = new Int32Array(PARTS * waves);
    this.image = new Int32Array(2 * waves);
  }

  private takeApart(rows: Int32Array, start: number): void {
    const { form, parts } = this;
    const axes = form.axes.length;
    for (let at = start, first = 0; first < parts.length; at += 2, first += PARTS) {
      for (let axis = 0; axis < axes; axis++) {
        const index = form.index(axis, rows[at], rows[at + 1]);
        parts[first + 2 * axis] = index;
        parts[first + 2 * axis + 1] = index > 0 ? -index : form.wrapped(axis, 0 - index);
      }
      if (!form.hasBranches) continue;
      parts[first + BRANCH] = form.branchOf(rows[at]);
    }
  }

  /** Shows a function the images of a row, in the order of some reflections. */
  each(
    rows: Int32Array,
    start: number,
    reflections: readonly number[],
    visit: (rows: Int32Array, start: number) => void,
  ): void {
    if (reflections.length === 1 && reflections[0] === 0) {
      visit(rows, start);
      return;
    }
    const { form, parts, choices, image, waves } = this;
    const width = form.columns.length;
    this.takeApart(rows, start);
    for (let i = 0; i < reflections.length; i++) {
      for (let place = 0, at = reflections[i] * waves * width; place < waves; place++, at += width) {
        image[2 * place] = form.innerM(parts[choices[at]], parts[PARTS * place + BRANCH]);
        image[2 * place + 1] = form.innerN(parts[choices[at + 1]], form.isSpace ? parts[choices[at + 2]] : 0);
      }
      visit(image, 0);
    }
  }
}
