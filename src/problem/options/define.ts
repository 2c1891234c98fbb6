// From options as users give them to a Problem.

import { MAX_LISTED_MODES } from '../../config.js';
import { fail, type Warn } from '../../errors.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, packMode } from '../../math/modes.js';
import { sumOf } from '../../math/sum.js';
import { hasDegrees, needsWholeNorm } from '../laws/dispersion.js';
import { isRingLaw } from '../laws/named-laws.js';
import type { Hints } from '../listed/expectation.js';
import { frequencyTableOf, modesOfTable } from '../listed/frequency-table.js';
import { checksumOfColumns, checksumOfListed } from '../listed/further-columns.js';
import { innerModesOf, spellListed, withGatheredModes } from '../listed/gather.js';
import { type GivenMode, type GivenModes, listIn } from '../listed/given-modes.js';
import {
  type Detuning,
  hasClassKinds,
  hasZeroApart,
  modeConditionOf,
  type Physics,
  type Problem,
  planeOnly,
} from '../problem.js';
import { formatCount, parseInteger } from '../quantities.js';
import { lineOf, reachesOf } from '../reaches.js';
import { withoutWholeNorm } from '../wave-numbers.js';
import { cutByNorm, cutTo, NormTooLarge, narrowed, refuseIndex, withList } from './cuts.js';
import { type Formulas, furtherColumnsOf } from './formulas.js';
import { boundsOf, type Lengths, parseGrid, splitLengths } from './grid.js';
import { type PhysicsOptions, readPhysics } from './physics.js';
import { parseRing } from './ring.js';
import { trapsOfTable } from './table-traps.js';
import { type Setting, warnOfTraps } from './traps.js';

export interface DomainOptions {
  /** The bound on |m|, |n| and in space |p|, or one for each. */
  size?: Lengths;
  /** innerRadius < |k| ≤ radius. */
  radius?: number | string;
  innerRadius?: number | string;
  /** An explicit domain. A repeated mode counts once, and (0, 0) is no mode without `zeroMode`. */
  modes?: Iterable<readonly number[] | number>;
}

export interface AnyDomainOptions extends Omit<DomainOptions, 'modes'> {
  /** An explicit domain, or for `dispersion: 'table'` the modes with their frequencies. */
  modes?: Iterable<GivenMode>;
}

export type ProblemOptions = AnyDomainOptions & PhysicsOptions;

/** Whether the options give a line whose momentum wraps around. */
export function isRing({ dispersion, grid, umklapp, umklappAlong }: Omit<ProblemOptions, 'modes'>): boolean {
  return (
    isRingLaw(String(dispersion)) ||
    (Boolean(umklapp || umklappAlong) && grid !== undefined && parseGrid(grid).includes(1))
  );
}

export function hasDomain(options: ProblemOptions): boolean {
  return [options.size, options.grid, options.radius, options.modes].some((bound) => bound !== undefined);
}

/** The problem whose domain is a user's list. A mode too large to hold is refused, unless the bounds leave it out anyway. */
function withGivenList(bounds: Problem, list: GivenModes, { onWarning: warn, zeroMode }: Given): Problem {
  const form = formOf(bounds);
  const isCut = Math.max(...reachesOf(cutByNorm(bounds, bounds.maxNorm))) <= form.mostIndex;
  function modesAt(entry: number): Mode[] {
    const listed = list.at(entry);
    return innerModesOf(listed, bounds) ?? (isCut ? [] : refuseIndex(`the mode ${spellListed(listed)}`, bounds));
  }
  function* modes(): Generator<Mode> {
    for (let entry = 0; entry < list.length; entry++) yield* modesAt(entry);
  }
  const count = list.length * (list.columns.includes('b') ? 1 : form.branches.length);
  if (count > MAX_LISTED_MODES)
    fail(
      `the list has ${formatCount(count)} modes on all branches, past the limit of ${formatCount(MAX_LISTED_MODES)}`,
      'use fewer',
    );
  const modeOf = (entry: number) => list.about(entry, () => modesAt(entry)[0]);
  const table = bounds.dispersion.type === 'table' ? frequencyTableOf(list, modeOf, bounds, warn) : undefined;
  const tables = [...list.further.keys()].map(
    (name) => [name, frequencyTableOf(list, modeOf, bounds, undefined, name)] as const,
  );
  const first = table ?? tables[0]?.[1];
  if (!first) return withList(bounds, modes(), count);
  const further = { tables: Object.fromEntries(tables), areShared: !list.columns.includes('b') };
  const tabled = { ...bounds, ...(table && { table }), ...(tables.length > 0 && { further }) };
  // A condition on the zero mode of the plane may need those numbers, which are known only now.
  const hasZero = hasZeroApart(bounds) && first.modes.includes(packMode(0, 0));
  if (hasZeroApart(bounds) && (!hasZero || modeConditionOf(tabled)?.holds(0, 0) === false)) delete tabled.zeroMode;
  const problem = withList(tabled, table ? modesOfTable(table) : modes(), count);
  if (warn && table) for (const advice of trapsOfTable(problem, table, Boolean(zeroMode))) warn(...advice);
  const { rowCondition } = problem;
  const checksum = rowCondition && checksumOfColumns(problem, furtherColumnsOf(rowCondition));
  return {
    ...problem,
    ...(table && { dispersion: { type: 'table', checksum: checksumOfListed(problem, 'omega') } }),
    ...(checksum && { rowCondition: { ...rowCondition, checksum } }),
  };
}

/** The option that makes the domain a square from one number, if one does. */
function squareOf({ size, grid, modes }: ProblemOptions): Setting['square'] {
  const given = [size, grid].filter((sides) => sides !== undefined).map(splitLengths);
  if (modes || given.length === 0 || given.some((sides) => sides.length > 1)) return undefined;
  const option = grid === undefined ? '-D' : '--grid';
  return { option, side: parseInteger(given[given.length - 1][0], option) };
}

type Given = ProblemOptions & Hints & { labelCoupling?: boolean; onWarning?: Warn };

/** Adds the domain of some options to their physics. `where` is their own condition. */
function withDomain({ zeroMode, ...physics }: Physics, options: Given, where?: string): Problem {
  const { radius, innerRadius, onWarning } = options;
  const [form, list] = [formOf(physics), listIn(options)];
  if (hasDegrees(physics) && (radius ?? innerRadius ?? options.aspect ?? options.grid) !== undefined)
    fail('a sphere has no radius in k, no grid and no aspect', 'bound its degrees with -D', 'with --where');

  const reaches = boundsOf(options, form.isSpace, isRingLaw(String(options.dispersion)));
  if (sumOf(reachesOf(reaches)) === 0 && !zeroMode)
    fail('this domain holds no mode but (0, 0)', 'use at least -D 1 or --grid 2', 'add --zero-mode');
  const ring = parseRing(physics, ['--inner-radius', innerRadius], ['--radius', radius]);
  if (Number(radius) <= Number(innerRadius ?? 0))
    fail(`--radius ${radius} must be larger than the inner radius, ${innerRadius ?? 0}`);
  // The zero mode must meet the other bounds like any mode. Only that of the plane is judged here, apart from them.
  const isJudged = form.isPlanar && physics.dispersion.type !== 'table' && !list?.further.size;
  const hasZero = zeroMode && !ring.isHollow && !(isJudged && modeConditionOf(physics)?.holds(0, 0) === false);
  const norms = { minNorm: hasZero && !form.isPlanar ? 0 : ring.innerNorm + 1, maxNorm: ring.maxNorm };

  const line = lineOf(reaches);
  const lacksZero = !zeroMode && !list && !ring.isHollow && modeConditionOf(physics)?.holdsIn([0, 0], [0, 0]) !== false;
  const square = line || form.isSpace ? undefined : squareOf(options);
  const grid = options.grid === undefined ? undefined : parseGrid(options.grid, form.isSpace);
  if (onWarning) warnOfTraps(physics, { line, square, grid, where, lacksZero }, onWarning);

  const bounds = cutTo({ ...physics, ...reaches, ...norms, ...(hasZero && { zeroMode }) }, ring, ring.conditions);
  return list ? withGivenList(bounds, list, options) : narrowed(bounds, ring.maxNorm);
}

/** `fallback` is the detuning of a command that has one even when none is given. */
export function readProblem(given: Given, fallback?: Detuning): { problem: Problem; formulas: Formulas } {
  if (!hasDomain(given)) fail('no domain was given', 'use -D, --radius, --grid or --modes');
  const options = withGatheredModes(given);
  const { physics, formulas } = readPhysics(options, fallback);
  try {
    return { problem: withDomain(physics, options, formulas.where), formulas };
  } catch (error) {
    // A whole norm is kept wherever it fits, as stores and shards have always spelled such a problem by it.
    if (!(error instanceof NormTooLarge) || needsWholeNorm(physics)) throw error;
    return { problem: withDomain(withoutWholeNorm(physics), options, formulas.where), formulas };
  }
}

export function defineProblem(given: Given, fallback?: Detuning): Problem {
  return readProblem(given, fallback).problem;
}

/** For the stages by themselves, whose streams hold no rows. */
export function checkStages(problem: Problem): Problem {
  if (!problem.rowCondition) return checkClasses(problem);
  fail(
    'the stages take no condition on rows',
    'use `wavesieve solve` or `wavesieve count`',
    'filter the rows of the last stage',
  );
}

/** The stages before the join work class by class, on quartets of a power law. */
export function checkClasses(problem: Problem): Problem {
  if (hasClassKinds(problem) && !problem.detuning) return problem;
  fail(
    `classes, halves and deficiency points are for the exact quartets of a power law${planeOnly(problem)}`,
    'use `wavesieve solve` or `wavesieve count`',
  );
}
