// The starting set of a cascade.

import { fail, type Warn } from '../../errors.js';
import { isBreathDue } from '../../flow/breath.js';
import { formOf } from '../../math/mode-form.js';
import type { Mode } from '../../math/modes.js';
import type { Resources } from '../../plan/job.js';
import { withModes } from '../../plan/open.js';
import { pauser } from '../../plan/pauses.js';
import { hasMode } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { conditionOf } from '../../problem/formula/evaluate.js';
import { expectationIn } from '../../problem/listed/expectation.js';
import { innerModesOf, modeReader, spellListed } from '../../problem/listed/gather.js';
import type { GivenMode } from '../../problem/listed/given-modes.js';
import { withinRing } from '../../problem/options/cuts.js';
import { type ProblemOptions, readProblem } from '../../problem/options/define.js';
import { parseRing, type Ring } from '../../problem/options/ring.js';
import type { Detuning, Problem } from '../../problem/problem.js';

/** The modes of the domain that meet all of these that are given. */
export interface CascadeStart {
  /** fromInnerRadius < |k| ≤ fromRadius. */
  fromRadius?: number | string;
  fromInnerRadius?: number | string;
  from?: Iterable<GivenMode>;
  /** A condition, as for `where`. */
  fromWhere?: string;
}

/** The same, once the options have been read. */
export interface Start {
  readonly ring: Ring;
  /** Those of the ring too. */
  readonly conditions: readonly string[];
  readonly listed?: Iterable<GivenMode>;
}

/** Reads the options of a cascade. `fallback` is the detuning if none is given. */
export function defineCascade(
  options: ProblemOptions & CascadeStart & Resources,
  fallback?: Detuning,
): { problem: Problem; start: Start } {
  const { from, fromRadius, fromInnerRadius } = options;
  const { problem, conditions } = readProblem(options, fallback);
  const { fromWhere } = conditions;
  if ((from ?? fromRadius ?? fromInnerRadius ?? fromWhere) === undefined)
    fail('a cascade needs a starting set', 'use --from-radius, --from-inner-radius, --from-where or --from');
  const ring = parseRing(problem, ['--from-inner-radius', fromInnerRadius], ['--from-radius', fromRadius]);
  const all = [...ring.conditions, ...(fromWhere === undefined ? [] : [fromWhere])];
  return { problem, start: { ring, conditions: all, listed: from } };
}

function* listedModes(problem: Problem, from: Iterable<GivenMode>, warn?: Warn): Generator<Mode> {
  const form = formOf(problem);
  const read = modeReader(expectationIn(problem), () =>
    warn?.('what follows m and n in the modes of --from is not used', 'give two numbers for each'),
  );
  for (const given of from) {
    const listed = read(given);
    const modes = innerModesOf(listed, problem) ?? [];
    const inside = modes.filter((mode) => hasMode(problem, ...mode));
    if (inside.length === 0 && !modes.some((mode) => form.isZero(...mode)))
      fail(`the starting mode ${spellListed(listed)} is not in the domain`, 'remove it', 'use a larger domain');
    yield* inside;
  }
}

/** Only the part of the domain within the ring and the conditions is walked, so the domain may be large. */
async function modesWithin(problem: Problem, { ring, conditions }: Start, resources: Resources): Promise<ModeIndex> {
  const isAll = problem.list || (ring.maxNorm >= problem.maxNorm && conditions.length === 0);
  const part = isAll ? problem : withinRing(problem, ring, conditions);
  return new ModeIndex(await withModes(part, resources));
}

export async function eachStartingMode(
  problem: Problem,
  start: Start,
  resources: Resources,
  visit: (m: number, n: number) => void,
): Promise<void> {
  const { ring, conditions, listed } = start;
  const condition = conditions.length > 0 ? conditionOf(conditions, problem) : undefined;
  const pause = pauser(resources.signal);
  const index = listed ? undefined : await modesWithin(problem, start, resources);
  let [isEmpty, done] = [true, 0];
  const report = () =>
    index && resources.onProgress?.({ stage: 'start', done, total: index.count * index.fold, unit: 'modes' });
  for (const mode of index?.modes() ?? listedModes(problem, listed ?? [], resources.onWarning)) {
    if (isBreathDue()) await pause(report);
    done++;
    const norm = formOf(problem).normOf(mode[0], mode[1]);
    if ((ring.isHollow && norm <= ring.innerNorm) || norm > ring.maxNorm || condition?.holds(...mode) === false)
      continue;
    isEmpty = false;
    visit(...mode);
  }
  if (isEmpty) fail('the starting set has no mode of the domain', 'widen it');
}
