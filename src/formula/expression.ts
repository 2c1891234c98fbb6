// A user's formula as a tree, and its evaluation in any arithmetic. The user's text is never run as code.

import type { Metric } from '../math/quartet.js';

/** The functions that a formula may call, with the number of their arguments. */
export const FUNCTIONS = {
  sqrt: 1,
  cbrt: 1,
  abs: 1,
  exp: 1,
  log: 1,
  log10: 1,
  sin: 1,
  cos: 1,
  tan: 1,
  asin: 1,
  acos: 1,
  atan: 1,
  sinh: 1,
  cosh: 1,
  tanh: 1,
  asinh: 1,
  acosh: 1,
  atanh: 1,
  atan2: 2,
  min: 2,
  max: 2,
} as const;

export type Operator =
  keyof typeof FUNCTIONS | '+' | '-' | '*' | '/' | '%' | '^' | 'negate' | '<' | '==' | 'and' | 'or' | 'not';

/** `k2` is k², which is rational where k is not. */
export type Variable = 'm' | 'n' | 'ky' | 'k2';

export type Expression =
  | { readonly number: string }
  | { readonly variable: Variable }
  | { readonly operator: Operator; readonly operands: readonly Expression[] };

/** Numbers of some kind. True and false are 1 and 0. */
export interface Arithmetic<T> {
  /** From decimal text, or `pi`. */
  number(text: string): T;
  readonly operators: Record<Operator, (a: T, b: T) => T>;
  /** Whether a condition surely has this value, so that `and` and `or` need not look further. */
  is(condition: T, value: boolean): boolean;
}

export type Values<T> = Record<Variable, T>;

export function compile<T>(expression: Expression, arithmetic: Arithmetic<T>): (values: Values<T>) => T {
  if ('variable' in expression) return (values) => values[expression.variable];
  if ('number' in expression) {
    const value = arithmetic.number(expression.number);
    return () => value;
  }
  const { operator, operands } = expression;
  const apply = arithmetic.operators[operator];
  const [first, second] = operands.map((operand) => compile(operand, arithmetic));
  const evaluate = (values: Values<T>) => {
    const a = first(values);
    if ((operator === 'and' || operator === 'or') && arithmetic.is(a, operator === 'or')) return a;
    return apply(a, second ? second(values) : a);
  };
  if (variablesOf(expression).length > 0) return evaluate;
  let constant: T | undefined;
  return (values) => (constant ??= evaluate(values));
}

export function variablesOf(expression: Expression): Variable[] {
  if ('operands' in expression) return expression.operands.flatMap(variablesOf);
  return 'variable' in expression ? [expression.variable] : [];
}

/** The variables at a mode, or at a stretch of modes. k = (m, n·Lx/Ly). */
export function valuesOf<T>({ normM, normN }: Metric, arithmetic: Arithmetic<T>): (m: T, n: T) => Values<T> {
  const { operators, number } = arithmetic;
  const [two, across, along] = [2, normM, normN].map((value) => number(String(value)));
  const stretch = operators.sqrt(operators['/'](along, across), two);
  if (normM === normN)
    return (m, n) => ({ m, n, ky: n, k2: operators['+'](operators['^'](m, two), operators['^'](n, two)) });
  return (m, n) => {
    const norm = operators['+'](
      operators['*'](across, operators['^'](m, two)),
      operators['*'](along, operators['^'](n, two)),
    );
    return { m, n, ky: operators['*'](n, stretch), k2: operators['/'](norm, across) };
  };
}
