// The starting set of a cascade.

import type { Warn } from '../../errors.js';
import { fail } from '../../errors.js';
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
import { narrowed, normWithin } from '../../problem/options/define.js';
import { type PhysicsOptions, spellCondition } from '../../problem/options/physics.js';
import type { Problem } from '../../problem/problem.js';

/** The modes of the domain that meet all of these that are given. */
export interface CascadeStart {
  /** fromInnerRadius < |k| ≤ fromRadius. */
  fromRadius?: number | string;
  fromInnerRadius?: number | string;
  from?: Iterable<GivenMode>;
  /** A condition, as for `where`. */
  fromWhere?: string;
}

export function checkStart({ from, fromRadius, fromInnerRadius, fromWhere }: CascadeStart): void {
  if ((from ?? fromRadius ?? fromInnerRadius ?? fromWhere) !== undefined) return;
  fail('a cascade needs a starting set', 'use --from-radius, --from-inner-radius, --from-where or --from');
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

/** Only the part of the domain within the radius and the condition is walked, so the domain may be large. */
async function modesWithin(problem: Problem, maxNorm: number, condition: string | undefined, resources: Resources) {
  if (problem.list || (maxNorm >= problem.maxNorm && !condition))
    return new ModeIndex(await withModes(problem, resources));
  const where = condition && problem.where ? `(${problem.where}) and (${condition})` : (condition ?? problem.where);
  return new ModeIndex(await withModes(narrowed({ ...problem, where }, Math.min(maxNorm, problem.maxNorm)), resources));
}

export async function eachStartingMode(
  problem: Problem,
  start: CascadeStart & PhysicsOptions & Resources,
  visit: (m: number, n: number) => void,
): Promise<void> {
  checkStart(start);
  const isHollow = Number(start.fromInnerRadius ?? 0) !== 0;
  const inner = isHollow ? normWithin(problem, start.fromInnerRadius ?? 0, '--from-inner-radius') : -1;
  const outer =
    start.fromRadius === undefined ? problem.maxNorm : normWithin(problem, start.fromRadius, '--from-radius');
  const where = start.fromWhere === undefined ? undefined : spellCondition(start, start.fromWhere, '--from-where');
  const condition = where === undefined ? undefined : conditionOf([where], problem);
  let isEmpty = true;
  const pause = pauser(start.signal);
  const index = start.from ? undefined : await modesWithin(problem, outer, where, start);
  let done = 0;
  const report = () =>
    index && start.onProgress?.({ stage: 'start', done, total: index.count * index.fold, unit: 'modes' });
  for (const mode of index?.modes() ?? listedModes(problem, start.from ?? [], start.onWarning)) {
    if (isBreathDue()) await pause(report);
    done++;
    const norm = formOf(problem).normOf(mode[0], mode[1]);
    if (norm <= inner || norm > outer || condition?.holds(...mode) === false) continue;
    isEmpty = false;
    visit(...mode);
  }
  if (isEmpty) fail('the starting set has no mode of the domain', 'widen it');
}
