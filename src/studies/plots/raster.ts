// A value for each mode, gathered into the cells of a map. In space the map is over the horizontal |k| and kz.

import { fail } from '../../errors.js';
import { ruleOf } from '../../math/axes.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf } from '../../math/modes.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { rationalLawOf } from '../../problem/laws/dispersion.js';
import type { Problem } from '../../problem/problem.js';
import { lineOf, reachesOf } from '../../problem/reaches.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import type { Study } from '../study.js';
import { axisLabel, type FigureOptions, waveNumberLabel } from './captions.js';

/** Cells from the centre of a map to its edge. This keeps its file small however large the domain is. */
const MOST_REACH = 125;
const MOST_LINE_REACH = 600;
const MOST_PANELS = 24;

/** The cells along one axis of a map. */
export interface Strip {
  readonly label: string;
  /** The first cell, counted from that of 0, and their number. */
  readonly first: number;
  readonly cells: number;
  /** The modes along a cell. It is odd, so that the axes run through the middle of cells. */
  readonly span: number;
  /** Unless the axis is of whole numbers, its value at the index 1. */
  readonly step?: number;
  /** If it is an axis of wave numbers, that of the index 1. Equal wave numbers are drawn as equal lengths. */
  readonly waveNumber?: number;
}

/** Where the modes of a problem go on a map. */
export interface Sheet {
  readonly across: Strip;
  readonly up: Strip;
  /** The values of b that have a panel each, if any have. */
  readonly panels?: readonly number[];
  /** What a cell holds, if that is several modes. */
  readonly cell?: string;
  /** The indices across and up of the mode whose columns start at a place. */
  placeOf(columns: Float64Array, at: number): readonly [number, number];
}

/** The cells of one panel after another. Rows go from the bottom, and an empty cell is NaN. */
export interface Raster extends Sheet {
  readonly values: Float64Array;
  /** A cell that gets a star. */
  readonly starred?: number;
}

function stripOf(label: string, least: number, most: number, mostReach: number): Strip {
  const span = Math.ceil(Math.max(most, -least, (most - least) / 2) / mostReach) | 1;
  const first = Math.round(least / span) + 0;
  return { label, first, cells: Math.round(most / span) + 1 - first, span };
}

/** The values of b that have a mode. */
function usedBranches(problem: Problem): number[] {
  const [form, used] = [formOf(problem), new Set<number>()];
  for (const mode of new ModeIndex(problem).folded()) used.add(form.branchOf(mOf(mode)));
  return form.branches.filter((_, branch) => used.has(branch));
}

function sheetOf(problem: Problem, figure: FigureOptions): Sheet {
  const { maxM, maxN, maxP = 0, box } = problem;
  const [form, { steps }] = [formOf(problem), waveNumbersOf(problem)];
  const [signed, line] = [rationalLawOf(problem)?.signed, lineOf(problem)];
  const panels = form.hasBranches ? usedBranches(problem) : undefined;
  const leastAlong = (axis: number) => (ruleOf(problem, axis) === 'walls' ? 0 : -reachesOf(problem)[axis]);
  function along(axis: number, most: number, hasNegatives = true): Strip {
    const mostReach = line ? MOST_LINE_REACH : MOST_REACH;
    const strip = stripOf(axisLabel(axis, problem, figure), hasNegatives ? leastAlong(axis) : 0, most, mostReach);
    return { ...strip, step: box && steps[axis], waveNumber: steps[axis] };
  }
  const cellOf = (across: Strip, up: Strip) =>
    across.span * up.span > 1 ? `${across.span}×${up.span} modes` : undefined;

  if (panels && panels.length > MOST_PANELS) {
    if (!line)
      fail(
        `a map has a panel for at most ${MOST_PANELS} branches, but there are ${panels.length}`,
        'choose some with --branches',
      );
    const across = stripOf(line, leastAlong(0) + leastAlong(1), maxM + maxN, MOST_REACH);
    const up = stripOf('b', panels[0], panels[panels.length - 1], MOST_REACH);
    const placeOf: Sheet['placeOf'] = (columns, at) => [columns[at] + columns[at + 1], columns[at + 2]];
    return { across, up, cell: cellOf(across, up), placeOf };
  }
  if (!form.isSpace) {
    const [across, up] = [along(0, maxM, signed?.m), along(1, maxN, signed?.n)];
    return { across, up, panels, cell: cellOf(across, up), placeOf: (columns, at) => [columns[at], columns[at + 1]] };
  }
  // The cells across are as wide as the longer horizontal step, so that none falls between two rings.
  const width = Math.max(steps[0], steps[1]);
  const horizontal = (m: number, n: number) => Math.hypot(steps[0] * m, steps[1] * n) / width;
  const labelOf = (quantity: string) => (box ? waveNumberLabel(quantity, figure) : quantity);
  const scaled = (strip: Strip, waveNumber: number) => ({
    ...strip,
    waveNumber,
    step: waveNumber === 1 ? undefined : waveNumber,
  });
  let widest = 0;
  for (const mode of new ModeIndex(problem).folded())
    widest = Math.max(widest, horizontal(form.index(0, mOf(mode), nOf(mode)), form.index(1, mOf(mode), nOf(mode))));
  const across = scaled(stripOf(labelOf('horizontal |k|'), 0, widest, 2 * MOST_REACH), width);
  const up = scaled(stripOf(labelOf('kz'), leastAlong(2), maxP, MOST_REACH), steps[2]);
  const placeOf: Sheet['placeOf'] = (columns, at) => [horizontal(columns[at], columns[at + 1]), columns[at + 2]];
  return { across, up, panels, cell: 'ring of modes', placeOf };
}

/** What a cell keeps of the values of its modes. */
type Keeping = 'mean' | 'largest' | 'least';

/** A raster in the making. A mode is given as some columns and the place at which its own start. */
export function canvasOf(problem: Problem, keep: Keeping, figure: FigureOptions) {
  const [sheet, ofBranch] = [sheetOf(problem, figure), formOf(problem).columns.indexOf('b')];
  const { across, up, panels, placeOf } = sheet;
  const along = ({ first, span }: Strip, index: number) => Math.round(index / span) - first;
  const length = across.cells * up.cells * (panels?.length ?? 1);
  const [values, counts] = [new Float64Array(length), new Float64Array(length)];

  function cellOf(columns: Float64Array, at: number): number {
    const [x, y] = placeOf(columns, at);
    const panel = panels?.indexOf(columns[at + ofBranch]) ?? 0;
    return (panel * up.cells + along(up, y)) * across.cells + along(across, x);
  }

  function add(columns: Float64Array, at: number, value: number): void {
    const cell = cellOf(columns, at);
    if (keep === 'mean' || counts[cell] === 0) {
      values[cell] += value;
      counts[cell]++;
    } else values[cell] = keep === 'largest' ? Math.max(values[cell], value) : Math.min(values[cell], value);
  }

  const finish = (): Raster => ({ ...sheet, values: values.map((value, cell) => value / counts[cell]) });
  return { cellOf, add, finish };
}

/** Gathers a table of the columns of modes and a value, which by default is the last. */
export async function rasterOf(
  { job, columns, cells }: Study,
  keep: Keeping,
  figure: FigureOptions,
  column = columns[columns.length - 1],
): Promise<Raster> {
  const [{ add, finish }, ofValue] = [canvasOf(job.problem, keep, figure), columns.indexOf(column)];
  for await (const batch of cells as AsyncIterable<Float64Array>)
    for (let at = 0; at < batch.length; at += columns.length) add(batch, at, batch[at + ofValue]);
  return finish();
}
