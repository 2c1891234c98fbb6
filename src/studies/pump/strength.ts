// How strong a pump is: as its energy, and on water as its steepness.

import { fail, type Warn } from '../../errors.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { toNumber } from '../../math/big-integers.js';
import { formOf } from '../../math/mode-form.js';
import type { Mode } from '../../math/modes.js';
import { roundReal } from '../../math/rounding.js';
import { surfaceOf } from '../../problem/laws/couplings.js';
import type { Problem } from '../../problem/problem.js';
import { isQuartets } from '../../problem/process.js';
import { parseNonNegative } from '../../problem/quantities.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import type { Pairing } from './instability.js';

export interface StrengthOptions {
  /** The pump's mean energy for unit area or volume, and unit density. */
  energy?: number | string;
  /** On water, its wave number times its peak elevation. */
  steepness?: number | string;
}

/** Weakly nonlinear theory holds up to about this steepness in deep water, or this ratio of G to the pump's frequency. */
const MOST_NONLINEARITY = 0.3;

export interface Scale {
  /** The energy is this times |a|². */
  readonly frequency: number;
  /** The energy that was given, if one was. */
  readonly energy?: number;
  /** On water: the steepness at an energy, and the most for which the theory holds. */
  readonly water?: { steepnessAt(energy: number): number; readonly mostSteepness: number };
}

export function scaleOf(problem: Problem, pump: Mode, { energy, steepness }: StrengthOptions): Scale {
  const [form, waveNumbers, surface] = [formOf(problem), waveNumbersOf(problem), surfaceOf(problem)];
  const frequency = Math.abs(frequenciesOf(problem).value(...pump));
  if (frequency === 0)
    fail(
      `the pump ${form.spell(...pump)} has the frequency 0, so its energy does not tell its amplitude`,
      'choose a wave',
    );
  if (energy !== undefined && steepness !== undefined)
    fail('--energy and --steepness are two measures of one strength', 'give one of them');
  if (steepness !== undefined && !surface)
    fail(
      '--steepness is for waves on water, which are gravity, capillary or water in the plane',
      'give the strength of the pump with --energy',
    );
  const read = (given: number | string, option: string) => {
    const value = toNumber(parseNonNegative(given, option));
    return value < 1e100 ? value : fail(`${option} ${given} is too large`, 'use other units');
  };
  const given = energy === undefined ? undefined : read(energy, '--energy');
  if (!surface) return { frequency, energy: given };

  // A wave of the peak elevation A that is S travelling waves has the energy (g + sigma·k²)·A²/(2S).
  const k = waveNumbers.lengthAt(waveNumbers.normOf(...pump));
  const energyAtOne = (surface.g + surface.sigma * k * k) / (2 * form.wavesIn(...pump) * k * k);
  // In shallow water a triad needs A far below the depth, and a quartet a small Ursell number.
  const shallowness = Math.tanh(k * surface.depth) ** (isQuartets(problem) ? 3 : 1);
  return {
    frequency,
    energy: steepness === undefined ? given : energyAtOne * read(steepness, '--steepness') ** 2,
    water: {
      steepnessAt: (some) => Math.sqrt(some / energyAtOne),
      mostSteepness: Number((MOST_NONLINEARITY * shallowness).toPrecision(2)),
    },
  };
}

/** An energy of the pump in words. */
export function describeEnergy({ water }: Scale, energy: number): string {
  const short = (value: number) => Number(value.toPrecision(6));
  return `the energy ${short(energy)}${water ? `, a steepness of ${short(water.steepnessAt(energy))}` : ''}`;
}

/** Whether weakly nonlinear theory fails at an energy. Off water, that is judged by a pair of daughters. */
export function isTooStrong({ water, frequency }: Scale, energy: number, pairing?: Pairing): boolean {
  if (water) return roundReal(water.steepnessAt(energy)) > water.mostSteepness;
  const x = energy / frequency;
  return (
    pairing !== undefined &&
    Math.abs(pairing.coupling) * (pairing.isQuartet ? x : Math.sqrt(x)) > MOST_NONLINEARITY * frequency
  );
}

/** `subject` is what is too strong, with its verb. */
export function warnOfStrength({ water }: Scale, subject: string, warn?: Warn): void {
  const bound = water
    ? `a steepness of about ${water.mostSteepness} here`
    : `a rate of exchange of ${MOST_NONLINEARITY} times the pump's frequency`;
  warn?.(`${subject} too steep for weakly nonlinear theory, which holds up to ${bound}`, 'take those figures as rough');
}
