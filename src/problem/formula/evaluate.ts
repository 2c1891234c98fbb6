// A formula or a condition as a function of the mode, with as many digits as its answer needs.

import type { Decimal } from 'decimal.js';
import { fail } from '../../errors.js';
import type { Metric } from '../../math/row.js';
import { remember } from '../../once.js';
import { decimalsWith, FIRST_DIGITS, MOST_DIGITS } from './decimals.js';
import { DOUBLES } from './doubles.js';
import { type Bounds, type Enclosure, type Enclosures, isObstacle, OBSTACLES, type Obstacle } from './enclosures.js';
import { type Arithmetic, type Comparison, call, type Expression, isComparison, variablesOf } from './expression.js';
import { parseCondition } from './parse.js';

/** A function of the indices of one mode, or of all modes in a rectangle. */
type Compiled<T, Result> = (m: Bounds<T>, n: Bounds<T>) => Result;

/** The same in m and n alone: k = (m, n·Lx/Ly). Even powers of k are taken from k², so that they stay exact. */
function inIndices(expression: Expression, metric: Metric): Expression {
  const whole = (value: number): Expression => ({ number: String(value) });
  const [m, n]: Expression[] = [{ variable: 'm' }, { variable: 'n' }];
  const scaled = (x: Expression, norm: number) => (norm === 1 ? x : call('*', whole(norm), x));
  const norm = call('+', scaled(call('^', m, whole(2)), metric.normM), scaled(call('^', n, whole(2)), metric.normN));
  const k2 = metric.normM === 1 ? norm : call('/', norm, whole(metric.normM));
  if ('number' in expression) return expression;
  if ('variable' in expression) {
    const stretch = call('sqrt', call('/', whole(metric.normN), whole(metric.normM)));
    const ky = metric.normM === metric.normN ? n : call('*', n, stretch);
    return { m, n, kx: m, ky, k: call('sqrt', k2) }[expression.variable];
  }
  const [base, exponent] = expression.operands;
  const isPowerOfK = expression.operator === '^' && 'variable' in base && base.variable === 'k';
  if (isPowerOfK && 'number' in exponent && /^\d{0,9}[02468]$/.test(exponent.number))
    return call('^', k2, whole(Number(exponent.number) / 2));
  return call(expression.operator, ...expression.operands.map((operand) => inIndices(operand, metric)));
}

function compileNumber<T>(expression: Expression, enclosures: Enclosures<T>): Compiled<T, Enclosure<T>> {
  if ('variable' in expression) return expression.variable === 'm' ? (m) => m : (_, n) => n;
  if ('number' in expression) {
    const value = enclosures.number(expression.number);
    return () => value;
  }
  const apply = enclosures.operators[expression.operator as Arithmetic];
  const [first, second] = expression.operands.map((operand) => compileNumber(operand, enclosures));
  const evaluate: Compiled<T, Enclosure<T>> = (m, n) => {
    const a = first(m, n);
    if (isObstacle(a)) return a;
    const b = second ? second(m, n) : a;
    return isObstacle(b) ? b : apply(a, b);
  };
  if (variablesOf(expression).length > 0) return evaluate;
  let constant: Enclosure<T> | undefined;
  return (m, n) => (constant ??= evaluate(m, n));
}

/** Whether each comparison holds where a − b is negative, 0 and positive. */
const TRUTHS: Record<Comparison, readonly boolean[]> = {
  '<': [true, false, false],
  '<=': [true, true, false],
  '==': [false, true, false],
  '!=': [true, false, true],
  '>=': [false, true, true],
  '>': [false, false, true],
};

function compileTruth<T>(expression: Expression, enclosures: Enclosures<T>): Compiled<T, boolean | Obstacle> {
  const { operator, operands } = expression as Extract<Expression, { operator: unknown }>;
  if (isComparison(operator)) {
    const [first, second] = operands.map((operand) => compileNumber(operand, enclosures));
    const truths = TRUTHS[operator];
    return (m, n) => {
      const a = first(m, n);
      const b = second(m, n);
      if (isObstacle(a) || isObstacle(b)) return isObstacle(a) ? a : (b as Obstacle);
      const [least, most] = enclosures.order(a, b);
      const truth = truths[least + 1];
      return truth === truths[most + 1] && (most - least < 2 || truth === truths[1]) ? truth : OBSTACLES.digits;
    };
  }
  const [first, second] = operands.map((operand) => compileTruth(operand, enclosures));
  // One side that is false decides `and`, and one that is true decides `or`, even if the other has no value.
  const decisive = operator === 'or';
  return (m, n) => {
    const a = first(m, n);
    if (operator === 'not') return isObstacle(a) ? a : !a;
    if (a === decisive) return a;
    const b = second(m, n);
    return b === decisive || !isObstacle(a) ? b : a;
  };
}

export interface Evaluator<Rough, Precise> {
  /** In doubles, for all modes in a rectangle. */
  rough: Compiled<number, Rough>;
  precise(m: number, n: number, digits: number): Precise;
}

function precisely<Result>(compile: (decimals: Enclosures<Decimal>) => Compiled<Decimal, Result>) {
  const compiled = new Map<number, Compiled<Decimal, Result>>();
  return (m: number, n: number, digits: number) => {
    const decimals = decimalsWith(digits);
    return remember(compiled, digits, () => compile(decimals))(decimals.number(String(m)), decimals.number(String(n)));
  };
}

export function evaluatorOf(formula: Expression, metric: Metric): Evaluator<Enclosure<number>, Enclosure<Decimal>> {
  const expression = inIndices(formula, metric);
  return {
    rough: compileNumber(expression, DOUBLES),
    precise: precisely((decimals) => compileNumber(expression, decimals)),
  };
}

/** The value of a formula without variables, to the last place, or NaN if it has none. */
export function constantOf(formula: Expression): number {
  const { precise } = evaluatorOf(formula, { normM: 1, normN: 1 });
  for (const digits of [FIRST_DIGITS, MOST_DIGITS]) {
    const bounds = precise(0, 0, digits);
    if (isObstacle(bounds)) continue;
    if (bounds[0].toNumber() === bounds[1].toNumber() || digits === MOST_DIGITS) return bounds[0].toNumber() + 0;
  }
  return Number.NaN;
}

export interface Condition {
  holds(m: number, n: number): boolean;
  /** Whether it holds throughout a rectangle, or nowhere in it. Undefined if that is not clear. */
  holdsIn(m: Bounds<number>, n: Bounds<number>): boolean | undefined;
}

/** All of some conditions. */
export function conditionOf(texts: readonly string[], metric: Metric): Condition {
  const all = texts.map((text) => parseCondition(text)).reduce((first, second) => call('and', first, second));
  const expression = inIndices(all, metric);
  const rough = compileTruth(expression, DOUBLES);
  const precise = precisely((decimals) => compileTruth(expression, decimals));
  function holdsPrecisely(m: number, n: number): boolean {
    const first = precise(m, n, FIRST_DIGITS);
    const truth = isObstacle(first) ? precise(m, n, MOST_DIGITS) : first;
    if (!isObstacle(truth)) return truth;
    const remedy = 'rule that mode out first, as in "m != 0 and …"';
    fail(`the condition has no value at the mode (${m}, ${n}), as ${truth}`, ...hintsFor(truth, texts.join()), remedy);
  }
  const holdsIn: Condition['holdsIn'] = (m, n) => {
    const truth = rough(m, n);
    return isObstacle(truth) ? undefined : truth;
  };
  return { holdsIn, holds: (m, n) => holdsIn([m, m], [n, n]) ?? holdsPrecisely(m, n) };
}

/** A remedy for the commonest division by 0. */
export function hintsFor(obstacle: Obstacle, text: string): string[] {
  return obstacle === OBSTACLES.division && /atan\(/.test(text) ? ['write atan(y/x) as atan2(y, x)'] : [];
}
