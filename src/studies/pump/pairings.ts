// From a row with the pump to the numbers that decide whether its daughters grow.

import { MIB } from '../../config.js';
import { fail } from '../../errors.js';
import { kernelOf } from '../../evaluation/coupling.js';
import { modeValueOf } from '../../evaluation/mode-value.js';
import { Detuner } from '../../frequency/detuner.js';
import { bitLength } from '../../math/integers.js';
import { EXACT, NEAR } from '../../math/labels.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, packMode } from '../../math/modes.js';
import { roundReal } from '../../math/rounding.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import type { Problem } from '../../problem/problem.js';
import { isQuartets } from '../../problem/process.js';
import { daughtersStartOf, pumpRowOf } from './daughters.js';
import type { Pairing } from './instability.js';

// What is kept of the modes that were met lately. Between walls a mode is in up to 27 pairs.
const MODE = 0;
const FREQUENCY = 1;
const DAMPING = 2;
/** C(0, k, 0, k), or NaN until it is needed. */
const CROSS = 3;
const RECORD = 4;
const MOST_RECORDS = (4 * MIB) / (RECORD * Float64Array.BYTES_PER_ELEMENT);

/** Doubles tell a detuning above this share of the frequencies, and a coupling above so many times its error. */
const CLEAR_DETUNING = 1e-6;
const CLEAR_COUPLING = 1e3;

export interface Pairings {
  /** That of the last row, with its label. */
  readonly pairing: Pairing & { label: number };
  /** Refuses a mode that has no frequency or no damping. */
  check(m: number, n: number): void;
  /** Finds the detuning and the label. */
  tune(row: Int32Array, isRough: boolean): void;
  /** Then finds the rest. Rough numbers may have only a few digits, but are 0 just where the true ones are. */
  couple(row: Int32Array, isRough: boolean): void;
}

export function pairingsOf(problem: Problem, pump: Mode, damping = '0'): Pairings {
  const [form, kernel, detuner] = [formOf(problem), kernelOf(problem), new Detuner(problem)];
  const [frequencyOf, dampingOf] = ['omega', damping].map((formula) => modeValueOf(problem, formula));
  const [isQuartet, start, crossRow] = [isQuartets(problem), daughtersStartOf(problem), pumpRowOf(problem, pump)];
  const index = new ModeIndex(problem);
  const capacity = Math.min(MOST_RECORDS, 2 ** bitLength(index.count * index.fold));
  const records = new Float64Array(RECORD * capacity);
  const pairing = { isQuartet, coupling: 0, detuning: 0, shift: 0, damping: 0, otherDamping: 0, label: NEAR };
  const pumpFrequencies = (isQuartet ? 2 : 1) * detuner.frequencies.value(...pump);
  // As a row it is trivial, and only the label of a near row lets it have a coupling.
  const own = isQuartet ? kernel.value(crossRow, 0, NEAR) : 0;

  function refuseDamping(m: number, n: number, value: number): never {
    const mode = form.spell(m, n);
    if (Number.isNaN(value))
      fail(`--damping has no value at the mode ${mode}`, 'change it', 'leave that mode out with --where');
    fail(
      `--damping is ${roundReal(value)} at the mode ${mode}, but a rate of decay is at least 0`,
      'give it without a minus sign',
    );
  }

  function recordOf(m: number, n: number): number {
    // Slots are in the order in which the modes are walked, so neighbours never take each other's place.
    const at = RECORD * (index.slotOf(m, n) & (capacity - 1));
    if (records[at + MODE] === packMode(m, n)) return at;
    const [frequency, rate] = [frequencyOf(m, n), dampingOf(m, n)];
    records[at + FREQUENCY] = Number.isFinite(frequency) ? frequency : detuner.frequencies.value(m, n);
    records[at + DAMPING] = rate >= 0 ? rate : refuseDamping(m, n, rate);
    records[at + CROSS] = Number.NaN;
    records[at + MODE] = packMode(m, n);
    return at;
  }

  function crossOf(m: number, n: number, isRough: boolean): number {
    const at = recordOf(m, n);
    if (isRough && !Number.isNaN(records[at + CROSS])) return records[at + CROSS];
    crossRow[2] = crossRow[6] = m;
    crossRow[3] = crossRow[7] = n;
    records[at + CROSS] = kernel.value(crossRow, 0, NEAR, isRough);
    return records[at + CROSS];
  }

  function tune(row: Int32Array, isRough: boolean): void {
    const first = recordOf(row[start], row[start + 1]);
    const frequency = records[first + FREQUENCY];
    pairing.damping = records[first + DAMPING];
    const second = recordOf(row[start + 2], row[start + 3]);
    const otherFrequency = records[second + FREQUENCY];
    pairing.otherDamping = records[second + DAMPING];
    const excess = frequency + otherFrequency - pumpFrequencies;
    const isClear = isRough && Math.abs(excess) > CLEAR_DETUNING * (Math.abs(frequency) + Math.abs(otherFrequency));
    pairing.detuning = isClear ? (isQuartet ? -excess : excess) : detuner.valueOf(row);
    pairing.label = pairing.detuning === 0 ? EXACT : NEAR;
  }

  function couple(row: Int32Array, isRough: boolean): void {
    pairing.coupling = kernel.value(row, 0, pairing.label, isRough);
    if (isRough && Math.abs(pairing.coupling) < CLEAR_COUPLING * kernel.error)
      pairing.coupling = kernel.value(row, 0, pairing.label);
    if (!isQuartet) return;
    const crosses = crossOf(row[start], row[start + 1], isRough) + crossOf(row[start + 2], row[start + 3], isRough);
    pairing.shift = 2 * (own - crosses);
  }

  return { pairing, check: recordOf, tune, couple };
}
