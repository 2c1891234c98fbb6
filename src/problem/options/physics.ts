// From options as users give them to the physics of a problem: all of it but the bounds of its domain.

import { fail, type Warn } from '../../errors.js';
import { type Formed, formOf, isPlanar } from '../../math/mode-form.js';
import type { Suggested } from '../../spelling.js';
import { type Lets, Scope } from '../formula/scope.js';
import { couplingOf } from '../laws/couplings.js';
import { type Dispersion, formulaOf, needsWholeNorm, parseBranchLaws, parseDispersion } from '../laws/dispersion.js';
import { isRingLaw, type LawName, lawNamed, spaceModesOf } from '../laws/named-laws.js';
import { expectationOf, type Hints, textsIn } from '../listed/expectation.js';
import { listIn } from '../listed/given-modes.js';
import { type Detuning, defined, type Physics, planeOnly } from '../problem.js';
import { isTriads, nounOf, type Process, parseWaves, wavesOf } from '../process.js';
import { type AxisOptions, checkAxes, parseAxisRules } from './axes.js';
import { checkBranchCount, checkBranchValue, type GivenBranches, lawsIn, parseBranches } from './branches.js';
import { type Formulas, readFormulas, usesCoupling } from './formulas.js';
import { conditionsOfGrid, type Lengths, parseGrid } from './grid.js';
import { type KindOptions, parseSelection } from './kinds.js';
import { type DetuningOptions, parseDetuning } from './limits.js';
import { parseAspect, parseBox, roundedSidesIn, type Torus } from './torus.js';

/**
 * Numbers may also be given as the command line takes them: `'1e4'`, `'40x30'`, `'4:3'`, `'3/2'`. Three sides in any option
 * put the problem in space.
 */
export interface ExactPhysicsOptions extends KindOptions {
  /** The ratio Lx : Ly of the sides of the torus, such as `[4, 3]` or `'sqrt(2):1'`. Default 1:1. */
  aspect?: string | readonly number[];
  /** The sides of the torus in any unit, such as `[5, 3]` or `'2pi'`. Then k = 2π·(m/Lx, n/Ly). */
  box?: Lengths;
  /** The modes of an FFT of so many points: N for a square, or one number for each axis. */
  grid?: Lengths;
  /** `gravity` (the default), another name such as `water`, the power of |k|, or a formula. */
  dispersion?: number | Suggested<LawName>;
  /**
   * Only the modes that meet a condition in `m`, `n`, `k` and `omega`, or the rows that meet one in `k1`, `b3`, `detuning`
   * and `coupling`. Of several, all must hold.
   */
  where?: string | readonly string[];
  /** Your own coupling, as a formula over a row, such as `'sqrt(k1*k2*k3)'`. */
  coupling?: number | string;
  /** Names for the formulas and conditions, such as `{ g: 9.81, c: 'sqrt(g*h)' }`. */
  let?: Lets;
  /** Whether (0, 0) is a mode too. */
  zeroMode?: boolean;
}

/** The number of waves, or those on each side. */
type Waves = number | Suggested<'2:1' | '2:2' | '3:1' | '3:2' | '4:1' | '3:3' | '4:2' | '5:1'>;

export type PhysicsOptions = ExactPhysicsOptions &
  AxisOptions &
  DetuningOptions & {
    /** The values of `b`, such as `[-1, 0, 1]` or `'1..5'`. */
    branches?: GivenBranches;
    waves?: Waves;
  };

/** With the options of a domain, which say what its modes are made of. */
type LawOptions = PhysicsOptions & Hints & { radius?: number | string };

function parseProcess(
  { waves, zeroMode, umklapp, umklappAlong, dispersion: typed }: PhysicsOptions,
  dispersion: Dispersion,
): Process {
  const isForTriads = dispersion.type === 'rational' || spaceModesOf(String(typed)) !== undefined;
  const process = parseWaves(waves ?? (isForTriads ? 3 : 4));
  if (isForTriads && !isTriads({ process }))
    fail(
      `--dispersion ${lawNamed(String(typed))} is for triads`,
      'leave out --waves',
      `for ${nounOf({ process })} write a formula`,
    );
  if (dispersion.type === 'rational' && (umklapp || umklappAlong))
    fail(
      `--dispersion ${dispersion.name} has half the plane, which cannot wrap around`,
      `leave out ${umklapp ? '--umklapp' : '--umklapp-along'}`,
      'write a formula',
    );
  if (dispersion.type === 'rational' && zeroMode)
    fail(`the frequency of the mode (0, 0) is not finite for ${dispersion.name}`, 'leave out --zero-mode');
  return process;
}

/** A formula in kz is enough only where no option has made a square or a disc. */
function isInSpace(options: LawOptions): boolean {
  const { p, flatOption } = expectationOf(options);
  if (flatOption && spaceModesOf(String(options.dispersion)))
    fail(`--dispersion ${options.dispersion} is in space, but ${flatOption} has two sides`, 'give it three');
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
  const [laws, list] = [lawsIn(options.dispersion), listIn(options)];
  const ordered = readBranches(options, laws.length, warn);
  const branches = ordered?.toSorted((a, b) => a - b);
  const isRing = isRingLaw(String(options.dispersion));
  const grid = options.grid === undefined ? undefined : parseGrid(options.grid, isSpace, isRing);
  const rules = parseAxisRules(options, isSpace, isRing, grid);
  const { box, aspect } = options;
  const torus: Formed & Torus = {
    ...(box === undefined ? parseAspect(aspect, isSpace, rules.walls) : parseBox(box, isSpace, rules.walls)),
    branches,
    ...rules,
  };
  const scope = new Scope(options.let, warn, torus.box?.stepFormula, {
    columns: formOf(torus).columns,
    further: list && [...list.further.keys()],
  });
  const ofBranches = ordered && laws.length > 1 && branches?.map((b) => laws[ordered.indexOf(b)]);
  const dispersion = ofBranches ? parseBranchLaws(ofBranches, scope) : parseDispersion(options.dispersion, scope, grid);
  checkLaw(dispersion, torus, options);
  scope.frequency = formulaOf(dispersion);
  return { torus, scope, grid, dispersion };
}

type Given = LawOptions & { onWarning?: Warn };

/** `fallback` is the detuning of a command that has one even when none is given. */
export function readPhysics(options: Given, fallback?: Detuning): { physics: Physics; formulas: Formulas } {
  const { torus, scope, grid, dispersion } = readLaw(options, options.onWarning);
  const process = parseProcess(options, dispersion);
  const law = { ...torus, dispersion, process, detuning: parseDetuning(options) ?? fallback };
  scope.waves = wavesOf(law);
  const formulas = readFormulas(options, scope, options.onWarning);
  const { where: own, rowWhere, coupling } = formulas;
  const edges = [...(grid ? conditionsOfGrid(grid) : []), ...textsIn(spaceModesOf(String(options.dispersion)))];
  const where = edges.length > 0 ? [...edges, ...(own ? [`(${own})`] : [])].join(' and ') : own;
  scope.warnOfUnused();
  const rounded = roundedSidesIn(options);
  if (rounded) options.onWarning?.(...rounded);
  if (options.zeroMode && dispersion.type === 'power' && dispersion.exponent < 0)
    fail('the frequency of the mode (0, 0) is not finite for a negative power', 'leave out --zero-mode');
  const physics = defined({
    ...law,
    ...parseSelection(options, law),
    where,
    coupling,
    // The modes of a table are those listed.
    zeroMode: options.zeroMode || dispersion.type === 'table' ? (true as const) : undefined,
  });
  checkAxes(physics);
  if (formulas.weights.some(({ formula }) => usesCoupling(formula))) couplingOf(physics, '--weight');
  if (rowWhere === undefined) return { physics, formulas };
  const rowCondition = defined({
    text: rowWhere,
    coupling: usesCoupling(rowWhere) ? couplingOf(physics, '--where') : undefined,
  });
  return { physics: { ...physics, rowCondition }, formulas };
}

export function definePhysics(options: Given): Physics {
  return readPhysics(options).physics;
}
