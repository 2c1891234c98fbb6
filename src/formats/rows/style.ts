// Which columns the rows have, and in what format.

import { formatByName } from '../../disk/file-types.js';
import { fail } from '../../errors.js';
import { kernelOf } from '../../evaluation/coupling.js';
import { Detuner } from '../../frequency/detuner.js';
import { physicalColumnsOf, physicalValuesOf } from '../../frequency/physical.js';
import { relativeRanking } from '../../frequency/rankings.js';
import { NEAR } from '../../math/labels.js';
import { type Formed, formOf } from '../../math/mode-form.js';
import { couplingOf } from '../../problem/laws/couplings.js';
import { checksumOfColumns } from '../../problem/listed/further-columns.js';
import { furtherColumnsOf } from '../../problem/options/formulas.js';
import {
  defined,
  describeCoupling,
  hasClassKinds,
  type Physics,
  type Problem,
  planeOnly,
} from '../../problem/problem.js';
import { columnNamesOf, wavesOf } from '../../problem/process.js';

export const FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'msgpack', 'npy'] as const;
export type Format = (typeof FORMATS)[number];

export interface RowStyle {
  readonly format: Format;
  readonly header: boolean;
  /** Whether rows carry their kind, the shape of a scale quartet, their detuning and their coupling. */
  readonly label: boolean;
  readonly labelShape: boolean;
  readonly labelDetuning?: boolean;
  readonly labelCoupling?: boolean;
  /** Then the user's own formula of it, which stores and receipts need. */
  readonly couplingFormula?: string;
  /** Whether they end with |Δ| / min |ω|. */
  readonly relative?: boolean;
  /** Whether the wave vector and the frequency of each mode follow all that. */
  readonly physical?: boolean;
  /** Then in a box, the wave number of m = 1. Stores and receipts need it, as the problem alone may not tell it. */
  readonly step?: number;
  /** Whether npy has a named field for each column, even if all are of one type. */
  readonly named?: boolean;
  /** For rows that a program reads as integers: npy with the index of the label as one more. */
  readonly indexed?: boolean;
  /** For rows that stay inside the program: each mode is its two integers, and not its columns. */
  readonly isInner?: boolean;
}

/** What a user may choose of a style. The step is worked out, and an option of that name means something else. */
export type StyleOptions = Partial<Omit<RowStyle, 'step'>>;

export function chooseStyle(options: StyleOptions, path?: string): RowStyle {
  const { header = true, label = false, labelShape = false, labelDetuning, labelCoupling, relative } = options;
  const format = options.format ?? formatByName(path, FORMATS) ?? 'csv';
  return defined({
    format,
    header,
    label,
    labelShape,
    labelDetuning: labelDetuning || undefined,
    labelCoupling: labelCoupling || undefined,
    relative: relative || undefined,
    physical: options.physical || undefined,
    named: (options.named && format === 'npy') || undefined,
  });
}

/** What the columns of a row follow from. */
export type Shaped = Pick<Physics, 'process'> & Formed;

/** The columns of whole numbers that a row starts with. */
export function modeColumnsOf(style: RowStyle, physics: Shaped): string[] {
  return columnNamesOf(physics, style.isInner ? ['m', 'n'] : formOf(physics).columns);
}

export function columnsOf(style: RowStyle, physics: Shaped): string[] {
  const labels = {
    kind: style.label,
    shape: style.labelShape,
    detuning: style.labelDetuning,
    coupling: style.labelCoupling,
    relative_detuning: style.relative,
  };
  return [
    ...modeColumnsOf(style, physics),
    ...Object.entries(labels).flatMap(([name, isWanted]) => (isWanted ? [name] : [])),
    ...(style.physical ? columnNamesOf(physics, physicalColumnsOf(physics)) : []),
  ];
}

/** The value of a real column for the row that starts at a place. */
export type Measure = (rows: Int32Array, at: number, label: number) => number;

/** The real columns in which all images of a row agree. */
export const SHARED_MEASURES = ['detuning', 'relative_detuning'];

/** Refuses labels that mean nothing for this physics. */
function checkLabels({ labelShape, labelCoupling }: StyleOptions, physics: Physics): void {
  if (labelShape && !hasClassKinds(physics))
    fail(`--label-shape is for the scale quartets of a power law${planeOnly(physics)}`, 'leave it out');
  if (labelCoupling) couplingOf(physics, '--label-coupling');
}

/** The style of the rows of a problem, once it has proved to suit that. */
export function fitStyle(style: RowStyle, problem: Problem): RowStyle {
  checkLabels(style, problem);
  const { box, coupling } = problem;
  const own = style.labelCoupling &&
    coupling && [describeCoupling(coupling), checksumOfColumns(problem, furtherColumnsOf({ coupling }))];
  return {
    ...style,
    ...(style.physical && box && { step: box.step }),
    ...(own && { couplingFormula: own.join(' ').trim() }),
  };
}

/** The real columns by name, in order. */
export function measuresOf(style: StyleOptions, physics: Physics): Record<string, Measure> {
  checkLabels(style, physics);
  const measures: Record<string, Measure> = {};
  if (style.labelDetuning) {
    const detuner = new Detuner(physics);
    measures.detuning = (rows, at, label) => (label === NEAR ? detuner.valueOf(rows, at) : 0);
  }
  if (style.labelCoupling) {
    const kernel = kernelOf(physics);
    measures.coupling = (rows, at, label) => kernel.value(rows, at, label);
  }
  if (style.relative) {
    const { sizeOf } = relativeRanking(physics);
    measures.relative_detuning = (rows, at) => sizeOf(rows.subarray(at));
  }
  if (style.physical) {
    const [names, values] = [physicalColumnsOf(physics), physicalValuesOf(physics)];
    for (let place = 0; place < wavesOf(physics); place++)
      for (const [i, valueAt] of values.entries())
        measures[names[i] + (place + 1)] = (rows, at) => valueAt(rows[at + 2 * place], rows[at + 2 * place + 1]);
  }
  return measures;
}
