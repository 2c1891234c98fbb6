// How streams, stores and shards spell their problem. Nothing else knows these released spellings.

import { crc32 } from 'node:zlib';
import { MAX_NORM } from '../config.js';
import { fail } from '../errors.js';
import { DIRECTIONS } from '../math/axes.js';
import { isSquare, sharedArray } from '../math/integers.js';
import { INDICES } from '../math/mode-form.js';
import { KINDS, SHAPES } from '../math/row.js';
import { spell } from './formula/expression.js';
import { parseCondition, parseFormula } from './formula/parse.js';
import { type Dispersion, spellPower } from './laws/dispersion.js';
import { lawNamed } from './laws/named-laws.js';
import { parseBranches, spellBranches } from './options/branches.js';
import {
  aspectOf,
  cornerNormOf,
  defined,
  describeCoupling,
  describeDetuning,
  isSquareTorus,
  type Problem,
  type RowCondition,
} from './problem.js';
import { isQuartets, isTriads, nounOf, parseWaves } from './process.js';
import { reachesOf } from './reaches.js';

const LATEST_VERSION = 5;
/** The snapshots and the shards of a study have at least this version, as no older one has any. */
export const STUDY_VERSION = 4;
/** Whatever depends on a formula over a row has this one, and so have walls and unconserved indices. */
export const FORMULA_VERSION = 5;

// The fields that a record has just as its problem does. Their order is part of the formats, as checksums cover it.
const BOUNDS = ['maxM', 'maxN', 'minNorm', 'maxNorm', 'normM', 'normN'] as const;
const LATER = ['where', 'zeroMode', 'kinds', 'shapes', 'detuning', 'umklapp', 'maxP', 'normP'] as const;
const LAST = ['longWeights', 'rowCondition', 'walls', 'unconserved'] as const;
const SHARED = [...BOUNDS, ...LATER, ...LAST] as const;

export interface ProblemRecord extends Pick<Problem, (typeof SHARED)[number]> {
  /** Both are 1 beside a formula, which may also be the name of a rational law, or `table`. */
  readonly exponent: number;
  readonly root: number;
  readonly formula?: string;
  /** The size and the checksum of a list of modes. */
  readonly listed?: string;
  /** Absent for 2:2, 3 for 2:1, and otherwise the two sides. */
  readonly waves?: 3 | `${number}:${number}`;
  /** As --branches takes them. */
  readonly branches?: string;
  /** The checksum of the frequencies of a table. */
  readonly frequencies?: string;
}

function formulaInRecord(dispersion: Dispersion): string | undefined {
  if (dispersion.type === 'power') return undefined;
  if (dispersion.type === 'table') return 'table';
  return dispersion.type === 'formula' ? dispersion.text : dispersion.name;
}

function dispersionOf({ exponent, root, formula, frequencies }: ProblemRecord): Dispersion {
  if (formula === undefined) return { type: 'power', exponent, root };
  if (formula === 'table') return { type: 'table', checksum: frequencies };
  return lawNamed(formula) ? { type: 'rational', name: formula } : { type: 'formula', text: formula };
}

function pick<Source, Name extends keyof Source>(source: Source, names: readonly Name[]): Pick<Source, Name> {
  return Object.fromEntries(names.map((name) => [name, source[name]])) as Pick<Source, Name>;
}

export function recordOf(problem: Problem): ProblemRecord {
  const { list, dispersion, process } = problem;
  return defined({
    ...pick(problem, BOUNDS),
    ...(dispersion.type === 'power' ? pick(dispersion, ['exponent', 'root']) : { exponent: 1, root: 1 }),
    listed: list && `${list.length} modes, checksum ${crc32(list).toString(16)}`,
    formula: formulaInRecord(dispersion),
    waves: isQuartets(problem) ? undefined : isTriads(problem) ? 3 : `${process.left}:${process.right}`,
    ...pick(problem, LATER),
    branches: problem.branches && spellBranches(problem.branches),
    frequencies: dispersion.type === 'table' ? dispersion.checksum : undefined,
    ...pick(problem, LAST),
  });
}

/** The problem of a record, but for its list and the numbers that came with that. */
export function fromRecord(record: ProblemRecord): Problem {
  return defined({
    ...pick(record, SHARED),
    branches: record.branches === undefined ? undefined : parseBranches(record.branches),
    dispersion: dispersionOf(record),
    process: parseWaves(record.waves ?? 4),
    coupling: record.rowCondition?.coupling,
  });
}

function describeRowCondition({ text, coupling, checksum }: RowCondition): string {
  const columns = checksum ? ` with columns of checksum ${checksum}` : '';
  return `rows where ${text}${columns}${coupling ? ` for the coupling ${describeCoupling(coupling)}` : ''}`;
}

/**
 * A problem in words, but for its kinds and its detuning, so that two with the same halves have the same words. Unless
 * they are wanted as typed, formulas are written out anew, which makes k**3 and k^3 one problem.
 */
export function describe(record: ProblemRecord, asTyped = false): string {
  const { minNorm, maxNorm, listed, formula, where, zeroMode, branches, frequencies, walls, unconserved } = record;
  const problem = fromRecord(record);
  const bounded = minNorm > 1 || maxNorm < cornerNormOf(problem);
  const law =
    problem.dispersion.type === 'formula' && !asTyped ? spell(parseFormula(problem.dispersion.text)) : formula;
  return [
    listed ? `a list of ${listed}${record.normP ? ' in space' : ''}` : `size ${reachesOf(record).join('x')}`,
    ...(branches === undefined ? [] : [`branches ${branches}`]),
    ...(bounded && !listed ? [`norms ${minNorm} to ${maxNorm}`] : []),
    ...(where === undefined ? [] : [`where ${asTyped ? where : spell(parseCondition(where))}`]),
    ...(zeroMode ? ['with the zero mode'] : []),
    ...(isSquareTorus(problem) ? [] : [`aspect ${aspectOf(problem)}${walls ? ' with the mirror images' : ''}`]),
    `dispersion ${law ?? spellPower(record)}${frequencies ? ` with checksum ${frequencies}` : ''}`,
    ...(isQuartets(problem) ? [] : [isTriads(problem) ? nounOf(problem) : `${record.waves} ${nounOf(problem)}`]),
    ...(record.umklapp ? [`Umklapp on ${record.umklapp.join('x')}`] : []),
    ...(walls ? [`walls ${walls.map((axis) => DIRECTIONS[axis]).join('')}`] : []),
    ...(unconserved ? [`unconserved ${unconserved.map((axis) => INDICES[axis]).join(' and ')}`] : []),
    ...(record.rowCondition ? [describeRowCondition(record.rowCondition)] : []),
  ].join(', ');
}

/** The same with all that decides which rows it has. */
export function describeRows(record: ProblemRecord, asTyped = false): string {
  const limit = record.detuning ? `; ${describeDetuning(record.detuning)}` : '';
  return `${describe(record, asTyped)}${limit}; kinds ${record.kinds}; shapes ${record.shapes}`;
}

/** The oldest version that can spell a problem. */
export function versionOf(record: ProblemRecord): number {
  const { formula, waves, where, zeroMode, detuning, normM, normN, umklapp } = record;
  if (record.rowCondition || record.walls || record.unconserved || umklapp?.includes(0)) return FORMULA_VERSION;
  if ((record.normP ?? record.branches ?? record.longWeights) !== undefined || formula === 'table') return 4;
  if (umklapp || typeof waves === 'string' || /\b(sign|floor)\(/.test(`${formula} ${where}`)) return 3;
  const isPlain = (formula ?? waves ?? where ?? zeroMode ?? detuning) === undefined;
  return isPlain && isSquare(normM) && isSquare(normN) ? 1 : 2;
}

/** A new version is never written for a problem that an older one can spell. */
export function checkVersion(version: unknown, source: string, record?: ProblemRecord): void {
  if (record && typeof version === 'number' && version >= 3 && version <= LATEST_VERSION && versionOf(record) < version)
    fail(`${source} is damaged, as its problem does not have format version ${version}`, 'make it again');
  if (version === 1 || version === 2 || version === 3 || version === 4 || version === LATEST_VERSION) return;
  fail(
    `${source} has format version ${version}, but this release reads versions 1 to ${LATEST_VERSION}`,
    'it is damaged',
    'needs a newer wavesieve',
  );
}

function refuseHeader(source: string): never {
  fail(`${source} has a damaged header`, 'a filter must pass every line with "wavesieve" unchanged');
}

/** A header may have passed through a user's filter. */
export function checkRecord(given: unknown, source: string): ProblemRecord {
  const record = Object(given) as ProblemRecord;
  const { maxM, maxN, minNorm, maxNorm, normM, normN, exponent, root } = record;
  const { kinds, shapes, listed, formula, where, detuning, umklapp } = record;
  const { maxP = 0, normP = 1, branches, frequencies, longWeights = [] } = record;
  const leastNorm = (record.normP ?? branches) === undefined ? 1 : 0;
  const isSubset = (names: unknown, all: readonly unknown[]) =>
    Array.isArray(names) && names.every((name) => all.includes(name));
  const isSound =
    [maxM, maxN, maxP, maxNorm, minNorm, normM, normN, normP, root, exponent].every(Number.isSafeInteger) &&
    Math.min(maxM, maxN, maxP, maxNorm, minNorm - leastNorm) >= 0 &&
    Math.min(normM, normN, normP, root, Math.abs(exponent)) >= 1 &&
    Math.max(maxNorm, normM * maxM * maxM, normN * maxN * maxN) <= MAX_NORM &&
    (umklapp === undefined ||
      (Array.isArray(umklapp) && umklapp.length === reachesOf(record).length && umklapp.every(Number.isSafeInteger))) &&
    [record.walls, record.unconserved].every((axes = []) => isSubset(axes, [...reachesOf(record).keys()])) &&
    Array.isArray(longWeights) &&
    isSubset(kinds, KINDS) &&
    isSubset(shapes, SHAPES) &&
    (record.rowCondition === undefined || typeof record.rowCondition?.text === 'string') &&
    [listed, formula, where, detuning?.limit, branches, frequencies, ...longWeights].every(
      (text) => typeof (text ?? '') === 'string',
    );
  return isSound ? record : refuseHeader(source);
}

/** The problem of a record and of the list that came with it. */
export function problemOf(given: unknown, list: Float64Array | undefined, source: string): Problem {
  const record = checkRecord(given, source);
  const problem = { ...fromRecord(record), ...(list && { list }) };
  return record.listed === recordOf(problem).listed ? problem : refuseHeader(source);
}

/** The bytes of a list as doubles that threads can share. */
export function listOf(parts: readonly Uint8Array[]): Float64Array {
  const bytes = parts.reduce((sum, part) => sum + part.length, 0);
  const list = sharedArray(Uint8Array, 8 * Math.ceil(bytes / 8));
  for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) list.set(parts[i], at);
  return new Float64Array(list.buffer);
}
