// The options and the rows of the library. Each kind of problem has its own, so that exact quartets keep narrow types.

import type { PhysicalOptions } from '../frequency/physical.js';
import type { Mode } from '../math/modes.js';
import type { CLASS_KINDS, Kind as RowKind, Shape } from '../math/row.js';
import type { Persistence, Resources } from '../plan/job.js';
import type { DomainOptions, ProblemOptions } from '../problem/options/define.js';
import type { DetuningOptions } from '../problem/options/limits.js';
import type { ExactPhysicsOptions } from '../problem/options/physics.js';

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

type FiveWaves = 5 | '5' | '3:2' | '2:3' | '4:1' | '1:4';
export type ManyWaves = FiveWaves | 6 | '6' | '3:3' | '4:2' | '2:4' | '5:1' | '1:5';
export type RowOf<Waves extends ManyWaves> = Waves extends FiveWaves ? Quintet : Sextet;
/** A row of `clusters`, whose last column has the name of the rows. */
export type ClusterOf<Waves extends ManyWaves> = { cluster: number; modes: number } & (Waves extends FiveWaves
  ? { quintets: bigint }
  : { sextets: bigint });

export interface LabelOptions<Detuning extends boolean = boolean, Coupling extends boolean = boolean> {
  /** Adds `detuning` to each row. */
  labelDetuning?: Detuning;
  /** Adds `coupling` to each quartet of gravity waves. */
  labelCoupling?: Coupling;
}

/** A row of `closest` or `cascadeEscape`. */
export type Ranked<Row, Relative extends boolean, Coupling extends boolean = false> = Labelled<Row, true, Coupling> &
  ([Relative] extends [true] ? { relative_detuning: number } : { relative_detuning?: number });

/** A row with the labels that its options surely ask for. */
export type Labelled<Row, Detuning extends boolean, Coupling extends boolean = false> = Row &
  ([Detuning] extends [true] ? { detuning: number } : unknown) &
  ([Coupling] extends [true] ? { coupling: number } : unknown);

export type Options = DomainOptions & ExactPhysicsOptions & Resources & Persistence;
export type AnyOptions = ProblemOptions & Resources & Persistence;
/** A statistic is always of the whole problem. */
export type AnalysisOptions = Omit<AnyOptions, 'shard'>;

type Given<Fields> = { [Name in keyof Fields]-?: Required<Pick<Fields, Name>> }[keyof Fields];

type PowerLaw =
  'gravity' | 'capillary' | 'acoustic' | `schr${'o' | 'ö' | 'oe'}dinger` | `${number}` | `${number}/${number}`;

/** Text that is known to be a formula. Any `string` may be a power law, and keeps its narrow type. */
type Formula<Text extends string> = string extends Text ? never : Lowercase<Text> extends PowerLaw ? never : Text;

/** Options that surely ask for more than a `Quartet` can say. */
export type WideOptions<Text extends string> = AnyOptions &
  PhysicalOptions &
  (
    | Given<DetuningOptions & LabelOptions & PhysicalOptions>
    | { waves: 4 | '4' | '2:2' | '3:1' | '1:3' }
    | { umklapp: true }
    | { dispersion: Text & Formula<Text> }
  );

/** Options that surely ask for triads. */
export type Triadic = { waves: 3 | '3' | '2:1' | '1:2' } | { dispersion: 'rossby' | 'rossby-sphere' };
