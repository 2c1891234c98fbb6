// The changes of sign that provably leave a formula of the plane as it is. That holds at poles too, where it has no value
// on either side. likeness.ts proves more, but the order of a released search's rows follows from just these.

import { NEGATES_M, NEGATES_N } from '../../math/reflections.js';
import { EVEN_FUNCTIONS, type Expression, ODD_FUNCTIONS, type Variable } from './expression.js';

const NEGATED_BY: Partial<Record<Variable, number>> = { m: NEGATES_M, kx: NEGATES_M, n: NEGATES_N, ky: NEGATES_N };
const UNKNOWN = 0;

/** 1 if the reflection keeps the value, and −1 if it negates it. */
function parityOf(expression: Expression, reflection: number): number {
  if ('number' in expression) return 1;
  if ('variable' in expression) return reflection & (NEGATED_BY[expression.variable] ?? 0) ? -1 : 1;
  const { operator, operands } = expression;
  const [first, second = 1] = operands.map((operand) => parityOf(operand, reflection));
  if (operator === '*' || operator === '/') return first * second;
  if (operator === '+' || operator === '-') return first === second ? first : UNKNOWN;
  if (first === UNKNOWN || second !== 1) return UNKNOWN;
  if (first === 1 || EVEN_FUNCTIONS.includes(operator)) return 1;
  if (ODD_FUNCTIONS.includes(operator)) return -1;
  const exponent = operator === '^' && 'number' in operands[1] ? operands[1].number : '';
  if (!/^\d+$/.test(exponent)) return UNKNOWN;
  return /[02468]$/.test(exponent) ? 1 : -1;
}

/** Of the four reflections that only negate coordinates. They are a group. */
export function reflectionsKeeping(expression: Expression): number[] {
  return [0, NEGATES_M, NEGATES_N, NEGATES_M | NEGATES_N].filter(
    (reflection) => parityOf(expression, reflection) === 1,
  );
}
