import type { Kind } from '../math/row.js';

/** The total, and the count of each kind that was asked for. */
export type Counts = { total: bigint } & Partial<Record<Kind, bigint>>;

export function countsOf(kinds: readonly Kind[], countOf: (kind: Kind) => bigint): Counts {
  const entries = kinds.map((kind) => [kind, countOf(kind)] as const);
  return { total: entries.reduce((sum, [, count]) => sum + count, 0n), ...Object.fromEntries(entries) };
}
