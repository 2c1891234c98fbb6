// The coupling of a row of standing modes. A mode of S waves gives each the amplitude a/√S. So the coupling is the sum of
// those of the waves, over all choices of signs for which momentum holds, divided by √(S1·S2·…).

import type { Kernel } from '../frequency/kernel.js';
import { formOf } from '../math/mode-form.js';
import { isObstacle } from '../problem/formula/enclosures.js';
import { call, type Expression, whole } from '../problem/formula/expression.js';
import { couplingOf } from '../problem/laws/couplings.js';
import { rationalLawOf } from '../problem/laws/dispersion.js';
import type { Physics } from '../problem/problem.js';
import { coordinatesOf, wavesOf } from '../problem/process.js';
import { signChooser } from '../problem/standing.js';
import { workOut } from './exact.js';

/** A sum below this share of its terms is worked out with more digits. Below the second, it is their rounding. */
const CANCELLED = 1e-3;
const VANISHED = 1e-85;

export function standingKernel(physics: Physics, ofWaves: Kernel): Kernel {
  const [form, waves, { walls = [] }, coupling] = [formOf(physics), wavesOf(physics), physics, couplingOf(physics)];
  const isOfLaw = !('formula' in coupling) || coupling.isOfLaw === true;
  const areSines = isOfLaw && rationalLawOf(physics)?.vanishesAtWalls === true;
  const [choose, choices] = [signChooser(physics), walls.map(() => new Uint8Array(2 ** waves))];
  const [counts, row] = [new Int32Array(walls.length), new Int32Array(coordinatesOf(physics))];
  /** For the row at hand: its terms, how many each stands for, and S1·S2·…. */
  const current = { terms: 0, copies: 1, wavesInAll: 1 };

  function findChoices(rows: Int32Array, at: number): void {
    current.terms = current.copies = current.wavesInAll = 1;
    for (let place = 0; place < waves; place++)
      current.wavesInAll *= form.wavesIn(rows[at + 2 * place], rows[at + 2 * place + 1]);
    for (let i = 0; i < walls.length; i++) {
      counts[i] = choose(walls[i], rows, at, choices[i]);
      // The second half of the choices are the mirror images of the first, to which a law gives the same terms. They differ
      // in the sign at the last place that has one, which must not be among the two that `writeTerm` exchanges.
      if (isOfLaw && choices[i][counts[i] - 1] >> 2 > 0) {
        counts[i] >>= 1;
        current.copies *= 2;
      }
      current.terms *= counts[i];
    }
  }

  /** Writes the waves of a term to `row`, and returns how often it counts, with its sign. A sine with the index 0 is no wave. */
  function writeTerm(term: number, rows: Int32Array, at: number): number {
    let sign = 1;
    let rest = term;
    for (let i = 0; i < row.length; i++) row[i] = rows[at + i];
    for (let i = 0; i < walls.length; i++) {
      const signs = choices[i][rest % counts[i]];
      rest = (rest / counts[i]) | 0;
      for (let place = 0; place < waves; place++) {
        if ((signs >> place) & 1) form.flip(walls[i], row, 2 * place);
        if (areSines) sign *= Math.sign(form.index(walls[i], row[2 * place], row[2 * place + 1]));
      }
    }
    if (rows[at] !== rows[at + 2] || rows[at + 1] !== rows[at + 3]) return sign;
    // Where k1 and k2 are one mode, as for a pump, the term with their waves exchanged is equal. One stands for both.
    return sign * (1 + Math.sign(row[0] - row[2] || row[1] - row[3]));
  }

  function sumExactly(rows: Int32Array, at: number, label: number): Expression {
    let sum = whole(0);
    for (let term = 0; term < current.terms; term++) {
      const times = writeTerm(term, rows, at);
      if (times === 0) continue;
      sum = call(times > 0 ? '+' : '-', sum, call('*', whole(Math.abs(times)), ofWaves.exactly(row, 0, label)));
    }
    return call('/', call('*', whole(current.copies), sum), call('sqrt', whole(current.wavesInAll)));
  }

  function valueAt(rows: Int32Array, at: number, label: number, isRough?: boolean): number {
    findChoices(rows, at);
    const factor = current.copies / Math.sqrt(current.wavesInAll);
    let sum = 0;
    let size = 0;
    let error = 0;
    for (let term = 0; term < current.terms; term++) {
      const weight = factor * writeTerm(term, rows, at);
      if (weight === 0) continue;
      const value = weight * ofWaves.value(row, 0, label, isRough);
      sum += value;
      size += Math.abs(value);
      error += Math.abs(weight) * ofWaves.error;
    }
    kernel.error = error + current.terms * Number.EPSILON * size;
    if (isRough || Math.abs(sum) >= CANCELLED * size) return sum;
    const precise = workOut(sumExactly(rows, at, label));
    if (isObstacle(precise)) return sum;
    kernel.error = Number.EPSILON * Math.abs(precise);
    return 'kernel' in coupling && Math.abs(precise) < VANISHED * size ? 0 : precise;
  }

  const kernel: Kernel = {
    error: 0,
    value: valueAt,
    exactly: (rows, at, label) => (valueAt(rows, at, label) === 0 ? whole(0) : sumExactly(rows, at, label)),
  };
  return kernel;
}
