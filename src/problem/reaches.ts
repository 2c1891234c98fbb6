// The bounds of a domain on its indices.

/** The largest |m|, |n| and in space |p|. */
export interface Reaches {
  readonly maxM: number;
  readonly maxN: number;
  readonly maxP?: number;
}

export function reachesOf({ maxM, maxN, maxP }: Reaches): number[] {
  return maxP === undefined ? [maxM, maxN] : [maxM, maxN, maxP];
}

export function fromReaches([maxM, maxN, maxP]: readonly number[]): Reaches {
  return maxP === undefined ? { maxM, maxN } : { maxM, maxN, maxP };
}

/** The index that runs along a domain which is one line. The other is 0. */
export type Line = 'm' | 'n';

export function lineOf({ maxM, maxN, maxP }: Reaches): Line | undefined {
  if (maxP !== undefined) return undefined;
  return maxN === 0 ? 'm' : maxM === 0 ? 'n' : undefined;
}
