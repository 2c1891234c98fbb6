// The kernel for triads: a table of the frequencies of a hull as floats, and loops over its lines. For one k3, the k1 of
// a line have their k2 on one line too, running backwards. The loops count the pairs that are surely rows, and hand on
// those that floats cannot decide.

import type { Hull } from '../../problem/domain/hull.js';
import { after, loadLoops, MARGIN_BYTES } from '../webassembly.js';
import { type Arrays, BAND, COARSE_ABSENT, DOUBTS_PER_SCAN, EXTENT, type Loops } from './loops.js';
import { plainLoops } from './plain-loops.js';

const CELL_BYTES = 4;
/** So many empty cells follow each line, into which the last vector of a loop may run. */
const PADDING = 7;
/** Nearly every longer line has a cell that coarse steps leave in doubt. */
export const MOST_COARSE_WIDTH = 1024;
/** Addresses and tallies are 32-bit integers. */
const MOST_CELLS = 2 ** 28;
const MOST_TALLY = 2 ** 31 - 1;

export interface Kernel extends Arrays {
  readonly loops: Loops;
}

interface VectorLoops extends Loops {
  layOut(...addressesAndSizes: number[]): void;
}

export function fitsKernel({ lines, branchLines, width, cells }: Hull): boolean {
  return lines * (width + PADDING) <= MOST_CELLS && cells * (lines / branchLines) <= MOST_TALLY;
}

/** Where the arrays lie, in the order in which the vector loops are told of them. Lengths are in 32-bit words. */
function layoutOf({ lines, width }: Hull, hasTallies: boolean) {
  const pitch = width + PADDING;
  const cells = lines * pitch;
  const coarse = width <= MOST_COARSE_WIDTH ? Math.ceil(cells / 2) : 0;
  // A scan ends with the band that fills its share of doubts.
  const doubts = DOUBTS_PER_SCAN + BAND * pitch;
  const lengths = {
    result: 3,
    extents: 2 * EXTENT * lines,
    table: cells,
    coarse,
    mirrored: coarse,
    tallies: hasTallies ? cells : 0,
    doubts,
    waiting: doubts,
  };
  const starts = { ...lengths };
  let bytes = MARGIN_BYTES;
  for (const name of Object.keys(lengths) as (keyof typeof lengths)[]) {
    starts[name] = bytes;
    bytes = after(bytes, CELL_BYTES * lengths[name]);
  }
  return { pitch, lengths, starts, bytes };
}

export function kernelBytes(hull: Hull, hasTallies: boolean): number {
  return layoutOf(hull, hasTallies).bytes;
}

/** Its table is still empty. */
export function openKernel(hull: Hull, hasTallies: boolean, mayUseVectors: boolean): Kernel {
  const { pitch, lengths, starts, bytes } = layoutOf(hull, hasTallies);
  const loaded = mayUseVectors ? loadLoops<VectorLoops>('triads', bytes) : undefined;
  const buffer = loaded?.buffer ?? new ArrayBuffer(bytes);
  const [result, extents, tallies, doubts] = (['result', 'extents', 'tallies', 'doubts'] as const).map(
    (name) => new Int32Array(buffer, starts[name], lengths[name]),
  );
  const ranges = new Float32Array(buffer, starts.extents, lengths.extents);
  // The first line has its padding in front too.
  const table = new Float32Array(buffer, starts.table - CELL_BYTES * PADDING, PADDING + lengths.table)
    .fill(Number.POSITIVE_INFINITY)
    .subarray(PADDING);
  const [coarse, mirrored] = [starts.coarse, starts.mirrored].map((start) =>
    new Int16Array(buffer, start, loaded ? 2 * lengths.coarse : 0).fill(COARSE_ABSENT),
  );
  // Mirrored, the padding in front of the first line comes last.
  new Int16Array(buffer, starts.mirrored + mirrored.byteLength, PADDING).fill(COARSE_ABSENT);
  loaded?.loops.layOut(...Object.values(starts), hull.lines, pitch, hull.height, DOUBTS_PER_SCAN);
  const arrays = { pitch, height: hull.height, result, extents, ranges, table, coarse, mirrored, tallies, doubts };
  return { ...arrays, loops: loaded?.loops ?? plainLoops(arrays) };
}

/** Sets a coarse cell. */
export function putCoarse({ table, coarse, mirrored }: Arrays, cell: number, steps: number): void {
  coarse[cell] = steps;
  mirrored[table.length - 1 - cell] = steps;
}
