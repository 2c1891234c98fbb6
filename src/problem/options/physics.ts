// From options as users give them to the physics of a problem: all of it but the bounds of its domain.

import { MAX_LIMIT_DIGITS } from '../../config.js';
import { fail, type Warn } from '../../errors.js';
import { type Fraction, fraction, parseDecimal, parseRatio, toNumber } from '../../math/big-integers.js';
import type { Formed } from '../../math/mode-form.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import { ANGLE_KINDS, CLASS_KINDS, type Kind, SHAPES, type Shape } from '../../math/row.js';
import type { Suggested } from '../../spelling.js';
import { type Lets, Scope } from '../formula/scope.js';
import { type Dispersion, formulaOf, needsWholeNorm, parseBranchLaws, parseDispersion } from '../laws/dispersion.js';
import { isRingLaw, type LawName } from '../laws/named-laws.js';
import type { Hints } from '../listed/expectation.js';
import { expectationOf } from '../listed/expectation.js';
import { listIn } from '../listed/given-modes.js';
import { type Detuning, defined, hasClassKinds, type Physics, planeOnly } from '../problem.js';
import { isTriads, nounOf, type Process, parseWaves, QUARTETS } from '../process.js';
import { tidy } from '../quantities.js';
import type { GivenBranches } from './branches.js';
import { checkBranchCount, checkBranchValue, lawsIn, parseBranches } from './branches.js';
import { conditionsOfGrid, type Lengths, parseGrid } from './grid.js';
import { parseAspect, parseBox, type Torus } from './torus.js';

type OneOrSome<Names extends string> = Suggested<Names> | readonly Suggested<Names>[];

/**
 * Numbers may also be given as the command line takes them: `'1e4'`, `'40x30'`, `'4:3'`, `'3/2'`. Three sides in any option
 * put the problem in space.
 */
export interface ExactPhysicsOptions {
  /** The ratio Lx : Ly of the sides of the torus, such as `[4, 3]` or `'sqrt(2):1'`. Default 1:1. */
  aspect?: string | readonly number[];
  /** The sides of the torus in any unit, such as `[5, 3]` or `'2pi'`. Then k = 2π·(m/Lx, n/Ly). */
  box?: Lengths;
  /** The modes of an FFT of so many points: N for a square, or one number for each axis. */
  grid?: Lengths;
  /** `gravity` (the default), another name such as `water`, the power of |k|, or a formula. */
  dispersion?: number | Suggested<LawName>;
  /** Kinds, or the groups `angle`, `one-class`, `exact` and `all` (the default). */
  kind?: OneOrSome<Kind | 'angle' | 'one-class' | 'all'>;
  /** Keeps the scale quartets of these shapes only. Without `kind`, it implies `kind: 'scale'`. */
  shape?: OneOrSome<Shape>;
  /** Leaves out the collinear scale quartets, whose coupling is 0 for gravity waves. */
  noCollinear?: boolean;
  /** Only the modes that meet a condition in `m`, `n`, `k` and `omega`. */
  where?: string;
  /** Names for the formulas and conditions, such as `{ g: 9.81, c: 'sqrt(g*h)' }`. */
  let?: Lets;
  /** Whether (0, 0) is a mode too. */
  zeroMode?: boolean;
}

export interface DetuningOptions {
  /** Also the rows with 0 < |Δ| ≤ this. A number stands for its shortest decimal. */
  detuning?: number | string;
  /** The same with this times the least |ω| of the row. `'1%'` is 0.01. */
  relativeDetuning?: number | string;
}

/** The number of waves, or those on each side. */
type Waves = number | Suggested<'2:1' | '2:2' | '3:1' | '3:2' | '4:1' | '3:3' | '4:2' | '5:1'>;

export type PhysicsOptions = ExactPhysicsOptions &
  DetuningOptions & {
    /** The values of `b`, such as `[-1, 0, 1]` or `'1..5'`. */
    branches?: GivenBranches;
    waves?: Waves;
    /** Momentum holds modulo the `grid`. */
    umklapp?: boolean;
  };

/** With the options of a domain, which say what its modes are made of. */
type LawOptions = PhysicsOptions & Hints & { radius?: number | string };

function wordsIn(list: string | readonly string[]): string[] {
  return String(list)
    .split(',')
    .map((word) => word.trim().toLowerCase());
}

function choose<T extends string>(
  given: string | readonly string[],
  option: string,
  names: readonly T[],
  groups: ReadonlyMap<string, readonly T[]> = new Map(),
): T[] {
  const chosen = wordsIn(given).flatMap<string>((word) => {
    if (names.includes(word as T)) return [word];
    if (word === 'near' && option === '--kind')
      fail('--kind near needs a limit', 'add --detuning', 'add --relative-detuning');
    return (
      groups.get(word) ??
      fail(`${option} cannot be "${word}"`, `use ${[...new Set([...names, ...groups.keys()])].join(', ')}`)
    );
  });
  return names.filter((name) => chosen.includes(name));
}

export function parseSelection(
  options: PhysicsOptions,
  law: Pick<Physics, 'dispersion' | 'process' | 'detuning' | 'umklapp' | 'normP' | 'branches'> = {
    dispersion: parseDispersion(),
    process: QUARTETS,
  },
): { kinds: Kind[]; shapes: Shape[] } {
  const exact: readonly Kind[] = hasClassKinds(law) ? CLASS_KINDS : ['exact'];
  const all: readonly Kind[] = law.detuning ? [...exact, 'near'] : exact;
  const groups = new Map<string, readonly Kind[]>([
    ['exact', exact],
    ['all', all],
  ]);
  if (hasClassKinds(law)) groups.set('angle', ANGLE_KINDS).set('one-class', ['one-class-angle', 'scale']);
  else if (options.shape || options.noCollinear)
    fail(
      `${options.shape ? '--shape' : '--no-collinear'} is for the scale quartets of a power law${planeOnly(law)}`,
      'leave it out',
    );
  const ofClasses = wordsIn(options.kind ?? '').find((word) => [...CLASS_KINDS, 'angle', 'one-class'].includes(word));
  if (ofClasses && !isPlanar(law))
    fail(`--kind ${ofClasses} is for the quartets of a power law${planeOnly(law)}`, 'use --kind exact');
  const kinds = choose(options.kind ?? (options.shape ? 'scale' : 'all'), '--kind', all, groups);
  if (options.shape && !kinds.includes('scale')) fail('--shape selects scale quartets', 'add scale to --kind');
  const shapes = choose(options.shape ?? SHAPES, '--shape', SHAPES).filter(
    (shape) => shape !== 'collinear' || !options.noCollinear,
  );
  return shapes.length > 0
    ? { kinds, shapes }
    : fail('--no-collinear leaves nothing of --shape collinear', 'give one of them');
}

/** One spelling for each rational: the shortest decimal of a double where that is exact, and otherwise a fraction. */
export function spellLimit(limit: Fraction): string {
  const short = String(Number(toNumber(limit).toPrecision(15)));
  const back = parseDecimal(short);
  const isExact = back && back.numerator * limit.denominator === limit.numerator * back.denominator;
  return isExact ? short : `${limit.numerator}/${limit.denominator}`;
}

export function parseLimit(given: number | string, option = '--detuning'): Fraction {
  const isPercentage = option === '--relative-detuning' && tidy(given).endsWith('%');
  const typed = parseRatio(isPercentage ? tidy(given).slice(0, -1).trim() : tidy(given), /\//);
  const limit = typed && isPercentage ? fraction(typed.numerator, 100n * typed.denominator) : typed;
  if (limit && limit.numerator >= 0n && `${limit.numerator}${limit.denominator}`.length <= MAX_LIMIT_DIGITS)
    return limit;
  fail(
    `${option} must be a number of at least 0 and at most ${MAX_LIMIT_DIGITS} digits, such as 1e-5, but is "${given}"`,
  );
}

function parseDetuning({ detuning, relativeDetuning }: DetuningOptions): Detuning | undefined {
  if (detuning !== undefined && relativeDetuning !== undefined)
    fail('--detuning and --relative-detuning are two rules for one limit', 'give one of them');
  const [given, relative] = [detuning ?? relativeDetuning, relativeDetuning !== undefined];
  if (given === undefined) return undefined;
  return { limit: spellLimit(parseLimit(given, relative ? '--relative-detuning' : '--detuning')), relative };
}

function parseProcess({ waves, zeroMode, umklapp }: PhysicsOptions, dispersion: Dispersion): Process {
  const process = parseWaves(waves ?? (dispersion.type === 'rational' ? 3 : 4));
  if (dispersion.type === 'rational' && !isTriads({ process }))
    fail(
      `--dispersion ${dispersion.name} is for triads`,
      'leave out --waves',
      `for ${nounOf({ process })} write a formula`,
    );
  if (dispersion.type === 'rational' && umklapp)
    fail(
      `--dispersion ${dispersion.name} has half the plane, which cannot wrap around`,
      'leave out --umklapp',
      'write a formula',
    );
  if (dispersion.type === 'rational' && zeroMode)
    fail(`the frequency of the mode (0, 0) is not finite for ${dispersion.name}`, 'leave out --zero-mode');
  return process;
}

/** A formula in kz is enough only where no option has made a square or a disc. */
function isInSpace(options: LawOptions): boolean {
  const { p, flatOption } = expectationOf(options);
  if (p === 'given' && flatOption)
    fail(
      `the ${listIn(options) ? 'modes' : 'rows'} have a third index, but ${flatOption} has two sides`,
      'give it three',
    );
  const hasBounds = (options.size ?? options.grid ?? options.radius ?? options.modes) !== undefined;
  return p === 'given' || (p === 'used' && !flatOption && !hasBounds);
}

/** The values of b in the order of their laws: from --branches, the number of laws, or the list. */
function readBranches(options: LawOptions, laws: number, warn?: Warn): number[] | undefined {
  if (options.branches !== undefined) {
    const branches = parseBranches(options.branches, warn);
    if (laws === 1 || laws === branches.length) return branches;
    fail(
      `--dispersion has ${laws} laws, but --branches names ${branches.length}`,
      'give one law for each branch',
      'one formula in b for all',
    );
  }
  const [list, listed] = [listIn(options), new Set<number>()];
  for (const { b = 0 } of list?.columns.includes('b') ? list : []) listed.add(checkBranchValue(b));
  checkBranchCount(Math.max(laws, listed.size), laws > 1 ? '--dispersion' : '--modes');
  if (laws === 1) return listed.size > 0 ? [...listed] : undefined;
  const stray = [...listed].find((b) => b < 1 || b > laws);
  if (stray !== undefined)
    fail(`the laws of --dispersion are for the branches 1 to ${laws}, but --modes has b = ${stray}`, 'add --branches');
  return Array.from({ length: laws }, (_, i) => i + 1);
}

export const FOR_LONG_ASPECTS = [
  'give --aspect as a ratio of smaller integers',
  'write --dispersion as a formula, such as sqrt(k), which takes any aspect',
];

/** Refuses what a named law cannot be combined with. */
function checkLaw(dispersion: Dispersion, formed: Formed & Torus, options: LawOptions): void {
  if (dispersion.type === 'rational' && !isPlanar(formed))
    fail(`--dispersion ${dispersion.name} is for triads${planeOnly(formed)}`, 'write a formula');
  if (dispersion.type === 'table' && !listIn(options))
    fail('--dispersion table takes its frequencies from a list of modes', 'give one with a column omega as --modes');
  if (dispersion.type === 'table' && formed.branches && !listIn(options)?.columns.includes('b'))
    fail('the table has no column b for --branches to choose from', 'add one', 'leave out --branches');
  if (formed.box && (dispersion.type === 'power' || dispersion.type === 'rational'))
    fail(
      `--box gives units, and ${dispersion.type === 'power' ? 'a power law' : dispersion.name} has none`,
      'give the shape with --aspect',
      'use --dispersion water or a formula',
    );
  if (formed.longWeights && needsWholeNorm({ dispersion }))
    fail('this --aspect has too many digits for a law that is solved in whole numbers', ...FOR_LONG_ASPECTS);
}

/** The torus, the branches, the grid and the dispersion, with the scope in which conditions are read. */
function readLaw(options: LawOptions, warn?: Warn) {
  if (options.box !== undefined && options.aspect !== undefined)
    fail('--box gives the aspect too', 'leave out --aspect');
  const isSpace = isInSpace(options);
  const laws = lawsIn(options.dispersion);
  const ordered = readBranches(options, laws.length, warn);
  const branches = ordered?.toSorted((a, b) => a - b);
  const torus: Formed & Torus = {
    ...(options.box === undefined ? parseAspect(options.aspect, isSpace) : parseBox(options.box, isSpace)),
    branches,
  };
  const scope = new Scope(options.let, warn, torus.box?.stepFormula, formOf(torus).columns);
  const isRing = isRingLaw(String(options.dispersion));
  const grid = options.grid === undefined ? undefined : parseGrid(options.grid, isSpace, isRing);
  const dispersion =
    ordered && branches && laws.length > 1
      ? parseBranchLaws(
          branches.map((b) => laws[ordered.indexOf(b)]),
          scope,
        )
      : parseDispersion(options.dispersion, scope, grid);
  if (options.umklapp && !grid) fail('--umklapp takes momentum modulo a grid', 'give the domain as --grid N or NxM');
  const umklapp = options.umklapp || isRing ? grid : undefined;
  checkLaw(dispersion, torus, options);
  scope.frequency = formulaOf(dispersion);
  return { torus, scope, grid, dispersion, umklapp };
}

/** The conditions of some options, with their names written out. */
export interface Conditions {
  /** --where, without the edges of a grid. */
  readonly where?: string;
  /** --from-where, which is no part of the problem. */
  readonly fromWhere?: string;
}

type Given = LawOptions & { onWarning?: Warn };

/** `fallback` is the detuning of a command that has one even when none is given. */
export function readPhysics(options: Given, fallback?: Detuning): { physics: Physics; conditions: Conditions } {
  const { torus, scope, grid, dispersion, umklapp } = readLaw(options, options.onWarning);
  const law = {
    ...torus,
    dispersion,
    umklapp,
    process: parseProcess(options, dispersion),
    detuning: parseDetuning(options) ?? fallback,
  };
  const own = options.where === undefined ? undefined : scope.condition(options.where, '--where');
  const edges = grid ? conditionsOfGrid(grid) : [];
  const where = edges.length > 0 ? [...edges, ...(own ? [`(${own})`] : [])].join(' and ') : own;
  const fromWhere = options.fromWhere === undefined ? undefined : scope.condition(options.fromWhere, '--from-where');
  scope.warnOfUnused();
  if (options.zeroMode && dispersion.type === 'power' && dispersion.exponent < 0)
    fail('the frequency of the mode (0, 0) is not finite for a negative power', 'leave out --zero-mode');
  const physics = defined({
    ...law,
    ...parseSelection(options, law),
    where,
    // The modes of a table are those listed.
    zeroMode: options.zeroMode || dispersion.type === 'table' ? (true as const) : undefined,
  });
  return { physics, conditions: { where: own, fromWhere } };
}

export function definePhysics(options: Given): Physics {
  return readPhysics(options).physics;
}
