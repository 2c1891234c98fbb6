// The sums of the modes, ready to be drawn against their frequencies or as a map.

import { fail } from '../../errors.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { formOf } from '../../math/mode-form.js';
import type { Mode } from '../../math/modes.js';
import { textsIn, weightTextsOf } from '../../problem/listed/expectation.js';
import type { AdditiveStudy } from '../study.js';
import type { SumOptions } from '../sums/sums.js';
import { typeset } from './typeset.js';

export interface SumPlotOptions extends SumOptions {
  /** Draws only this column, such as `'sum3'`. Default: all, or in a map the first. */
  column?: string;
  /** Draws a map of the modes, and not the sums against ω. */
  map?: boolean;
}

/** The points of one column. Each is a frequency, a sum and the number of a branch. */
export interface Scatter {
  readonly column: string;
  readonly points: readonly (readonly [omega: number, sum: number, branch: number])[];
}

const MOST_PANELS = 12;
/** Of points within one cell of a grid so fine, one is drawn for each branch. A coarser one keeps the file small. */
const FINEST_CELLS = 600;
const MOST_POINTS = 12_000;

export function columnsToDraw({ summed }: AdditiveStudy, { column, map }: SumPlotOptions): readonly string[] {
  if (column !== undefined && !summed.includes(column))
    fail(`there is no column ${column}`, `use --column ${summed.join(' or ')}`);
  if (column !== undefined || map) return [column ?? summed[0]];
  return summed.length <= MOST_PANELS
    ? summed
    : fail(
        `a plot has at most ${MOST_PANELS} panels, but there are ${summed.length} columns`,
        'choose one with --column',
      );
}

/** The weights and the choice of modes, for a caption. */
export function sumsInWords(options: SumPlotOptions): string {
  const chosen = [...(options.at ? ['the listed modes'] : []), ...textsIn(options.atWhere).map(typeset)];
  const weights = weightTextsOf(options).map(typeset).join(' and ');
  return `sums of ${weights}${chosen.length > 0 ? ` at ${chosen.join(' with ')}` : ''}`;
}

function thinned(points: Scatter['points'], cells = FINEST_CELLS): Scatter['points'] {
  const [across, up] = [0, 1].map((axis) => {
    const [least, most] = [Math.min, Math.max].map((pick) =>
      points.reduce((all, point) => pick(all, point[axis]), points[0][axis]),
    );
    return (value: number) => Math.round((cells * (value - least)) / (most - least || 1));
  });
  const kept = new Map(
    points.map((point) => [(point[2] * (cells + 1) + across(point[0])) * (cells + 1) + up(point[1]), point]),
  );
  return kept.size <= MOST_POINTS || cells < 10
    ? [...kept.values()]
    : thinned([...kept.values()], Math.floor(0.8 * cells));
}

export async function scattersOf({ job, columns, cells }: AdditiveStudy, drawn: readonly string[]): Promise<Scatter[]> {
  const [form, frequencies] = [formOf(job.problem), frequenciesOf(job.problem)];
  const places = drawn.map((column) => columns.indexOf(column));
  let all = drawn.map((): Scatter['points'][number][] => []);
  for await (const batch of cells as AsyncIterable<Float64Array>) {
    for (let at = 0; at < batch.length; at += columns.length) {
      const [m, n] = form.join(batch, at) as Mode;
      for (const [i, place] of places.entries())
        all[i].push([frequencies.value(m, n), batch[at + place], form.branchOf(m)]);
    }
    if (all[0].length > 2 * MOST_POINTS) all = all.map((points) => [...thinned(points)]);
  }
  return drawn.map((column, i) => ({ column, points: all[i].length > 0 ? thinned(all[i]) : [] }));
}
