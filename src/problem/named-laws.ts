// Every dispersion that has a name. A new one is one more entry here.

import type { Fraction } from '../math/big-integers.js';
import { type Metric, normOf } from '../math/row.js';
import { NEGATES_N } from '../math/symmetry.js';

/** A law for triads whose frequencies are fractions. They are odd in k, so half the plane has each physical triad once. */
export interface RationalLaw {
  readonly caption: string;
  /** The condition that its modes meet, which of their indices may be negative, and what to do about any other mode. */
  readonly modes: string;
  readonly signed: { readonly m: boolean; readonly n: boolean };
  readonly strayAdvice: string;
  /** The reflections that keep its modes and frequencies. */
  readonly reflections: readonly number[];
  /** The frequency, to the last place of a double and exactly. */
  frequency(m: number, n: number, metric: Metric): number;
  exactly(m: bigint, n: bigint, metric: Metric): Fraction;
  /** If n is a degree on the sphere, it is not conserved. This selection rule says which three degrees couple. */
  readonly couples?: (a: number, b: number, c: number) => boolean;
  readonly search: 'circles' | 'degrees';
}

export type NamedLaw = { readonly power: string; readonly spellings?: readonly string[] } | RationalLaw;

export const NAMED_LAWS: Record<string, NamedLaw> = {
  gravity: { power: '1/2' },
  capillary: { power: '3/2' },
  acoustic: { power: '1' },
  schrodinger: { power: '2', spellings: ['schrödinger', 'schroedinger'] },
  rossby: {
    caption: 'kx/k² for m > 0',
    modes: 'm > 0',
    signed: { m: false, n: true },
    strayAdvice: 'negate the row, or use --dispersion "kx/k^2" --waves 3 for the whole plane',
    reflections: [0, NEGATES_N],
    frequency: (m, n, metric) => (m * metric.normM) / normOf(metric, m, n),
    exactly: (m, n, { normM, normN }) => ({
      numerator: m * BigInt(normM),
      denominator: BigInt(normM) * m * m + BigInt(normN) * n * n,
    }),
    search: 'circles',
  },
  'rossby-sphere': {
    caption: 'm/(n(n + 1)) for 0 < m ≤ n',
    modes: '0 < m <= n',
    signed: { m: false, n: false },
    strayAdvice: 'give the order m before the degree n, and negate a negative m',
    reflections: [0],
    frequency: (m, n) => m / (n * (n + 1)),
    exactly: (m, n) => ({ numerator: m, denominator: n * (n + 1n) }),
    couples: (a, b, c) => a !== b && b !== c && a !== c && (a + b + c) % 2 === 1 && Math.abs(a - b) <= c && c <= a + b,
    search: 'degrees',
  },
};

/** The name of a law as the table has it, for any of its spellings. */
export function lawNamed(typed: string): string | undefined {
  const name = typed.trim().toLowerCase();
  return Object.entries(NAMED_LAWS).find(
    ([own, law]) => own === name || ('spellings' in law && law.spellings?.includes(name)),
  )?.[0];
}
