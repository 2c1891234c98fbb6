// The types of rows that have more than the plane's m and n. They follow from the options, as far as those are literals.
import type { Mode } from '../math/modes.js';
import type { AnyOptions, AnyQuartet, ManyWaves, RowOf, Triad, Triadic } from './types.js';

type Three<Mark extends string> = readonly [unknown, unknown, unknown] | `${string}${Mark}${string}${Mark}${string}`;

type InSpace = { size: Three<'x'> } | { grid: Three<'x'> } | { box: Three<'x'> } | { aspect: Three<':'> };

type OnBranches = { branches: NonNullable<AnyOptions['branches']> } | { dispersion: `${string};${string}${string}` };

/** Its modes say what they are made of. */
type Listed =
  | { dispersion: 'table' }
  | { modes: Iterable<readonly [number, number, number, ...number[]] | { readonly p: number }> };

type BeyondPlane = InSpace | OnBranches | Listed;

/** Options that surely ask for more than the plane, for a table, or for wave vectors and frequencies. */
export type Richer = BeyondPlane | { physical: true };

/** The columns of a mode: m and n, in space p, and on branches b. */
type ModeIn<Given> = Given extends Listed
  ? readonly [m: number, n: number, ...more: number[]]
  : Given extends InSpace
    ? Given extends OnBranches
      ? readonly [m: number, n: number, p: number, b: number]
      : readonly [m: number, n: number, p: number]
    : Given extends OnBranches
      ? readonly [m: number, n: number, b: number]
      : Mode;

/** What `physical` adds for the modes of some places. A table of modes has the one place ''. */
type PhysicalIn<Given, Place extends string> = Given extends { physical: true }
  ? Record<`${'kx' | 'ky' | 'omega'}${Place}`, number> &
      (Given extends InSpace ? Record<`kz${Place}`, number> : Partial<Record<`kz${Place}`, number>>)
  : unknown;

/** What a row of a table of modes has besides m and n. */
export type PartsIn<Given> = (Given extends InSpace ? { p: number } : Given extends Listed ? { p?: number } : unknown) &
  (Given extends OnBranches ? { b: number } : Given extends Listed ? { b?: number } : unknown) &
  PhysicalIn<Given, ''>;

type PlaneRowIn<Given> = Given extends { waves: infer Waves extends ManyWaves }
  ? RowOf<Waves>
  : Given extends Triadic
    ? Triad
    : Given extends BeyondPlane
      ? Triad & Pick<AnyQuartet, 'k4'>
      : AnyQuartet;

/** The numbers of the fields k1, k2 and so on. */
type PlacesOf<Field> = Field extends `k${infer Place extends `${number}`}` ? Place : never;

/** A row of three to six such modes, with the labels that the options surely ask for. */
export type RowIn<Given> = {
  [Field in keyof PlaneRowIn<Given>]: Field extends `k${number}` ? ModeIn<Given> : PlaneRowIn<Given>[Field];
} & (Given extends { labelDetuning: true } ? { detuning: number } : unknown) &
  (Given extends { labelCoupling: true } ? { coupling: number } : unknown) &
  PhysicalIn<Given, PlacesOf<keyof PlaneRowIn<Given>>>;

export type RankedIn<Given> = RowIn<Given> & { detuning: number } & (Given extends { relative: true }
    ? { relative_detuning: number }
    : { relative_detuning?: number });
