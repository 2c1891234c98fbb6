// The types of problems whose modes are more than m and n. They follow from the options, as far as those are literals.
import type { AnyOptions, AnyQuartet, ManyWaves, RowOf, Triad, Triadic } from './types.js';

type Three<Mark extends string> = readonly [unknown, unknown, unknown] | `${string}${Mark}${string}${Mark}${string}`;

type InSpace = { size: Three<'x'> } | { grid: Three<'x'> } | { box: Three<'x'> } | { aspect: Three<':'> };

type OnBranches = { branches: NonNullable<AnyOptions['branches']> } | { dispersion: `${string};${string}${string}` };

/** Its modes say what they are made of. */
type Listed =
  | { dispersion: 'table' }
  | { modes: Iterable<readonly [number, number, number, ...number[]] | { readonly p: number }> };

/** Options that surely ask for more than the plane, or for a table. */
export type BeyondPlane = InSpace | OnBranches | Listed;

/** The columns of a mode: m and n, in space p, and on branches b. */
export type ModeIn<Given> = Given extends Listed
  ? readonly [m: number, n: number, ...more: number[]]
  : Given extends InSpace
    ? Given extends OnBranches
      ? readonly [m: number, n: number, p: number, b: number]
      : readonly [m: number, n: number, p: number]
    : readonly [m: number, n: number, b: number];

/** What a row of a table of modes has besides m and n. */
export type PartsIn<Given> = (Given extends InSpace ? { p: number } : Given extends Listed ? { p?: number } : unknown) &
  (Given extends OnBranches ? { b: number } : Given extends Listed ? { b?: number } : unknown);

type PlaneRowIn<Given> = Given extends { waves: infer Waves extends ManyWaves }
  ? RowOf<Waves>
  : Given extends Triadic
    ? Triad
    : Triad & Pick<AnyQuartet, 'k4'>;

/** A row of three to six such modes, with the labels that the options surely ask for. */
export type RowIn<Given> = {
  [Field in keyof PlaneRowIn<Given>]: Field extends `k${number}` ? ModeIn<Given> : PlaneRowIn<Given>[Field];
} & (Given extends { labelDetuning: true } ? { detuning: number } : unknown);

export type RankedIn<Given> = RowIn<Given> & { detuning: number } & (Given extends { relative: true }
    ? { relative_detuning: number }
    : { relative_detuning?: number });
