// A formula in the wave vector, written in the indices alone: k = (m, n·Lx/Ly, p·Lx/Lz).

import { type Formed, INDICES } from '../../math/mode-form.js';
import { weightTextsOf } from '../wave-numbers.js';
import { atPlace, call, type Expression, type Variable, whole } from './expression.js';
import { parseFormula } from './parse.js';

/** Even powers of k are taken from k², so that they stay exact. */
export function inIndices(formula: Expression, formed: Formed): Expression {
  const weights = weightTextsOf(formed);
  const factors = weights.map((weight) => parseFormula(weight));
  const indices = INDICES.map((variable): Expression => ({ variable }));
  const norm = weights
    .map((weight, axis) => {
      const square = call('^', indices[axis], whole(2));
      return weight === '1' ? square : call('*', factors[axis], square);
    })
    .reduce((sum, square) => call('+', sum, square));
  const k2 = weights[0] === '1' ? norm : call('/', norm, factors[0]);
  const [kx, ky, kz] = weights.map((weight, axis) =>
    weight === weights[0]
      ? indices[axis]
      : call('*', indices[axis], call('sqrt', call('/', factors[axis], factors[0]))),
  );
  const vectors: Partial<Record<Variable, Expression>> = { kx, ky, kz, k: call('sqrt', k2) };

  function rewritten(expression: Expression): Expression {
    if ('number' in expression) return expression;
    if ('variable' in expression) return atPlace(vectors[expression.variable] ?? expression, expression.place);
    const [base, exponent] = expression.operands;
    const isPowerOfK = expression.operator === '^' && 'variable' in base && base.variable === 'k';
    if (isPowerOfK && 'number' in exponent && /^\d{0,9}[02468]$/.test(exponent.number))
      return call('^', atPlace(k2, base.place), whole(Number(exponent.number) / 2));
    return { ...expression, operands: expression.operands.map(rewritten) };
  }
  return rewritten(formula);
}
