// Every dispersion that has a name. A new one is one more entry here.

import { fail } from '../../errors.js';
import type { Fraction } from '../../math/big-integers.js';
import type { Grid } from '../../math/modes.js';
import { NEGATES_N } from '../../math/reflections.js';
import { type Metric, normOf } from '../../math/row.js';
import { nearestName } from '../../spelling.js';
import { spell } from '../formula/expression.js';
import { parseFormula } from '../formula/parse.js';
import type { Lets, Scope } from '../formula/scope.js';

/**
 * A formula over a row that is the same in all its orders, and the names that it uses. docs/reference/strength.md has
 * the amplitudes.
 */
export interface NamedCoupling {
  readonly formula: string;
  readonly lets?: Lets;
}

/** For any g and sigma. Without a depth the water is deep. A wave with k = 0 does not couple, which is the limit there. */
export function waterTriads(depth?: string): NamedCoupling {
  const dot = (one: number, other: number) => `kx${one}*kx${other} + ky${one}*ky${other}`;
  return {
    lets: { q: depth ? `k*tanh(k*${depth})` : 'k', r: '(omega + (k == 0))/(q + (k == 0))' },
    formula: `sqrt(r1*r2*r3/8)*((${dot(1, 2)} + q1*q2)/r3 + (${dot(1, 3)} - q1*q3)/r2 + (${dot(2, 3)} - q2*q3)/r1)*(k1 > 0)*(k2 > 0)*(k3 > 0)`,
  };
}

/** The modulus, as the phase depends on the helical basis. */
const INERTIAL_TRIADS: NamedCoupling = {
  lets: { c: 'k*sign(p)', area: 'sqrt((ky1*kz2 - kz1*ky2)^2 + (kz1*kx2 - kx1*kz2)^2 + (kx1*ky2 - ky1*kx2)^2)' },
  formula: 'area*abs((c1 + c2 + c3)/(c1*c2*c3))*sqrt(abs((c2 - c3)*(c3 - c1))*omega3/8)',
};

/** A law for triads whose frequencies are fractions. They are odd in k, so half the plane has each physical triad once. */
export interface RationalLaw {
  readonly caption: string;
  /** What `omega` stands for. */
  readonly formula: string;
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
  /** The coupling of its triads, unless that is no formula. */
  readonly triads?: NamedCoupling;
  /** Whether its field is 0 at a wall, so that a standing mode is a sine and no cosine. */
  readonly vanishesAtWalls?: true;
}

/** The water of some waves: ω² = (g·k + sigma·k³)·tanh(k·depth). */
export interface Surface {
  readonly g: number;
  readonly sigma: number;
  readonly depth: number;
}

/** What the name of a formula stands for. */
export interface Expansion {
  readonly text: string;
  /** The law for a caption. */
  readonly caption?: string;
  /** For gravity waves on water, whose quartets have a known coupling: the depth in the unit of the box, which may be infinite. */
  readonly depth?: number;
  /** The coupling of its triads. */
  readonly triads?: NamedCoupling;
  readonly surface?: Surface;
}

export type NamedLaw = (
  | { readonly power: string; readonly spellings?: readonly string[] }
  | {
      expand(scope: Scope, grid?: Grid): Expansion;
      /** Whether its grid is one line, with Umklapp. */
      readonly isRing?: true;
      /** For a law of triads in space: the condition that its modes meet. */
      readonly spaceModes?: string;
    }
  | RationalLaw
  | { readonly isTable: true }
) & {
  /** What else people call it. These are suggested and not accepted, as each may mean something else too. */
  readonly knownAs?: RegExp;
};

/** ω² = (g·k + sigma·k³)·tanh(k·h), without the parts that do nothing. */
function water(scope: Scope): Expansion {
  const [g, sigma, h] = ['g', 'sigma', 'h'].map((name) => scope.parameter(name));
  if (h && h.value <= 0) fail(`the depth h must be positive, but is ${h.value}`, 'leave it out for deep water');
  if (g && g.value < 0) fail(`g must be at least 0, but is ${g.value}`);
  if (sigma && sigma.value < 0) fail(`the surface tension sigma must be at least 0, but is ${sigma.value}`);
  if (!g && scope.hasLengths)
    scope.warn?.(
      'the box gives lengths a unit, but g is 1',
      'in metres and seconds add --let g=9.81',
      'add --let g=1 if that is meant',
    );
  const forces = [...(g?.value === 0 ? [] : [g ? `${g.text}*k` : 'k']), ...(sigma?.value ? [`${sigma.text}*k^3`] : [])];
  if (forces.length === 0) fail('water with g = 0 and sigma = 0 has no waves', 'make one of them positive');
  const text = `sqrt((${forces.join('+')})${h ? `*tanh(k*${h.text})` : ''})`;
  const surface = { g: g?.value ?? 1, sigma: sigma?.value ?? 0, depth: h?.value ?? Number.POSITIVE_INFINITY };
  const depth = sigma?.value ? undefined : surface.depth;
  return {
    text: scope.builtIn(text),
    caption: spell(parseFormula(text)),
    depth,
    triads: waterTriads(h?.text),
    surface,
  };
}

/** The ring of Fermi, Pasta, Ulam and Tsingou. */
function chain(_: Scope, grid?: Grid): Expansion {
  if (grid?.[1] !== 1 || grid.length > 2)
    fail('--dispersion chain is a ring of N particles', 'give their number as --grid N');
  return { text: `2*abs(sin(pi*m/${grid[0]}))` };
}

const LAWS = {
  gravity: { power: '1/2', knownAs: /^deep|^surface/ },
  capillary: { power: '3/2' },
  acoustic: { power: '1', knownAs: /^sound/ },
  schrodinger: { power: '2', spellings: ['schrödinger', 'schroedinger'], knownAs: /nls|^gpe?$|^gross|schr/ },
  water: { expand: water, knownAs: /gravity.?capillary|capillary.?gravity|depth|shallow|water/ },
  chain: { expand: chain, isRing: true, knownAs: /fpu|^fermi|chain/ },
  inertial: {
    expand: (scope) => ({ text: scope.builtIn('abs(kz)/k'), caption: 'abs(kz)/k', triads: INERTIAL_TRIADS }),
    spaceModes: 'p!=0',
    knownAs: /^rotat|inertia/,
  },
  rossby: {
    caption: 'kx/k² for m > 0',
    formula: 'kx/k^2',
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
    // Zakharov and Piterbarg's form.
    triads: { formula: 'sqrt(kx1*kx2*kx3)*(ky1/k1^2 + ky2/k2^2 - ky3/k3^2)' },
    vanishesAtWalls: true,
    knownAs: /^drift|^chm$|^charney|^hasegawa|^planetary|^beta.plane/,
  },
  'rossby-sphere': {
    caption: 'm/(n(n + 1)) for 0 < m ≤ n',
    formula: 'm/(n*(n+1))',
    modes: '0 < m <= n',
    signed: { m: false, n: false },
    strayAdvice: 'give the order m before the degree n, and negate a negative m',
    reflections: [0],
    frequency: (m, n) => m / (n * (n + 1)),
    exactly: (m, n) => ({ numerator: m, denominator: n * (n + 1n) }),
    couples: (a, b, c) => a !== b && b !== c && a !== c && (a + b + c) % 2 === 1 && Math.abs(a - b) <= c && c <= a + b,
    search: 'degrees',
  },
  table: { isTable: true, knownAs: /^tab|^file$|^list$|^data$|csv$/ },
} satisfies Record<string, NamedLaw>;

export type LawName = keyof typeof LAWS;
export const NAMED_LAWS: Record<string, NamedLaw> = LAWS;

/** The name of a law as the table has it, for any of its spellings. */
export function lawNamed(typed: string): string | undefined {
  const name = typed.trim().toLowerCase();
  return Object.entries(NAMED_LAWS).find(
    ([own, law]) => own === name || ('spellings' in law && law.spellings?.includes(name)),
  )?.[0];
}

/** Refuses a word that names no law, with the law that may be meant. */
export function refuseLawName(typed: string): never {
  const names = Object.keys(NAMED_LAWS);
  const word = typed.trim().toLowerCase();
  const meant = nearestName(word, names) ?? names.findLast((name) => NAMED_LAWS[name].knownAs?.test(word));
  fail(
    `there is no dispersion "${typed}"${meant ? `, but there is ${meant}` : ''}`,
    `use ${names.join(', ')}, a power of |k| such as 3/2 or a formula in k`,
  );
}

export function isRingLaw(typed: string): boolean {
  return 'isRing' in (NAMED_LAWS[lawNamed(typed) ?? ''] ?? {});
}

/** For a law of triads in space: the condition that its modes meet. */
export function spaceModesOf(typed: string): string | undefined {
  const law = NAMED_LAWS[lawNamed(typed) ?? ''] ?? {};
  return 'spaceModes' in law ? law.spaceModes : undefined;
}

export function isSpaceLaw(typed: string): boolean {
  return spaceModesOf(typed) !== undefined;
}

export function isTableLaw(typed: string): boolean {
  return 'isTable' in (NAMED_LAWS[lawNamed(typed) ?? ''] ?? {});
}
