// One step of a formula as code in doubles: its value, and a bound on its error. A bound is 0 only for an exact value, and
// is infinite or NaN where there is none.

import { DOUBLES } from '../problem/formula/doubles.js';
import { type Bounds, isObstacle } from '../problem/formula/enclosures.js';
import type { Arithmetic } from '../problem/formula/expression.js';
import type { Code } from './code.js';
import { TINY } from './exact.js';
import type { Term } from './terms.js';

/** Twice the rounding of one operation, which covers that of the bound too. */
export const ROUNDING = 2 ** -52;

/** The code of an operand. Its error is made only if it is asked for. */
export interface Operand {
  readonly value: string;
  error(): string;
  readonly isWhole: boolean;
  /** Its value, if that is known beforehand. */
  readonly constant?: number;
}

export const size = (value: string) => `Math.abs(${value})`;

/** A value that is the double nearest to a term, or is off by at most some larger share. */
export function roundedOperand(code: Code, value: string, { bound }: Term, share = ROUNDING): Operand {
  const isWhole = bound !== undefined;
  return {
    value,
    isWhole,
    error: () => (isWhole ? '0' : code.name(`${value} === 0 ? 0 : ${share} * ${size(value)} + ${TINY}`)),
  };
}

const isZero = (a: Operand) => `(${a.value} === 0 && ${a.error()} === 0)`;

/** These have a value everywhere, or check their divisor, and a small error in an operand is a small one in the result. */
const SMOOTH: readonly Arithmetic[] = [
  '+',
  '-',
  '*',
  '/',
  'negate',
  'abs',
  'min',
  'max',
  'exp',
  'sin',
  'cos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
];

/** Whether a step has a jump, a pole or an edge, beside which doubles may give a plausible and wrong value. */
export function isTreacherous(operator: Arithmetic): boolean {
  return !SMOOTH.includes(operator);
}

export function valueCode(
  operator: Arithmetic,
  { value: a, isWhole }: Operand,
  { value: b, constant }: Operand,
): string {
  // That is quicker, and rounds once more.
  if (operator === '/' && !isWhole && Math.abs(constant ?? 0) > TINY) return `${a} * ${1 / (constant as number)}`;
  if (['+', '-', '*', '/'].includes(operator)) return `${a} ${operator} ${b}`;
  if (operator === 'negate') return `0 - ${a}`;
  if (operator === '%') return `${a} - Math.floor(${a} / ${b}) * ${b}`;
  if (operator === '^') return `Math.pow(${a}, ${b})`;
  // Adding 0 turns −0 into 0, whose angle is π and not −π.
  return ['atan2', 'min', 'max'].includes(operator) ? `Math.${operator}(${a} + 0, ${b} + 0)` : `Math.${operator}(${a})`;
}

/** `result` is the name of the value. A divisor must be far larger than its error. `enclosing` is the name of `enclose`. */
export function errorCode(operator: Arithmetic, result: string, a: Operand, b: Operand, enclosing: string): string {
  const rounding = `${ROUNDING} * ${size(result)}`;
  switch (operator) {
    case '+':
    case '-':
      return `${a.error()} + ${b.error()} + ${rounding}`;
    case '*':
      return `${isZero(a)} || ${isZero(b)} ? 0 : (${size(a.value)} + ${a.error()}) * ${b.error()} + ${size(b.value)} * ${a.error()} + ${rounding} + ${TINY}`;
    case '/': {
      const isExact = a.isWhole && b.isWhole ? `${a.value} % ${b.value} === 0` : isZero(a);
      return `${isExact} ? 0 : 1.01 * (${a.error()} + ${size(result)} * ${b.error()}) / ${size(b.value)} + 2 * ${rounding} + ${TINY}`;
    }
    case 'negate':
    case 'abs':
      return a.error();
    case 'min':
    case 'max':
      return `Math.max(${a.error()}, ${b.error()})`;
    case 'sqrt':
      return `${isZero(a)} ? 0 : ${a.value} > ${a.error()} ? ${a.error()} / ${result} + ${rounding} : NaN`;
    default:
      return `+${enclosing}('${operator}', ${result}, ${a.value}, ${a.error()}, ${b.value}, ${b.error()})`;
  }
}

function boundsOf(value: number, error: number): Bounds<number> {
  const reach = error === 0 ? 0 : error + ROUNDING * Math.abs(value);
  return [value - reach, value + reach];
}

/** The error of any other step, from its enclosure. */
export function enclose(
  operator: Arithmetic,
  result: number,
  a: number,
  errorOfA: number,
  b: number,
  errorOfB: number,
): number {
  if (!Number.isFinite(a + errorOfA + b + errorOfB)) return Number.NaN;
  const bounds = DOUBLES.operators[operator](boundsOf(a, errorOfA), boundsOf(b, errorOfB));
  return isObstacle(bounds) ? Number.NaN : Math.max(bounds[1] - result, result - bounds[0]);
}
