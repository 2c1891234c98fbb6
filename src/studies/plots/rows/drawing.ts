// What a plot of rows shows. It is gathered before the plotting library is loaded.

import { fail } from '../../../errors.js';
import { rowColumnsOf } from '../../../formats/tables/headers.js';
import type { Row, TableHooks } from '../../../formats/tables/reading.js';
import type { RowTable } from '../../../formats/tables/row-table.js';
import { Detuner } from '../../../frequency/detuner.js';
import { COMPONENTS, DIRECTIONS, keepsMomentum } from '../../../math/axes.js';
import { formOf, isPlanar } from '../../../math/mode-form.js';
import { flawOf } from '../../../math/resonance.js';
import type { Resources } from '../../../plan/job.js';
import { hasMode } from '../../../problem/domain/domains.js';
import { hasDegrees, needsWholeNorm } from '../../../problem/laws/dispersion.js';
import { isTableLaw } from '../../../problem/laws/named-laws.js';
import { expectationOf } from '../../../problem/listed/expectation.js';
import { listIn } from '../../../problem/listed/given-modes.js';
import { defineProblem, type ProblemOptions } from '../../../problem/options/define.js';
import { definePhysics } from '../../../problem/options/physics.js';
import { type Detuning, NO_LIMIT, type Physics, type Problem } from '../../../problem/problem.js';
import { isTriads, nounOf } from '../../../problem/process.js';
import { standingRowsOf } from '../../../problem/standing.js';
import { waveNumbersOf, withoutWholeNorm } from '../../../problem/wave-numbers.js';
import { innerRowOf } from '../../verify/row-check.js';
import { axisLabel, axisRulesInWords, checkUnit, type FigureOptions, lawInWords, type Subject } from '../captions.js';
import { type Curves, curvesOf } from './curves.js';

const MOST_ROWS = 12;
/** Rows of unknown dispersion are taken for gravity waves if as such they all miss by less than this share. */
const PLAUSIBLE_DETUNING: Detuning = { limit: '0.1', relative: true };

export type RowPlotOptions = ProblemOptions & FigureOptions & Resources;

/** The columns of a mode. */
export type Columns = readonly number[];

export interface DrawnRow {
  readonly sides: readonly [left: readonly Columns[], right: readonly Columns[]];
  /** Between walls: travelling waves of those modes whose momenta add up. */
  readonly waves?: DrawnRow['sides'];
  readonly detuning?: number;
}

export interface Drawing {
  readonly rows: readonly DrawnRow[];
  /** Its caption is the law, if that is known. */
  readonly subject: Subject;
  /** For each axis, its label and its value at the index 1. */
  readonly axes: readonly { readonly label: string; readonly step: number }[];
  readonly hasBranches: boolean;
  readonly hasUmklapp: boolean;
  /** What else its axes have, in words. */
  readonly rules: readonly string[];
  readonly isSphere: boolean;
  /** If the modes lie on a line, its axis, and their frequencies along it if those are known. */
  readonly line?: { readonly axis: number; readonly curves?: Curves };
}

async function fewRowsOf({ read }: RowTable, physics: Physics, hooks: TableHooks): Promise<Row[]> {
  const [noun, rows] = [nounOf(physics), [] as Row[]];
  for await (const batch of read(rowColumnsOf(physics), { ...hooks, process: physics.process })) {
    if (rows.push(...batch) > MOST_ROWS)
      fail(`a plot holds at most ${MOST_ROWS} ${noun}`, 'choose a few', 'pipe them through head or shuf -n');
  }
  return rows.length > 0 ? rows : fail(`there were no ${noun} to plot`, 'pipe in a few rows of `wavesieve solve`');
}

/** The inner integers of some rows, unless one of them is no row of this physics whatever its frequencies. */
function innerRowsOf(rows: readonly number[][], physics: Physics): Int32Array[] | undefined {
  const form = formOf(physics);
  const isSound = (row: number[]) => row.every((value) => Math.abs(value) < 2 ** 23) && !flawOf(row, physics);
  if (!rows.every((row) => isSound(row) || hasDegrees(physics))) return undefined;
  const wrapped = rows.map((row) => row.map((value, at) => form.wrapped(at % form.columns.length, value)));
  const inner = wrapped.map((row) => innerRowOf(row, form));
  return inner.includes(undefined) ? undefined : inner.map((row) => Int32Array.from(row as number[]));
}

function checkListed(rows: readonly Int32Array[], table: Problem): void {
  if (rows.every((row) => row.every((m, at) => at % 2 === 1 || hasMode(table, m, row[at + 1])))) return;
  fail('a row has a mode that the table of --modes lacks', 'give the table that the rows were found for');
}

/**
 * Whether rows without a dispersion are of the default one. A label must be its detuning. Without a label a row must come
 * close, and on a line, where the whole curve would be drawn, be exact.
 */
function areOfGravity(rows: readonly Int32Array[], given: readonly Row[], detuner: Detuner, isLine: boolean): boolean {
  const { admits } = detuner.limitOf(isLine ? { limit: '0', relative: false } : PLAUSIBLE_DETUNING);
  return rows.every((row, i) => {
    const { detuning } = given[i];
    return detuning === undefined
      ? admits(row)
      : Math.abs(detuner.valueOf(row) - detuning) <= 1e-9 * Math.abs(detuning);
  });
}

/** Reads the rows. Unless the options name the branches, they are those of the rows. */
async function readRows(table: RowTable, options: RowPlotOptions): Promise<{ physics: Physics; given: Row[] }> {
  const hinted = { ...options, rowsHaveP: table.hasP };
  const { b, line, isTable } = expectationOf(hinted);
  const takesBranches = table.hasB && b !== 'given' && options.let?.b === undefined;
  // Until the rows are read, any one branch stands in for theirs.
  const physics = isTable
    ? defineProblem(hinted, NO_LIMIT)
    : definePhysics(takesBranches ? { ...hinted, branches: [0] } : hinted);
  checkUnit(options, physics);
  const given = await fewRowsOf(table, physics, { onWarning: options.onWarning, line: line ?? listIn(options)?.line });
  if (!takesBranches || isTable) return { physics, given };
  const { columns } = formOf(physics);
  const values = given.flatMap((row) => row.values.filter((_, at) => columns[at % columns.length] === 'b'));
  return {
    physics: definePhysics({ ...hinted, branches: [...new Set(values.map(Number))], onWarning: undefined }),
    given,
  };
}

/** The axis that all modes lie on, if they do. */
function lineAxisOf(values: readonly number[][], physics: Physics): number | undefined {
  const { isSpace, columns } = formOf(physics);
  const isZero = (axis: number) =>
    values.every((row) => row.every((value, at) => value === 0 || at % columns.length !== axis));
  return isSpace ? undefined : [0, 1].find((axis) => isZero(1 - axis));
}

/** Only the sphere's triads add up in m and not in n. */
function areOnSphere(values: readonly number[][], physics: Physics): boolean {
  const addsUp = (axis: number) => values.every((row) => row[axis] + row[2 + axis] === row[4 + axis]);
  return (
    hasDegrees(physics) ||
    (isTriads(physics) && isPlanar(physics) && keepsMomentum(physics) && !physics.walls && addsUp(0) && !addsUp(1))
  );
}

/** Without a box they are the indices, but in a plane those are stretched so that equal wave numbers are equal lengths. */
function axesOf(physics: Physics, figure: FigureOptions, isLine: boolean): Drawing['axes'] {
  return waveNumbersOf(physics).steps.map((step, axis) => {
    const label = axisLabel(axis, physics, figure);
    if (physics.box || step === 1) return { label, step };
    return isLine
      ? { label, step: 1 }
      : { label: physics.walls ? COMPONENTS[axis] : `${label} · Lx/L${DIRECTIONS[axis]}`, step };
  });
}

export async function drawingOf(table: RowTable, typed: RowPlotOptions): Promise<Drawing> {
  // Without its list, the frequencies of a table are not at hand.
  const hasLaw = typed.dispersion !== undefined && (typed.modes !== undefined || !isTableLaw(String(typed.dispersion)));
  // The default law takes no box, so there a formula stands in for it.
  const standIn = typed.box === undefined ? undefined : 'k';
  const { physics, given } = await readRows(table, { ...typed, dispersion: hasLaw ? typed.dispersion : standIn });
  const [{ columns, hasBranches }, { left }] = [formOf(physics), physics.process];
  const values = given.map((row) => row.values.map(Number));
  const isSphere = areOnSphere(values, physics);
  const axis = isSphere ? undefined : lineAxisOf(values, physics);

  const inner = innerRowsOf(values, physics);
  if (inner && physics.table) checkListed(inner, physics as Problem);
  const detuner = new Detuner(needsWholeNorm(physics) || physics.table ? physics : withoutWholeNorm(physics));
  const mayGuess = (typed.dispersion ?? typed.box) === undefined && isPlanar(physics) && inner !== undefined;
  const isLawKnown = hasLaw || (mayGuess && areOfGravity(inner, given, detuner, axis !== undefined));
  if (axis !== undefined && !isLawKnown)
    typed.onWarning?.(
      'rows on a line are drawn on their curve ω(k), which is not known',
      'give their --dispersion, and for a table its --modes',
    );

  function sidesOf(row: number[]): DrawnRow['sides'] {
    const modes = row.flatMap((_, at) => (at % columns.length === 0 ? [row.slice(at, at + columns.length)] : []));
    return [modes.slice(0, left), modes.slice(left)];
  }
  function wavesOf(row: Int32Array): number[] {
    const leader = row.slice();
    standingRowsOf(physics).lead(row, leader);
    return formOf(physics).columnsOf(leader);
  }

  const rows = values.map((row, i): DrawnRow => {
    const detuning = given[i].detuning ?? (isLawKnown && inner ? detuner.valueOf(inner[i]) : undefined);
    return { sides: sidesOf(row), waves: physics.walls && inner && sidesOf(wavesOf(inner[i])), detuning };
  });
  return {
    rows,
    subject: { title: typed.title, caption: isLawKnown ? lawInWords(physics, typed) : '', noun: nounOf(physics) },
    axes: axesOf(physics, typed, axis !== undefined),
    hasBranches,
    hasUmklapp: physics.umklapp !== undefined,
    rules: axisRulesInWords(physics),
    isSphere,
    line: axis === undefined ? undefined : { axis, curves: isLawKnown ? curvesOf(physics, axis) : undefined },
  };
}
