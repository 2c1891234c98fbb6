// Which pairs of daughters one strong wave excites, from what strength on, and how fast.

import { MAX_MODES } from '../../config.js';
import { fail } from '../../errors.js';
import { rowConditionOf } from '../../evaluation/row-condition.js';
import { formOf } from '../../math/mode-form.js';
import type { Mode } from '../../math/modes.js';
import type { Resources } from '../../plan/job.js';
import { withModes } from '../../plan/open.js';
import { prepare } from '../../plan/pauses.js';
import { countRanks, domainOf } from '../../problem/domain/domains.js';
import { couplingOf } from '../../problem/laws/couplings.js';
import { checkMode } from '../../problem/listed/gather.js';
import type { GivenMode } from '../../problem/listed/given-modes.js';
import { type ProblemOptions, readProblem } from '../../problem/options/define.js';
import { NO_LIMIT, type Problem } from '../../problem/problem.js';
import { isQuartets, isTriads, nounOf } from '../../problem/process.js';
import { checkInDomain } from '../../problem/question.js';
import { daughtersStartOf, eachPairOfDaughters, mostSistersOf } from './daughters.js';
import { growthRateOf, thresholdOf } from './instability.js';
import { type Pairings, pairingsOf } from './pairings.js';
import { describeEnergy, isTooStrong, type Scale, type StrengthOptions, scaleOf, warnOfStrength } from './strength.js';

export interface PumpOptions extends StrengthOptions {
  /** The rate at which the amplitude of a mode decays, as a formula such as `'2*nu*k^2'`. Default 0. */
  damping?: number | string;
}

export type PumpingOptions = ProblemOptions & PumpOptions & Resources;

/** What becomes of one pair. */
export interface Fate {
  /** The least energy of the pump at which it grows, which may be infinite. */
  threshold: number;
  /** At the pump's strength. It is 0 if the pair does not grow there, or if no strength is given. */
  growthRate: number;
}

export interface Survey {
  /** The pairs that were tried, those that grow at some strength, and those that do at the given one. */
  pairs: number;
  unstable: number;
  growing: number;
  /** The row of least threshold, and that of the fastest growth. */
  easiest?: Int32Array;
  fastest?: Int32Array;
}

export interface Pumping {
  readonly problem: Problem;
  readonly pump: Mode;
  readonly scale: Scale;
  readonly pairings: Pairings;
  /** To all digits. It lasts until the next is asked for, and so does the pairing. */
  fateOf(row: Int32Array): Fate;
  /** Shows a function every row that can grow at some strength, with its rough fate. It warns if nothing grows. */
  survey(visit: (row: Int32Array, fate: Fate) => void): Promise<Survey>;
  /** For the rows that are shown, with the best first. */
  warnIfTooStrong(rows: Iterable<Int32Array>): void;
}

async function openProblem(mode: GivenMode, options: PumpingOptions) {
  const { problem: given, formulas } = readProblem({ ...options, labelCoupling: true }, NO_LIMIT);
  if (!isTriads(given) && !isQuartets(given))
    fail(
      `a pump excites pairs of daughters, by triads or 2:2 quartets, but these are ${given.process.left}:${given.process.right} ${nounOf(given)}`,
      'use --waves 3 or 4',
    );
  couplingOf(given, 'a pump');
  if (given.detuning !== NO_LIMIT)
    options.onWarning?.(
      'a pump tries every pair of daughters, so it ignores a limit on the detuning',
      'leave that out',
      'keep some pairs with --where "abs(detuning) < 0.1"',
    );
  const pump = checkInDomain(given, checkMode(mode, given));
  const problem = await withModes({ ...given, detuning: NO_LIMIT }, options);
  const tries = countRanks(problem) * domainOf(problem).fold * mostSistersOf(problem);
  if (tries > MAX_MODES)
    fail(
      `this pump has about ${tries.toPrecision(2)} pairs of daughters, past the limit of ${MAX_MODES.toPrecision(1)}`,
      'use a smaller domain',
    );
  return { problem, pump, damping: formulas.damping };
}

export async function openPump(mode: GivenMode, options: PumpingOptions): Promise<Pumping> {
  const { problem, pump, damping } = await openProblem(mode, options);
  const [scale, pairings, condition] = [
    scaleOf(problem, pump, options),
    pairingsOf(problem, pump, damping),
    rowConditionOf(problem),
  ];
  const [{ frequency, energy }, { pairing, tune, couple }] = [scale, pairings];
  const fate: Fate = { threshold: 0, growthRate: 0 };

  function decide(row: Int32Array, isRough: boolean): Fate {
    couple(row, isRough);
    fate.threshold = frequency * thresholdOf(pairing);
    fate.growthRate = energy === undefined ? 0 : growthRateOf(pairing, energy / frequency);
    return fate;
  }

  function fateOf(row: Int32Array): Fate {
    tune(row, false);
    return decide(row, false);
  }

  function warnOfCalm({ pairs, easiest }: Survey): void {
    const [form, warn] = [formOf(problem), options.onWarning];
    if (!easiest) {
      const why =
        pairs === 0 ? 'the pump has no pair of daughters in this domain' : 'no pair of daughters has a threshold';
      warn?.(`nothing grows at any strength, as ${why}`, 'try a larger domain');
      return;
    }
    const places = [0, 2].map((at) => at + daughtersStartOf(problem));
    const daughters = places.map((at) => form.spell(easiest[at], easiest[at + 1])).join(' and ');
    const { threshold } = fateOf(easiest);
    const passed = threshold < (energy ?? 0) ? ', but at this one the pump has shifted them out of resonance' : '';
    warn?.(
      `nothing grows at this strength: the least threshold is ${describeEnergy(scale, threshold)}, for ${daughters}${passed}`,
    );
  }

  async function survey(visit: (row: Int32Array, fate: Fate) => void): Promise<Survey> {
    const seen: Survey = { pairs: 0, unstable: 0, growing: 0 };
    const best: Fate = { threshold: Number.POSITIVE_INFINITY, growthRate: 0 };
    function onRow(row: Int32Array): void {
      tune(row, true);
      if (condition?.holds(row, 0, pairing.label) === false) return;
      seen.pairs++;
      if (decide(row, true).threshold === Number.POSITIVE_INFINITY) return;
      seen.unstable++;
      if (fate.growthRate > 0) seen.growing++;
      if (fate.threshold < best.threshold) [best.threshold, seen.easiest] = [fate.threshold, row.slice()];
      if (fate.growthRate > best.growthRate) [best.growthRate, seen.fastest] = [fate.growthRate, row.slice()];
      visit(row, fate);
    }
    await prepare('daughters', eachPairOfDaughters(problem, pump, { mode: pairings.check, row: onRow }), options);
    if (!(energy === undefined ? seen.easiest : seen.fastest)) warnOfCalm(seen);
    return seen;
  }

  function warnIfTooStrong(rows: Iterable<Int32Array>): void {
    let [place, isSteep] = [0, energy !== undefined && isTooStrong(scale, energy)];
    for (const row of isSteep ? [] : rows) {
      const { threshold } = fateOf(row);
      isSteep = isTooStrong(scale, energy ?? threshold, pairing);
      place++;
      if (isSteep) break;
    }
    const thresholds = place > 1 ? `from row ${place} on, thresholds are` : 'even the least threshold is';
    if (isSteep) warnOfStrength(scale, energy === undefined ? thresholds : 'this pump is', options.onWarning);
  }

  return { problem, pump, scale, pairings, fateOf, survey, warnIfTooStrong };
}
