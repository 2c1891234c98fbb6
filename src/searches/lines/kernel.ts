// The kernel for triads: a table of the frequencies of a hull as floats, and loops over its lines. For one k3, the k1 of
// a line have their k2 on one line too, running backwards. The loops count the pairs that are surely rows, and hand on
// those that floats cannot decide.
//
// A second layer is another table of the same hull. A scan that takes one mode from each layer then sees only the pairs of
// two sets of modes.

import { layOut, loadLoops } from '../../flow/webassembly.js';
import type { Hull } from '../../problem/domain/hull.js';
import { type Arrays, BAND, COARSE_ABSENT, DOUBTS_PER_SCAN, EXTENT, type Loops } from './loops.js';
import { plainLoops } from './plain-loops.js';

const CELL_BYTES = 4;
const COARSE_BYTES = 2;
/** So many empty cells follow each line, into which the last vector of a loop may run. */
const PADDING = 7;
/** Nearly every longer line has a cell that coarse steps leave in doubt. */
export const MOST_COARSE_WIDTH = 1024;
/** Addresses and tallies are 32-bit integers. */
const MOST_CELLS = 2 ** 28;
const MOST_TALLY = 2 ** 31 - 1;

/** What a kernel has besides its table. One with a second layer can also tally, but not at the same time. */
export type Addition = 'nothing' | 'tallies' | 'layer';

export interface Kernel extends Arrays {
  /** Of all layers. */
  readonly lines: number;
  readonly loops: Loops;
}

interface VectorLoops extends Loops {
  layOut(...addressesAndSizes: number[]): void;
}

export function fitsKernel({ lines, branchLines, width, cells }: Hull): boolean {
  return lines * (width + PADDING) <= MOST_CELLS && cells * (lines / branchLines) <= MOST_TALLY;
}

/** Where the arrays lie, in the order in which the vector loops are told of them. Sizes are in bytes. */
function layoutOf({ lines: layerLines, width }: Hull, addition: Addition) {
  const pitch = width + PADDING;
  const lines = addition === 'layer' ? 2 * layerLines : layerLines;
  const coarseBytes = (some: number) => (width <= MOST_COARSE_WIDTH ? COARSE_BYTES * some * pitch : 0);
  // A scan ends with the band that fills its share of doubts.
  const doubts = CELL_BYTES * (DOUBTS_PER_SCAN + BAND * pitch);
  const sizes = {
    result: CELL_BYTES * 3,
    extents: CELL_BYTES * 2 * EXTENT * lines,
    table: CELL_BYTES * (addition === 'nothing' ? 1 : 2) * layerLines * pitch,
    coarse: coarseBytes(layerLines),
    mirrored: coarseBytes(lines),
    doubts,
    waiting: doubts,
  };
  const [starts, bytes] = layOut(sizes);
  return { pitch, lines, sizes, starts, bytes };
}

export function kernelBytes(hull: Hull, addition: Addition): number {
  return layoutOf(hull, addition).bytes;
}

/** Its table is still empty. */
export function openKernel(hull: Hull, addition: Addition, mayUseVectors: boolean): Kernel {
  const { pitch, lines, sizes, starts, bytes } = layoutOf(hull, addition);
  const loaded = mayUseVectors ? loadLoops<VectorLoops>('triads', bytes) : undefined;
  const buffer = loaded?.buffer ?? new ArrayBuffer(bytes);
  const [result, extents, floats, doubts] = (['result', 'extents', 'table', 'doubts'] as const).map(
    (name) => new Int32Array(buffer, starts[name], sizes[name] / CELL_BYTES),
  );
  const tallies = floats.subarray(hull.lines * pitch);
  const ranges = new Float32Array(buffer, starts.extents, extents.length);
  // The first line has its padding in front too.
  const table = new Float32Array(buffer, starts.table - CELL_BYTES * PADDING, PADDING + lines * pitch)
    .fill(Number.POSITIVE_INFINITY)
    .subarray(PADDING);
  const hasCoarse = loaded !== undefined && sizes.coarse > 0;
  const coarse = new Int16Array(buffer, starts.coarse, hasCoarse ? hull.lines * pitch : 0).fill(COARSE_ABSENT);
  // Mirrored, the padding in front of the first line comes last.
  const mirrored = new Int16Array(buffer, starts.mirrored, hasCoarse ? table.length + PADDING : 0).fill(COARSE_ABSENT);
  loaded?.loops.layOut(...Object.values(starts), tallies.byteOffset, lines, pitch, hull.height);
  const arrays = { pitch, height: hull.height, result, extents, ranges, table, coarse, mirrored, tallies, doubts };
  return { ...arrays, lines, loops: loaded?.loops ?? plainLoops(arrays) };
}
