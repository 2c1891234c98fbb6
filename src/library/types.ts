// The options and the rows of the library. The type of a row follows from the options, as far as those are literals.

import type { Mode } from '../math/modes.js';
import type { CLASS_KINDS, Kind as RowKind, Shape } from '../math/row.js';
import type { Persistence, Resources } from '../plan/job.js';
import type { DomainOptions, ProblemOptions } from '../problem/options/define.js';
import type { ExactPhysicsOptions } from '../problem/options/physics.js';
import type { ClosestOptions } from '../studies/closest/closest.js';
import type { ClusterOptions } from '../studies/clusters/one-cluster.js';
import type { PlotOptions } from '../studies/plots/plots.js';
import type { VerifyOptions } from '../studies/verify/verify.js';
import type { WithPaths } from './lists.js';

/** The kinds of exact quartets of a power law. */
export type Kind = (typeof CLASS_KINDS)[number];

/** k1 + k2 = k3 + k4. In an angle quartet, k1 and k3 have one norm, and so have k2 and k4. */
export interface Quartet {
  k1: Mode;
  k2: Mode;
  k3: Mode;
  k4: Mode;
  kind: Kind;
  /** Only scale quartets have one. */
  shape?: Shape;
}

/** A quartet of a problem with a detuning, a formula or a measured label. */
export interface AnyQuartet extends Omit<Quartet, 'kind'> {
  kind: RowKind;
  detuning?: number;
  coupling?: number;
}

/** k1 + k2 = k3. */
export interface Triad {
  k1: Mode;
  k2: Mode;
  k3: Mode;
  kind: 'exact' | 'near';
  detuning?: number;
  coupling?: number;
}

/** Five waves, with the larger side first: k1 + k2 + k3 = k4 + k5, or for 4:1 k1 + … + k4 = k5. */
export interface Quintet extends Triad {
  k4: Mode;
  k5: Mode;
}

/** Six waves, with the larger side first. */
export interface Sextet extends Quintet {
  k6: Mode;
}

export interface LabelOptions {
  /** Adds `detuning` to each row. */
  labelDetuning?: boolean;
  /** Adds `coupling` to each row. */
  labelCoupling?: boolean;
}

export type Options = WithPaths<DomainOptions> & ExactPhysicsOptions & Resources & Persistence;
export type AnyOptions = WithPaths<ProblemOptions> & Resources & Persistence;
/** For a statistic that is always of the whole problem. */
export type AnalysisOptions = Omit<AnyOptions, 'shard'>;

/** Those of any call, once their types are checked and their files are read. */
export type CheckedOptions = PlotOptions & VerifyOptions & ClosestOptions & ClusterOptions & LabelOptions;
/** For a call that is given by its name. */
export type AnyCallOptions = WithPaths<CheckedOptions>;

/**
 * The options of a call. `Given` is inferred from those that the call knows, so a misspelt one in a literal is an error.
 * Beyond the plane a literal has always been free to hold the caller's own fields.
 */
export type Taking<Known, Given, Free = BeyondPlane | { physical: true }> = Known &
  ({ [Name in keyof Given & keyof Known]: Given[Name] } | object | If<Given, Free, Record<string, unknown>, never>);

// What some options surely ask for.
type Three<Mark extends string> = readonly [unknown, unknown, unknown] | `${string}${Mark}${string}${Mark}${string}`;
type InSpace =
  | { size: Three<'x'> }
  | { grid: Three<'x'> }
  | { box: Three<'x'> }
  | { aspect: Three<':'> }
  | { dispersion: 'inertial' };
type OnBranches = { branches: NonNullable<AnyOptions['branches']> } | { dispersion: `${string};${string}${string}` };
/** Its modes say what they are made of. */
type Listed =
  | { dispersion: 'table' }
  | { modes: Iterable<readonly [number, number, number, ...number[]] | { readonly p: number }> };
type BeyondPlane = InSpace | OnBranches | Listed;
type OfThree = { waves: 3 | '3' | '2:1' | '1:2' } | { dispersion: 'rossby' | 'rossby-sphere' | 'inertial' };
type Five = 5 | '5' | '3:2' | '2:3' | '4:1' | '1:4';
type Six = 6 | '6' | '3:3' | '4:2' | '2:4' | '5:1' | '1:5';
/** More than a `Quartet` can say, and so does a formula. */
type Measured =
  | Record<'detuning', number | string>
  | Record<'relativeDetuning', number | string>
  | { labelDetuning: boolean }
  | { labelCoupling: boolean }
  | { physical: boolean }
  | { waves: 4 | '4' | '2:2' | '3:1' | '1:3' }
  | { umklapp: true }
  | Record<'umklappAlong', unknown>
  | Record<'walls', unknown>
  | Record<'unconserved', unknown>;
type PowerLaw =
  'gravity' | 'capillary' | 'acoustic' | `schr${'o' | 'ö' | 'oe'}dinger` | `${number}` | `${number}/${number}`;
/** Any `string` may be a power law, and keeps its narrow type. */
type QuartetOfLaw<Law> = Law extends string
  ? string extends Law
    ? Quartet
    : Lowercase<Law> extends PowerLaw
      ? Quartet
      : AnyQuartet
  : Quartet;

/** A `Field`, if the options surely ask for it. */
type If<Given, Asking, Field, Otherwise = unknown> = Given extends Asking ? Field : Otherwise;

/** One of four types, by the number of waves. */
type ByWaves<Given, Of3, Of4, Of5, Of6> = Given extends { waves: infer Waves extends Five | Six }
  ? If<Waves, Five, Of5, Of6>
  : If<Given, OfThree, Of3, Of4>;

type QuartetIn<Given> = If<
  Given,
  Measured,
  AnyQuartet,
  Given extends { dispersion: infer Law } ? QuartetOfLaw<Law> : Quartet
>;

/** The columns of a mode beyond the plane: m and n, in space p, and on branches b. */
type ModeIn<Given> = If<
  Given,
  Listed,
  readonly [m: number, n: number, ...more: number[]],
  readonly [m: number, n: number, ...If<Given, InSpace, [p: number], []>, ...If<Given, OnBranches, [b: number], []>]
>;

/** What `physical` adds for the modes of some places. A table of modes has the one place ''. */
type PhysicalIn<Given, Place extends string> = Given extends { physical: true }
  ? Record<`${'kx' | 'ky' | 'omega'}${Place}`, number> &
      If<Given, InSpace, Record<`kz${Place}`, number>, Partial<Record<`kz${Place}`, number>>>
  : unknown;

/** What a row of a table of modes has besides m and n. */
export type PartsIn<Given> = If<Given, InSpace, { p: number }, If<Given, Listed, { p?: number }>> &
  If<Given, OnBranches, { b: number }, If<Given, Listed, { b?: number }>> &
  PhysicalIn<Given, ''>;

type PlacesIn<Given> = '1' | '2' | '3' | ByWaves<Given, never, '4', '4' | '5', '4' | '5' | '6'>;

/** A row of three to six modes, with the labels that the options surely ask for. */
export type RowIn<Given> = If<
  Given,
  BeyondPlane,
  Pick<Triad, 'kind' | 'detuning' | 'coupling'> & Record<`k${PlacesIn<Given>}`, ModeIn<Given>>,
  ByWaves<Given, Triad, QuartetIn<Given>, Quintet, Sextet>
> &
  If<Given, { labelDetuning: true }, { detuning: number }, unknown extends Given ? { detuning?: number } : unknown> &
  If<Given, { labelCoupling: true }, { coupling: number }> &
  PhysicalIn<Given, PlacesIn<Given>>;

/** A row of `closest` or `cascadeEscape`. */
export type RankedIn<Given> = RowIn<Given & { labelDetuning: true }> &
  If<Given, { relative: true }, { relative_detuning: number }, { relative_detuning?: number }>;

type OnWater = { steepness: number | string } | { dispersion: 'water' | 'gravity' | 'capillary' };

/** A row of `pump`. */
export type PumpIn<Given> = RowIn<Given & { labelDetuning: true; labelCoupling: true }> & { threshold: number } & If<
    Given,
    OnWater,
    { threshold_steepness: number },
    { threshold_steepness?: number }
  > &
  If<
    Given,
    { steepness: number | string } | { energy: number | string },
    { growth_rate: number },
    { growth_rate?: number }
  >;

/** The names of the weights. That of `'rate=…'` is `rate`, and one that is not known may be any. */
type NameOf<Weight> = Weight extends readonly (infer Each)[]
  ? NameOf<Each>
  : Weight extends object
    ? keyof Weight & string
    : string extends Weight
      ? string
      : Weight extends `${infer Name}=${infer Rest}`
        ? If<Name, `${string}${'<' | '>' | '!' | '('}${string}`, 'sum', If<Rest, `=${string}`, 'sum', Name>>
        : 'sum';

/** The first place of the right side, if the sides differ. */
type RightPlaceIn<Given> = Given extends { waves: '3:1' | '1:3' | 5 | '5' | '3:2' | '2:3' }
  ? '4'
  : Given extends { waves: '4:1' | '1:4' | '4:2' | '2:4' }
    ? '5'
    : If<Given, { waves: '5:1' | '1:5' }, '6', If<Given, OfThree, '3', never>>;

/** A row of `sums`. */
export type SumIn<Given> = { m: number; n: number } & PartsIn<Given> &
  Record<`${Given extends { weight: infer Weight } ? NameOf<Weight> : string}${'1' | RightPlaceIn<Given>}`, number>;

/** A row of `clusters`, whose last column has the name of the rows. */
export type ClusterIn<Given> = { cluster: number; modes: number } & Counted<
  ByWaves<Given, 'triads', 'quartets', 'quintets', 'sextets'>
>;
type Counted<Noun> = Noun extends string ? Record<Noun, bigint> : never;
