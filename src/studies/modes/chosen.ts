// Some modes of a domain, as options choose them: the start of a cascade, or those whose sums are wanted.

import { fail, type Warn } from '../../errors.js';
import { isBreathDue } from '../../flow/breath.js';
import { grown } from '../../math/integers.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, packMode } from '../../math/modes.js';
import { mostListedModes } from '../../plan/budget.js';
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
import type { Ring } from '../../problem/options/ring.js';
import type { Problem } from '../../problem/problem.js';
import { formatCount } from '../../problem/quantities.js';

/** The modes of the domain that meet all of these. */
export interface Choice {
  readonly ring: Ring;
  /** Those of the ring too. */
  readonly conditions: readonly string[];
  readonly listed?: Iterable<GivenMode>;
  /** For messages: the option of the list, and what one mode and all of them are called. */
  readonly words: { readonly option: string; readonly mode: string; readonly set: string };
}

function* listedModes(problem: Problem, { listed: all = [], words }: Choice, warn?: Warn): Generator<Mode> {
  const form = formOf(problem);
  const read = modeReader(expectationIn(problem), () =>
    warn?.(`what follows m and n in the modes of ${words.option} is not used`, 'give two numbers for each'),
  );
  for (const given of all) {
    const listed = read(given);
    const modes = innerModesOf(listed, problem) ?? [];
    const inside = modes.filter((mode) => hasMode(problem, ...mode));
    if (inside.length === 0 && !modes.some((mode) => form.isZero(...mode)))
      fail(`the ${words.mode} ${spellListed(listed)} is not in the domain`, 'remove it', 'use a larger domain');
    yield* inside;
  }
}

/** Only the part of the domain within the ring and the conditions is walked, so the domain may be large. */
async function modesWithin(problem: Problem, { ring, conditions }: Choice, resources: Resources): Promise<ModeIndex> {
  const isAll = problem.list || (ring.maxNorm >= problem.maxNorm && conditions.length === 0);
  const part = isAll ? problem : withinRing(problem, ring, conditions);
  return new ModeIndex(await withModes(part, resources));
}

export async function eachChosenMode(
  problem: Problem,
  choice: Choice,
  resources: Resources,
  visit: (m: number, n: number) => void,
): Promise<void> {
  const { ring, conditions, listed } = choice;
  const condition = conditions.length > 0 ? conditionOf(conditions, problem) : undefined;
  const pause = pauser(resources.signal);
  const index = listed ? undefined : await modesWithin(problem, choice, resources);
  let [isEmpty, done] = [true, 0];
  const report = () =>
    index && resources.onProgress?.({ stage: 'start', done, total: index.count * index.fold, unit: 'modes' });
  for (const mode of index?.modes() ?? listedModes(problem, choice, resources.onWarning)) {
    if (isBreathDue()) await pause(report);
    done++;
    const norm = formOf(problem).normOf(mode[0], mode[1]);
    if ((ring.isHollow && norm <= ring.innerNorm) || norm > ring.maxNorm || condition?.holds(...mode) === false)
      continue;
    isEmpty = false;
    visit(...mode);
  }
  if (isEmpty) fail(`${choice.words.set} has no mode of the domain`, 'widen it');
}

/** The same modes, packed. One that is listed twice comes twice. */
export async function chosenModesOf(problem: Problem, choice: Choice, resources: Resources): Promise<Float64Array> {
  const most = mostListedModes(resources, problem);
  let [packed, count] = [new Float64Array(1024), 0];
  await eachChosenMode(problem, choice, resources, (m, n) => {
    if (count === packed.length) packed = grown(packed);
    packed[count++] = packMode(m, n);
    if (count > most)
      fail(
        `${choice.words.set} has over ${formatCount(most)} modes, more than can be held`,
        'use a smaller one',
        'raise --memory',
      );
  });
  return packed.subarray(0, count);
}
