// Formulas over a row: in another of its orders, and with its coupling written out.

import { oncePer } from '../../once.js';
import { couplingOf } from '../laws/couplings.js';
import type { Physics } from '../problem.js';
import { type Order, ordersOf } from '../process.js';
import { call, type Expression, substituted, whole } from './expression.js';
import { parseRowFormula } from './parse.js';

/** What a formula is for a row in another order, in the places of the row as it is. */
export function inOrder(formula: Expression, order: Order, { process }: Physics): Expression {
  const exchangesSides = order[0] >= process.left;
  return substituted(formula, (leaf) => {
    if (leaf.place) return { ...leaf, place: order[leaf.place - 1] + 1 };
    return leaf.variable === 'detuning' && exchangesSides ? call('negate', leaf) : leaf;
  });
}

/** That of travelling waves. A coupling that is no formula stays a variable. */
export const waveCouplingOf = oncePer((physics: Physics): Expression => {
  const coupling = couplingOf(physics);
  if ('kernel' in coupling) return { variable: 'coupling' };
  const formula = parseRowFormula(coupling.formula);
  if (coupling.isOfLaw) return formula;
  const terms = ordersOf(physics).map((order) => inOrder(formula, order, physics));
  return call(
    '/',
    terms.reduce((sum, term) => call('+', sum, term)),
    whole(terms.length),
  );
});

/** Between walls it stays a variable too, as it is a sum over the waves of each row. */
export function withCoupling(formula: Expression, physics: Physics): Expression {
  return substituted(formula, (leaf) =>
    leaf.variable === 'coupling' && !physics.walls ? waveCouplingOf(physics) : leaf,
  );
}
