// What streams, stores and shards say about their problem.

import { MAX_NORM } from '../config.js';
import { fail } from '../errors.js';
import { isSquare } from '../math/integers.js';
import { KINDS, type Kind, SHAPES, type Shape } from '../math/row.js';
import { type Detuning, defined, type Identity, identityOf, type Physics, type Problem } from './problem.js';

const LATEST_VERSION = 3;

export interface ProblemRecord extends Identity {
  readonly kinds: readonly Kind[];
  readonly shapes: readonly Shape[];
  readonly detuning?: Detuning;
}

export function recordOf(problem: Problem): ProblemRecord {
  return defined({ ...identityOf(problem), kinds: problem.kinds, shapes: problem.shapes, detuning: problem.detuning });
}

/** The oldest version that can spell a problem. */
export function versionOf({ formula, waves, where, zeroMode, detuning, normM, normN }: Physics): number {
  if (/\b(sign|floor)\(/.test(`${formula} ${where}`)) return 3;
  const isPlain = (formula ?? waves ?? where ?? zeroMode ?? detuning) === undefined;
  return isPlain && isSquare(normM) && isSquare(normN) ? 1 : 2;
}

export function checkVersion(version: unknown, source: string): void {
  if (version === 1 || version === 2 || version === LATEST_VERSION) return;
  fail(
    `${source} has format version ${version}, but this release reads versions 1 to ${LATEST_VERSION}; it is damaged, or needs a newer wavesieve`,
  );
}

function refuseHeader(source: string): never {
  fail(`${source} has a damaged header; a filter must pass every line with "wavesieve" unchanged`);
}

/** A header may have passed through a user's filter. */
export function checkRecord(given: unknown, source: string): ProblemRecord {
  const record = Object(given) as ProblemRecord;
  const { maxM, maxN, minNorm, maxNorm, normM, normN, exponent, root } = record;
  const { kinds, shapes, listed, formula, where, detuning } = record;
  const isSubset = (names: unknown, all: readonly string[]) =>
    Array.isArray(names) && names.every((name) => all.includes(name));
  const isSound =
    [maxM, maxN, maxNorm, minNorm, normM, normN, root, exponent].every(Number.isSafeInteger) &&
    Math.min(maxM, maxN, maxNorm, minNorm - 1, normM - 1, normN - 1, root - 1, Math.abs(exponent) - 1) >= 0 &&
    Math.max(maxNorm, normM * maxM * maxM, normN * maxN * maxN) <= MAX_NORM &&
    isSubset(kinds, KINDS) &&
    isSubset(shapes, SHAPES) &&
    [listed, formula, where, detuning?.limit].every((text) => typeof (text ?? '') === 'string');
  return isSound ? record : refuseHeader(source);
}

/** The problem of a record and of the list that came with it. */
export function problemOf(given: unknown, list: Float64Array | undefined, source: string): Problem {
  const record = recordOf(checkRecord(given, source));
  const { listed } = given as ProblemRecord;
  const problem = { ...record, ...(list && { list }) };
  return listed === identityOf(problem).listed ? problem : refuseHeader(source);
}

/** The bytes of a list as doubles that threads can share. */
export function listOf(parts: readonly Uint8Array[]): Float64Array {
  const bytes = parts.reduce((sum, part) => sum + part.length, 0);
  const list = new Uint8Array(new SharedArrayBuffer(8 * Math.ceil(bytes / 8)));
  for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) list.set(parts[i], at);
  return new Float64Array(list.buffer);
}
