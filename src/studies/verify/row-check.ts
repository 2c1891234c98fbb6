// What one row of a user's list is: its kind, or why it is no row of the problem.

import { MAX_NORM } from '../../config.js';
import { fail } from '../../errors.js';
import { rowConditionOf } from '../../evaluation/row-condition.js';
import type { Integer } from '../../formats/tables/numbers.js';
import { Detuner } from '../../frequency/detuner.js';
import { bigAbs } from '../../math/big-integers.js';
import { EXACT, NEAR } from '../../math/labels.js';
import { formOf, isPlanar, type ModeForm } from '../../math/mode-form.js';
import { type Flaw, flawOf, judge } from '../../math/resonance.js';
import { KINDS, type Kind, shapeOf } from '../../math/row.js';
import { hasMode } from '../../problem/domain/domains.js';
import { conditionOf } from '../../problem/formula/evaluate.js';
import { hasDegrees, needsWholeNorm, powerOf, rationalLawOf } from '../../problem/laws/dispersion.js';
import { isProperTriad } from '../../problem/laws/selection.js';
import { refuseIndex } from '../../problem/options/cuts.js';
import { parseLimit } from '../../problem/options/limits.js';
import {
  describeDetuning,
  hasClassKinds,
  hasOwnSearches,
  modeConditionOf,
  type Physics,
  type Problem,
} from '../../problem/problem.js';
import { withoutWholeNorm } from '../../problem/wave-numbers.js';

export type Fault = Flaw | 'domain' | 'kind' | 'condition';

/** The two integers of each mode of a row of columns, unless one of them cannot be held or is on no branch. */
export function innerRowOf(values: readonly Integer[], form: ModeForm): readonly Integer[] | undefined {
  if (form.isPlanar) return values;
  const [columns, inner] = [values.map(Number), [] as number[]];
  for (let at = 0; at < columns.length; at += form.columns.length) {
    const mode = form.join(columns, at);
    if (!mode) return undefined;
    inner.push(...mode);
  }
  return inner;
}

/** It is given the columns of a row. */
export function rowChecker(physics: Physics, problem?: Problem): (values: readonly Integer[]) => Kind | Fault {
  const condition = problem ? undefined : modeConditionOf(physics);
  const [detuner, form] = [new Detuner(physics), formOf(physics)];
  const limit = physics.detuning && detuner.limitOf(physics.detuning);

  /** For the rows that pass the largest norm only because the sides have many digits. */
  let checkLong: ReturnType<typeof rowChecker> | undefined;

  function isInside(values: readonly Integer[]): boolean {
    for (let at = 0; (problem || condition) && at < values.length; at += 2) {
      const [m, n] = [Number(values[at]), Number(values[at + 1])];
      if (problem ? !hasMode(problem, m, n) : !condition?.holds(m, n)) return false;
    }
    return true;
  }

  function flawIn(values: readonly Integer[]): Flaw | undefined {
    if (!hasDegrees(physics)) return flawOf(values, physics);
    const addsUp = BigInt(values[0]) + BigInt(values[2]) === BigInt(values[4]);
    return addsUp && isProperTriad(physics, values.map(Number)) ? undefined : 'momentum';
  }

  /** Rational frequencies need only big integers. A condition and the sphere's degrees are still judged in doubles. */
  function byFractions(values: readonly Integer[]): Kind | Fault {
    const exactly = rationalLawOf(physics)?.exactly;
    const needsDoubles = physics.where !== undefined || hasDegrees(physics);
    if (!exactly || (needsDoubles && values.some((value) => Math.abs(Number(value)) > MAX_NORM)))
      fail(`the row ${values} passes the largest norm for triads, a formula or a detuning, 2^48`, 'remove it');
    const parts = [0, 2, 4].map((at) => exactly(BigInt(values[at]), BigInt(values[at + 1]), physics));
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
    if (values.some((m, at) => at % 2 === 0 && form.normOf(Number(m), Number(values[at + 1])) > MAX_NORM)) {
      if (needsWholeNorm(physics) || physics.longWeights) return byFractions(values);
      checkLong ??= rowChecker(withoutWholeNorm(physics));
      return checkLong(form.isPlanar ? values : form.columnsOf(values as number[]));
    }
    const row = Int32Array.from(values as number[]);
    return detuner.signOf(row) === 0 ? 'exact' : limit?.admits(row) ? 'near' : 'frequency';
  }

  const law = hasClassKinds(physics) && { ...physics, ...powerOf(physics) };
  /** A mode that cannot be held lies outside any domain, but without one it would have to be judged. */
  function unheld(columns: readonly Integer[]): Fault {
    const isIndex = (at: number) => at % form.columns.length < form.axes.length;
    if (problem || !columns.some((value, at) => isIndex(at) && Math.abs(Number(value)) > form.mostIndex))
      return 'domain';
    refuseIndex(`the row ${columns}`, physics, 'remove it');
  }

  const rowCondition = rowConditionOf(problem ?? physics);
  function meetsRowCondition(values: readonly Integer[], kind: Kind): boolean {
    if (!rowCondition) return true;
    if (form.isPlanar && values.some((value) => Number(value) ** 2 > MAX_NORM))
      fail(`the row ${values} passes the largest index for a condition on rows, 2^24`, 'remove it');
    return rowCondition.holds(Int32Array.from(values, Number), 0, kind === 'near' ? NEAR : EXACT);
  }

  return (columns) => {
    const values = innerRowOf(columns, form);
    if (!values) return flawIn(columns) ?? unheld(columns);
    let outcome: Kind | Fault = law ? judge(law, values) : (flawIn(columns) ?? byDetuning(values));
    if (outcome === 'frequency' && limit && law) outcome = byDetuning(values);
    if (!isKind(outcome)) return outcome;
    if (!isInside(values)) return 'domain';
    const hasShape = outcome !== 'scale' || physics.shapes.includes(shapeOf(physics, values.map(Number), 0));
    if (!physics.kinds.includes(outcome) || !hasShape) return 'kind';
    return meetsRowCondition(values, outcome) ? outcome : 'condition';
  };
}

export function isKind(outcome: Kind | Fault): outcome is Kind {
  return KINDS.includes(outcome as Kind);
}

/** Why a row fails, after the words "line 7". */
export function faultExplainer(physics: Physics): (fault: Fault, values: readonly Integer[]) => string {
  const { process, detuning, dispersion, umklapp, walls = [], unconserved = [] } = physics;
  const { columns } = formOf(physics);
  const provisos = [
    umklapp && ` modulo ${umklapp.map((period) => period || '∞').join('x')}`,
    walls.length > 0 && ` for any signs of ${walls.map((axis) => columns[axis]).join(' and ')}`,
    unconserved.length > 0 && ` apart from ${unconserved.map((axis) => columns[axis]).join(' and ')}`,
  ];
  const sum = (symbol: string, from: number, length: number) =>
    Array.from({ length }, (_, i) => symbol + (from + i)).join(' + ');
  const differ = (symbol: string) =>
    `${sum(symbol, 1, process.left)} is not ${sum(symbol, 1 + process.left, process.right)}`;
  const texts: Record<Fault, string> = {
    momentum: `fails momentum: ${hasDegrees(physics) ? `${differ('m')}, or the three degrees do not couple` : differ('k')}${provisos.filter(Boolean).join(',')}`,
    frequency: `fails frequency: ${differ('ω')}${detuning ? `, even within the ${describeDetuning(detuning)}` : ''}`,
    trivial: `is trivial: ${hasOwnSearches(physics) && !physics.walls ? 'both sides have the same modes' : 'a mode is on both sides'}`,
    zero: `has ${isPlanar(physics) ? '(0, 0)' : 'k = 0'}, which is not a mode`,
    domain: 'has a mode outside the domain',
    condition: 'meets the condition on rows in none of its orders',
    kind: 'is of a kind or shape that was not asked for',
  };
  const explain = (fault: Fault, values: readonly Integer[]) =>
    fault === 'domain' && values.some((value, at) => value < 0 && walls.includes(at % columns.length))
      ? 'has a negative index between walls, where a mode is standing; leave out the sign'
      : texts[fault];
  const law = rationalLawOf(physics);
  if (!law || dispersion.type !== 'rational') return explain;
  const { holds } = conditionOf([law.modes], physics);
  const stray = `has a mode outside the domain, as ${dispersion.name} means ${law.modes}; ${law.strayAdvice}`;
  return (fault, values) =>
    fault === 'domain' && [0, 2, 4].some((at) => !holds(Number(values[at]), Number(values[at + 1])))
      ? stray
      : explain(fault, values);
}
