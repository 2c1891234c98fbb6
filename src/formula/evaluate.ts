import type { Decimal } from 'decimal.js';
import { fail } from '../errors.js';
import type { Metric } from '../math/quartet.js';
import { DECIMALS } from './decimals.js';
import { type Arithmetic, compile, type Expression, valuesOf } from './expression.js';
import { INTERVALS, type Interval } from './intervals.js';
import { parseCondition } from './parse.js';

/** An expression as functions of the mode. */
export interface Evaluator {
  /** Bounds that hold for every mode in a rectangle. */
  bounds(m: Interval, n: Interval): Interval;
  precise(m: number, n: number): Decimal;
}

export function evaluatorOf(expression: Expression, metric: Metric): Evaluator {
  const over = <T>(arithmetic: Arithmetic<T>) => {
    const [evaluate, valuesAt] = [compile(expression, arithmetic), valuesOf(metric, arithmetic)];
    return (m: T, n: T) => evaluate(valuesAt(m, n));
  };
  const precise = over(DECIMALS);
  return {
    bounds: over(INTERVALS),
    precise: (m, n) => precise(DECIMALS.number(String(m)), DECIMALS.number(String(n))),
  };
}

export interface Condition {
  holds(m: number, n: number): boolean;
  /** Whether it holds throughout a rectangle, or nowhere in it. Undefined if that is not clear. */
  holdsIn(m: Interval, n: Interval): boolean | undefined;
}

/** All of some conditions. */
export function conditionOf(texts: readonly string[], metric: Metric): Condition {
  const all = texts.map(parseCondition).reduce((first, second) => ({ operator: 'and', operands: [first, second] }));
  const { bounds, precise } = evaluatorOf(all, metric);
  const holdsIn = (m: Interval, n: Interval) => {
    const [low, high] = bounds(m, n);
    return low === high ? low === 1 : undefined;
  };
  function holdsPrecisely(m: number, n: number): boolean {
    const truth = precise(m, n);
    return truth.isNaN()
      ? fail(`--where has no value at the mode (${m}, ${n}); rule that mode out first, as in "m != 0 and …"`)
      : truth.eq(1);
  }
  return { holdsIn, holds: (m, n) => holdsIn([m, m], [n, n]) ?? holdsPrecisely(m, n) };
}
