// What the loops of the kernel for triads do, with vectors or without.

/** The fields of a result: the pairs that are surely near rows, those that are surely exact, and those in doubt. */
export const SURELY_NEAR = 0;
export const SURELY_EXACT = 1;
export const DOUBTFUL = 2;
/** No scan may ask for more. */
export const DOUBTS_PER_SCAN = 2048;

/** The fields of the extent of a line: its first and last column with a mode, and its lowest and highest frequency. */
export const FIRST_COLUMN = 0;
export const LAST_COLUMN = 1;
export const LOWEST = 2;
export const HIGHEST = 3;
export const EXTENT = 4;
/** So many neighbouring lines are a band, which the vector loops take together. Each line starts one. */
export const BAND = 4;
export const COARSE_ABSENT = 2 ** 15 - 1;

export interface Arrays {
  /** A cell is its line times this, plus its column. */
  readonly pitch: number;
  /** The lines of a plane. */
  readonly height: number;
  /** The frequency of each cell, which is infinite where there is no mode. The lines of any second layer follow those of the first. */
  readonly table: Float32Array;
  /** The first layer in whole steps, and `COARSE_ABSENT` where there is no mode. Long lines and plain loops have none. */
  readonly coarse: Int16Array;
  /** All layers so, and backwards. That is quicker than to reverse vectors of eight. */
  readonly mirrored: Int16Array;
  /** The extent of each line and then of each band, seen as integers and as floats. */
  readonly extents: Int32Array;
  readonly ranges: Float32Array;
  /** They take the place of the second layer. */
  readonly tallies: Int32Array;
  readonly result: Int32Array;
  /** The first cell of each pair in doubt, in increasing order. */
  readonly doubts: Int32Array;
}

export interface Loops {
  /**
   * A pair misses by |ω1 + ω2 − target|, and its excess is that less `factor` times the least |ω| of the three. It is
   * surely near if it misses by more than the tolerance and its excess is at most `sure`. It is surely exact if it misses
   * by 0 and both |ω| are at most `exactUpTo`. Any other pair is in doubt if its excess is at most `possible`.
   * The frequency 1 is so many coarse `steps`.
   */
  aim(
    target: number,
    tolerance: number,
    sure: number,
    possible: number,
    factor: number,
    exactUpTo: number,
    steps: number,
  ): void;
  /**
   * Whether scans are to hand on every pair that may be of use, and count none. Those that are surely near then come as
   * the complement of their cell. It needs coarse cells, and suits a limit of many steps that is not relative.
   */
  list?(lists: boolean): void;
  /** What a sure pair adds to the tallies of its two cells. */
  weigh(near: number, exact: number): void;
  /**
   * Judges the pairs with these sums whose first cell is not past the second. That cell is on a line from one to before
   * another, which within its plane is from `first` to `last`. It stops after the line or the band at which
   * it has `mostDoubts`, writes the result, and returns the line at which to go on.
   */
  scan(
    from: number,
    to: number,
    first: number,
    last: number,
    lineSum: number,
    columnSum: number,
    mostDoubts: number,
  ): number;
}
