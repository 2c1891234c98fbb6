// Settles what doubles leave in doubt about a row. The numbers of its modes are put into the term, which is then a constant
// for the enclosures of src/problem/formula to work out, by the same rules as for one mode.

import type { Decimal } from 'decimal.js';
import type { Kernel } from '../frequency/kernel.js';
import { NEAR } from '../math/labels.js';
import { formOf } from '../math/mode-form.js';
import { once, remember } from '../once.js';
import { FIRST_DIGITS, MOST_DIGITS, TIE_WIDTH } from '../problem/formula/decimals.js';
import { type Enclosure, isObstacle, OBSTACLES, type Obstacle } from '../problem/formula/enclosures.js';
import { deciderOf, evaluatorOf } from '../problem/formula/evaluate.js';
import { call, type Expression, spell, whole } from '../problem/formula/expression.js';
import { listedValuesOf } from '../problem/listed/further-columns.js';
import { exactTextAt } from '../problem/listed/written-numbers.js';
import { CONSTANT, SEVERAL, type Term, type Terms } from './terms.js';

/** A value of one mode whose bound is above this share of it is worked out with more digits. */
export const TIGHT = 2 ** -42;
/** It covers what a double loses below its range. */
export const TINY = 1e-300;

/** Most values need only a few more digits than a double has. */
const FEW_DIGITS = 34;
const MOST_REMEMBERED = 2 ** 14;
const NO_MODE = { normM: 1, normN: 1 };

function decide(constant: Expression): boolean | Obstacle {
  const { precise } = deciderOf(constant, NO_MODE);
  const first = precise(0, 0, FIRST_DIGITS);
  return isObstacle(first) ? precise(0, 0, MOST_DIGITS) : first;
}

/** A value that is too small for a double is not taken for 0. */
export function workOut(constant: Expression): number | Obstacle {
  const { precise } = evaluatorOf(constant, NO_MODE);
  let bounds: Enclosure<Decimal> = OBSTACLES.digits;
  for (const digits of [FEW_DIGITS, FIRST_DIGITS, MOST_DIGITS]) {
    bounds = precise(0, 0, digits);
    if (isObstacle(bounds)) continue;
    const [low, high] = bounds;
    if (high.minus(low).gt(low.abs().times(1e-17))) continue;
    const value = low.isZero() ? 0 : low.s * Math.max(TINY / 2, low.abs().toNumber());
    return Number.isFinite(value) ? value : OBSTACLES.range;
  }
  if (isObstacle(bounds)) return bounds;
  const [low, high] = bounds;
  return low.lte(0) && high.gte(0) && high.minus(low).lte(TIE_WIDTH) ? 0 : OBSTACLES.digits;
}

export type OfMode = (m: number, n: number) => number;

export class Exact {
  private readonly detuning = once(() => this.terms.detuning);
  private readonly truths = new Map<string, boolean | Obstacle>();
  private readonly values = new Map<string, number | Obstacle>();
  private readonly roughs = new Map<Term, (m: number, n: number) => Enclosure<number>>();

  /** `kernel` is asked for only if the coupling is no formula. */
  constructor(
    readonly terms: Terms,
    readonly kernel: () => Kernel,
  ) {}

  /** These are for the row that starts at a place of some rows. */
  truthAt(term: Term, rows: Int32Array, at: number, label: number): boolean | Obstacle {
    const constant = this.constantAt(term, rows, at, label);
    return remember(this.truths, spell(constant), () => decide(constant), MOST_REMEMBERED);
  }

  valueAt(term: Term, rows: Int32Array, at: number, label: number): number | Obstacle {
    const constant = this.constantAt(term, rows, at, label);
    return remember(this.values, spell(constant), () => workOut(constant), MOST_REMEMBERED);
  }

  /** The double nearest to a constant, or NaN if it has no value. */
  constantOf({ expression }: Term): number {
    if ('number' in expression) return expression.number === 'pi' ? Math.PI : Number(expression.number);
    const value = remember(this.values, spell(expression), () => workOut(expression), MOST_REMEMBERED);
    return isObstacle(value) ? Number.NaN : value;
  }

  /** A term at the first place as a function of the mode, to within `TIGHT`. It is NaN where it has no value. */
  ofMode(term: Term): OfMode {
    const [roughAt, mode] = [this.roughOf(term), new Int32Array(2)];
    return (m, n) => {
      const bounds = roughAt(m, n);
      if (!isObstacle(bounds) && bounds[1] - bounds[0] <= TIGHT * Math.abs(bounds[0]))
        return bounds[0] / 2 + bounds[1] / 2;
      mode.set([m, n]);
      const value = this.valueAt(term, mode, 0, NEAR);
      return isObstacle(value) ? Number.NaN : value;
    };
  }

  private roughOf(term: Term): (m: number, n: number) => Enclosure<number> {
    return remember(this.roughs, term, () => evaluatorOf(term.expression, this.terms.physics).roughAt);
  }

  /** A term with the numbers of a row put in. */
  constantAt(term: Term, rows: Int32Array, at: number, label: number): Expression {
    const { expression, operands, place, bound } = term;
    const { physics } = this.terms;
    if (place === CONSTANT || 'number' in expression) return expression;
    const [m, n] = [rows[at + 2 * place - 2], rows[at + 2 * place - 1]];
    // Whole parts are worked out here, so that modes of one length give the same constant.
    const bounds = place !== SEVERAL && bound !== undefined && this.roughOf(term)(m, n);
    if (bounds && !isObstacle(bounds) && bounds[0] === bounds[1]) return whole(bounds[0]);
    const constantOf = (part: Term) => this.constantAt(part, rows, at, label);
    if ('operator' in expression)
      return expression.operator === 'cases'
        ? constantOf(operands[formOf(physics).branchOf(m)])
        : { operator: expression.operator, operands: operands.map(constantOf) };
    const listed = listedValuesOf(physics, expression.variable);
    if (listed) {
      const [above, below] = exactTextAt(listed.numbers, listed.entryOf(m, n)).split('/');
      return below ? call('/', { number: above }, { number: below }) : { number: above };
    }
    if (expression.variable === 'coupling') return this.kernel().exactly(rows, at, label);
    return label === NEAR ? constantOf(this.detuning()) : whole(0);
  }
}
