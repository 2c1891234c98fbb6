// One generated function for some terms over a row. What depends on a single mode, it reads from the record of that.

import { Detuner } from '../frequency/detuner.js';
import type { Kernel } from '../frequency/kernel.js';
import { frequenciesOf } from '../frequency/laws.js';
import { LABEL_MASK } from '../math/images.js';
import { NEAR } from '../math/labels.js';
import { once, remember } from '../once.js';
import type { Call } from '../problem/formula/expression.js';
import { listedValuesOf } from '../problem/listed/further-columns.js';
import type { Physics } from '../problem/problem.js';
import { wavesOf } from '../problem/process.js';
import { Calculation, ROW, type RowFunction } from './calculation.js';
import { Code } from './code.js';
import { Exact, type OfMode, TINY } from './exact.js';
import { integersAt, Records, recordBytesOf } from './records.js';
import { type Operand, ROUNDING, size } from './steps.js';
import { CONSTANT, SEVERAL, type Term, Terms } from './terms.js';

/** A detuning whose bound is above this share of it is worked out to 15 digits. */
const CLEAR_DETUNING = 1e-10;

export class Program {
  readonly code = new Code();
  readonly terms: Terms;
  readonly exact: Exact;
  readonly calculation: Calculation;
  private readonly records: Records;
  /** For each place, the fields that are read and their names. */
  private readonly reads: Map<number, string>[];
  private readonly entries = new Map<Term, OfMode>();

  /** `kernelOf` is asked for a coupling that is no formula. */
  constructor(
    private readonly physics: Physics,
    kernelOf: (physics: Physics) => Kernel,
  ) {
    this.terms = new Terms(physics);
    this.exact = new Exact(
      this.terms,
      once(() => kernelOf(physics)),
    );
    this.records = new Records(this.exact);
    this.reads = Array.from({ length: wavesOf(physics) }, () => new Map());
    this.calculation = new Calculation(this.code, this.exact, {
      has: ({ place, operands }) => place !== SEVERAL || operands.length === 0,
      operandOf: (term) => (term.place === SEVERAL ? this.ofRow(term) : this.ofMode(term)),
      areTwins: (one, other) => {
        const [ones, others] = [one, other].map(({ place }) => this.wholesIn(this.terms.shapeOf(one), place));
        return ones.map((name, i) => `${name} === ${others[i]}`).join(' && ');
      },
    });
  }

  /** The name of the value of a function for the mode at a place. */
  valueAt(place: number, ofMode: OfMode): string {
    return this.read(place, this.records.fieldOf(ofMode));
  }

  /** The statements of `code` as a function of one row. */
  compileForRow(mostBytes?: number): RowFunction {
    return this.compile((statements) => `(${ROW}) => {\n${statements}\n}`, mostBytes);
  }

  /** The same in a loop over the rows of a batch, with some more parameters. It goes from `from` to before `to`, or to a row
   * with other reflections than the first, and returns where it has stopped. */
  compileForBatch<Compiled>(...parameters: string[]): Compiled {
    const coordinates = 2 * this.reads.length;
    return this.compile(
      (statements) => `(${['rows', 'from', 'to', ...parameters]}) => {
        const first = rows[from + ${coordinates}] & ~${LABEL_MASK};
        for (let at = from; at < to; at += ${coordinates + 1}) {
          const label = rows[at + ${coordinates}] ^ first;
          if (label > ${LABEL_MASK}) return at;
          ${statements}
        }
        return to;
      }`,
    );
  }

  private compile<Compiled>(wrap: (statements: string) => string, mostBytes = recordBytesOf(this.physics)): Compiled {
    const readsAt = this.records.open(this.code, mostBytes);
    const integers = this.reads.flatMap((_, i) => integersAt(i)).map((name, i) => `const ${name} = rows[at + ${i}];`);
    // A record may make way for the next, so its fields are read at once.
    const reads = this.reads.map((wanted, i) => (wanted.size > 0 ? readsAt(i, wanted) : ''));
    return this.code.compile((statements) => wrap([...integers, 'let record = 0;', ...reads, statements].join('\n')));
  }

  private read(place: number, field: number): string {
    return remember(this.reads[place - 1], field, () => `f${field}_${place}`, Number.POSITIVE_INFINITY);
  }

  private ofMode(term: Term): Operand {
    const [shape, isWhole] = [this.terms.shapeOf(term), term.bound !== undefined];
    const read = (part: 'value' | 'error') => this.read(term.place, this.records.fieldOfTerm(shape, part));
    return { value: read('value'), isWhole, error: () => (isWhole ? '0' : read('error')) };
  }

  /** The names of the whole numbers that fix the value of a shape, for the mode at a place. For k that is its norm. */
  private wholesIn(shape: Term, place: number): string[] {
    const { expression, operands } = shape;
    if (shape.place === CONSTANT) return [];
    if (shape.bound !== undefined) return [this.read(place, this.records.fieldOfTerm(shape, 'value'))];
    const listed = 'variable' in expression && listedValuesOf(this.physics, expression.variable);
    if (listed)
      return [
        this.valueAt(
          place,
          remember(this.entries, shape, () => listed.entryOf),
        ),
      ];
    const branch = (expression as Call).operator === 'cases' ? [this.terms.intern({ variable: 'b', place: 1 })] : [];
    return [...new Set([...branch, ...operands].flatMap((operand) => this.wholesIn(operand, place)))];
  }

  private ofRow({ expression }: Term): Operand {
    if ('variable' in expression && expression.variable === 'detuning') return this.detuning();
    const kernel = this.code.helper(this.exact.kernel());
    const [value, error] = [`+${kernel}.value(${ROW})`, `+${kernel}.error`].map((code) => this.code.name(code));
    return { value, error: () => error, isWhole: false };
  }

  private readonly frequencyOf: OfMode = (m, n) => frequenciesOf(this.physics).value(m, n);

  /** It covers the rounding of a sum of six too. */
  private readonly errorOf: OfMode = (m, n) =>
    3 * ROUNDING * Math.abs(this.frequencyOf(m, n)) + frequenciesOf(this.physics).error;

  private readonly detuning = once((): Operand => {
    const { code, physics } = this;
    const places = this.reads.map((_, i) => i + 1);
    const signed = (place: number) =>
      `${place <= physics.process.left ? '+' : '-'} ${this.valueAt(place, this.frequencyOf)}`;
    const sum = code.name(places.map(signed).join(' '));
    // A frequency of a table is the double nearest to it, so its record need not hold its error.
    const errorAt = (place: number) =>
      physics.table
        ? `${4 * ROUNDING} * ${size(this.valueAt(place, this.frequencyOf))}`
        : this.valueAt(place, this.errorOf);
    const bound = code.name(places.map(errorAt).join(' + '));
    const precise = `+${code.helper(new Detuner(physics))}.valueOf(rows, at)`;
    // That of an exact row is exactly 0.
    const value = code.name(
      `label !== ${NEAR} ? 0 : ${bound} < ${CLEAR_DETUNING} * ${size(sum)} ? ${sum} : ${precise}`,
    );
    const error = () =>
      code.name(`label !== ${NEAR} ? 0 : Math.min(${bound}, ${CLEAR_DETUNING} * ${size(value)}) + ${TINY}`);
    return { value, error, isWhole: false };
  });
}
