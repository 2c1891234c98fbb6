// Proves that a reflection keeps a formula or a condition: with the indices reflected, it is the same up to the order of
// its sums and products, and the signs that can be taken out of them.

import { INDICES } from '../../math/mode-form.js';
import { negates, sourceOf } from '../../math/reflections.js';
import {
  type Comparison,
  call,
  columnOf,
  EVEN_FUNCTIONS,
  type Expression,
  isComparison,
  ODD_FUNCTIONS,
  type Operator,
} from './expression.js';

/** A value as ± a text that is the same for all its orders. */
interface Normal {
  readonly sign: number;
  readonly text: string;
}

/** The comparison that holds for −x where the other holds for x, against 0. */
const MIRRORED: Record<Comparison, Comparison> = { '<': '>', '<=': '>=', '==': '==', '!=': '!=', '>=': '<=', '>': '<' };

const signed = ({ sign, text }: Normal) => (sign < 0 ? '-' : '+') + text;

/** The leaves of a chain of one operator and its inverse, such as a − (b + c). `way` is −1 for those that are inverted. */
function chainOf(expression: Expression, operator: Operator, inverse?: Operator, way = 1): [Expression, number][] {
  if (!('operands' in expression) || ![operator, inverse].includes(expression.operator)) return [[expression, way]];
  const [first, second] = expression.operands;
  return [
    ...chainOf(first, operator, inverse, way),
    ...chainOf(second, operator, inverse, expression.operator === inverse ? -way : way),
  ];
}

/** With a place, only the mode there is reflected. */
function normalOf(expression: Expression, reflection: number, onlyPlace?: number): Normal {
  if ('number' in expression) return { sign: 1, text: expression.number };
  if ('variable' in expression) {
    const { variable, place = '' } = expression;
    const own = (onlyPlace ?? place) === place ? reflection : 0;
    // Nothing is known of how a further column changes.
    if (columnOf(variable)) return { sign: 1, text: `${variable}${place} reflected by ${own}` };
    const axis = (INDICES as readonly string[]).indexOf(variable);
    if (axis < 0) return { sign: 1, text: variable + place };
    return { sign: negates(own, axis) ? -1 : 1, text: INDICES[sourceOf(own, axis)] + place };
  }
  const { operator, operands } = expression;
  const normal = (operand: Expression) => normalOf(operand, reflection, onlyPlace);

  if (operator === '+' || operator === '-') {
    // Of a sum and its negative, the one that is spelled first stands for both.
    const terms = chainOf(expression, '+', '-').map(([term, way]) => ({ ...normal(term), way }));
    const [own, negative] = [1, -1].map((turn) =>
      terms.map(({ sign, text, way }) => signed({ sign: turn * way * sign, text })).sort(),
    );
    return `${own}` <= `${negative}` ? { sign: 1, text: `sum(${own})` } : { sign: -1, text: `sum(${negative})` };
  }
  if (operator === '*' || operator === '/') {
    const factors = chainOf(expression, '*', '/').map(([factor, way]) => ({ ...normal(factor), way }));
    const texts = factors.map(({ text, way }) => (way < 0 ? '/' : '*') + text).sort();
    return { sign: factors.reduce((product, { sign }) => product * sign, 1), text: `product(${texts})` };
  }
  if (isComparison(operator)) {
    const { sign, text } = normal(call('-', ...operands));
    return { sign: 1, text: `${sign < 0 ? MIRRORED[operator] : operator}(${text})` };
  }
  if (['and', 'or', 'min', 'max'].includes(operator)) {
    const texts = chainOf(expression, operator).map(([part]) => signed(normal(part)));
    return { sign: 1, text: `${operator}(${texts.sort()})` };
  }

  const [first, ...others] = operands.map(normal);
  if (operator === 'negate') return { sign: -first.sign, text: first.text };
  const exponent = operator === '^' && /^\d+$/.test(others[0].text) ? others[0].text : '';
  const isEven = EVEN_FUNCTIONS.includes(operator) || /[02468]$/.test(exponent);
  const isOdd = ODD_FUNCTIONS.includes(operator) || /[13579]$/.test(exponent);
  const base = isEven || isOdd ? first.text : signed(first);
  return { sign: isOdd ? first.sign : 1, text: `${operator}(${[base, ...others.map(signed)]})` };
}

/** For an expression in the indices alone. */
export function keepsExpression(expression: Expression): (reflection: number, onlyPlace?: number) => boolean {
  const own = signed(normalOf(expression, 0));
  return (reflection, onlyPlace) => signed(normalOf(expression, reflection, onlyPlace)) === own;
}

/** The conditions that `and` joins. */
export function conjunctsOf(condition: Expression): Expression[] {
  return chainOf(condition, 'and').map(([part]) => part);
}
