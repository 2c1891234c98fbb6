// What one row of a user's list is: its kind, or why it is no row of the problem.

import { MAX_NORM } from '../config.js';
import { Detuner } from '../frequency/detuner.js';
import { fail } from '../errors.js';
import { bigAbs } from '../math/big-integers.js';
import { KINDS, type Kind, normOf, shapeOf } from '../math/row.js';
import { type Flaw, flawOf, judge } from '../math/resonance.js';
import { ROSSBY, SPHERE } from '../problem/dispersion.js';
import { hasMode } from '../problem/domains.js';
import { parseLimit } from '../problem/physics.js';
import { describeDetuning, hasClassKinds, modeConditionOf, type Physics, type Problem } from '../problem/problem.js';
import { isProperTriad } from '../problem/selection.js';
import type { Integer } from '../formats/tables/reading.js';

export type Fault = Flaw | 'domain' | 'kind';

export function rowChecker(physics: Physics, problem?: Problem): (values: readonly Integer[]) => Kind | Fault {
  const condition = problem ? undefined : modeConditionOf(physics);
  const detuner = new Detuner(physics);
  const limit = physics.detuning && detuner.limitOf(physics.detuning);

  function isInside(values: readonly Integer[]): boolean {
    for (let at = 0; (problem || condition) && at < values.length; at += 2) {
      const [m, n] = [Number(values[at]), Number(values[at + 1])];
      if (problem ? !hasMode(problem, m, n) : !condition?.holds(m, n)) return false;
    }
    return true;
  }

  function flawIn(values: readonly Integer[]): Flaw | undefined {
    if (physics.formula !== SPHERE) return flawOf(values, physics.zeroMode);
    const addsUp = BigInt(values[0]) + BigInt(values[2]) === BigInt(values[4]);
    return addsUp && isProperTriad(physics, values.map(Number)) ? undefined : 'momentum';
  }

  /** Rational frequencies need only big integers. A condition and the sphere's degrees are still judged in doubles. */
  function byFractions(values: readonly Integer[]): Kind | Fault {
    const { exactly } = detuner.frequencies;
    const needsDoubles = physics.where !== undefined || physics.formula === SPHERE;
    if (!exactly || (needsDoubles && values.some((value) => Math.abs(Number(value)) > MAX_NORM)))
      fail(`the row ${values} passes the largest norm for triads, a formula or a detuning, 2^48; remove it`);
    const parts = [0, 2, 4].map((at) => exactly(BigInt(values[at]), BigInt(values[at + 1])));
    const common = parts.reduce((product, { denominator }) => product * denominator, 1n);
    const [a, b, c] = parts.map(({ numerator, denominator }) => (numerator * common) / denominator);
    if (a + b === c) return 'exact';
    if (!physics.detuning) return 'frequency';
    const { numerator, denominator } = parseLimit(physics.detuning.limit);
    const units = physics.detuning.relative ? [a, b, c] : [common];
    return units.every((unit) => bigAbs(a + b - c) * denominator <= numerator * unit) ? 'near' : 'frequency';
  }

  function byDetuning(values: readonly Integer[]): Kind | Fault {
    if (!isInside(values)) return 'domain';
    if (values.some((m, at) => at % 2 === 0 && normOf(physics, Number(m), Number(values[at + 1])) > MAX_NORM))
      return byFractions(values);
    const row = Int32Array.from(values as number[]);
    return detuner.signOf(row) === 0 ? 'exact' : limit?.admits(row) ? 'near' : 'frequency';
  }

  return (values) => {
    let outcome: Kind | Fault = hasClassKinds(physics)
      ? judge(physics, values)
      : (flawIn(values) ?? byDetuning(values));
    if (outcome === 'frequency' && limit && hasClassKinds(physics)) outcome = byDetuning(values);
    if (!isKind(outcome)) return outcome;
    if (!isInside(values)) return 'domain';
    const hasShape = outcome !== 'scale' || physics.shapes.includes(shapeOf(physics, values.map(Number), 0));
    return physics.kinds.includes(outcome) && hasShape ? outcome : 'kind';
  };
}

export function isKind(outcome: Kind | Fault): outcome is Kind {
  return KINDS.includes(outcome as Kind);
}

export function explainFault(fault: Fault, { waves, formula, detuning }: Physics, values: readonly Integer[]): string {
  const isOwnMode = (at: number) => values[at] > 0 && (formula !== SPHERE || values[at] <= values[at + 1]);
  const outside = {
    [ROSSBY]:
      'has a mode with m ≤ 0, but rossby means m > 0; negate the row, or use --dispersion "kx/k^2" --waves 3 for the whole plane',
    [SPHERE]:
      'has a mode without 0 < m ≤ n, which rossby-sphere means; give the order m before the degree n, and negate a negative m',
  }[[0, 2, 4].every(isOwnMode) ? '' : (formula ?? '')];
  const side = (symbol: string) => `${symbol}1 + ${symbol}2 is not ${symbol}3${waves === 3 ? '' : ` + ${symbol}4`}`;
  return {
    momentum: `fails momentum: ${formula === SPHERE ? `${side('m')}, or the three degrees do not couple` : side('k')}`,
    frequency: `fails frequency: ${side('ω')}${detuning ? `, even within the ${describeDetuning(detuning)}` : ''}`,
    trivial: 'is trivial: both sides have the same modes',
    zero: 'has (0, 0), which is not a mode',
    domain: outside ?? 'has a mode outside the domain',
    kind: 'is of a kind or shape that was not asked for',
  }[fault];
}
