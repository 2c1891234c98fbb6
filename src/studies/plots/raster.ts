import { rationalLawOf } from '../../problem/dispersion.js';
import type { Study } from '../study.js';

/** Cells from the centre of a map to its edge. This keeps its file small however large the domain is. */
const MOST_REACH = 125;
const MOST_LINE_REACH = 600;

/** The cells along m or along n. */
export interface Strip {
  /** The first cell, counted from that of (0, 0), and their number. */
  readonly first: number;
  readonly cells: number;
  /** The modes along a cell. It is odd, so that the axes run through the middle of cells. */
  readonly span: number;
  /** In a box, the wave number of the index 1. */
  readonly step?: number;
}

/** A value for each rectangle of modes. Rows go from the bottom, and an empty cell is NaN. */
export interface Raster {
  readonly m: Strip;
  readonly n: Strip;
  readonly values: Float64Array;
}

function stripOf(most: number, mostReach: number, hasNegatives: boolean): Strip {
  const span = Math.ceil(most / mostReach) | 1;
  const reach = Math.round(most / span);
  return { first: hasNegatives ? 0 - reach : 0, cells: hasNegatives ? 2 * reach + 1 : reach + 1, span };
}

/** Gathers a table of m, n and a value. */
export async function rasterOf({ job, cells }: Study, keep: 'mean' | 'largest'): Promise<Raster> {
  const { maxM, maxN, normM, normN, box } = job.problem;
  const signed = rationalLawOf(job.problem)?.signed;
  const mostReach = Math.min(maxM, maxN) === 0 ? MOST_LINE_REACH : MOST_REACH;
  const m = { ...stripOf(maxM, mostReach, signed?.m ?? true), step: box?.step };
  const n = { ...stripOf(maxN, mostReach, signed?.n ?? true), step: box && box.step * Math.sqrt(normN / normM) };
  const cellOf = ({ first, span }: Strip, index: number) => Math.round(index / span) - first;
  const [values, counts] = [new Float64Array(m.cells * n.cells), new Float64Array(m.cells * n.cells)];
  for await (const batch of cells as AsyncIterable<Float64Array>) {
    for (let at = 0; at < batch.length; at += 3) {
      const cell = cellOf(n, batch[at + 1]) * m.cells + cellOf(m, batch[at]);
      values[cell] = keep === 'mean' ? values[cell] + batch[at + 2] : Math.max(values[cell], batch[at + 2]);
      counts[cell] = keep === 'mean' ? counts[cell] + 1 : 1;
    }
  }
  for (let cell = 0; cell < values.length; cell++) values[cell] /= counts[cell];
  return { m, n, values };
}
