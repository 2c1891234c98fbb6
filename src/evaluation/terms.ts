// A formula over a row as a graph of terms, in which equal parts are one, whichever orders of the row they come from.

import { MAX_NORM } from '../config.js';
import { formOf } from '../math/mode-form.js';
import { remember } from '../once.js';
import {
  atPlace,
  call,
  type Expression,
  type Leaf,
  type Operator,
  spell,
  substituted,
} from '../problem/formula/expression.js';
import { inIndices } from '../problem/formula/indices.js';
import { withCoupling } from '../problem/formula/over-rows.js';
import { parseFormula } from '../problem/formula/parse.js';
import { formulaOf } from '../problem/laws/dispersion.js';
import { listedValuesOf } from '../problem/listed/further-columns.js';
import { isDoubleAt } from '../problem/listed/written-numbers.js';
import type { Physics } from '../problem/problem.js';
import { wavesOf } from '../problem/process.js';
import type { Reaches } from '../problem/reaches.js';

/** The place of a term that depends on no mode, and of one that depends on several. */
export const CONSTANT = 0;
export const SEVERAL = -1;

export interface Term {
  readonly id: number;
  readonly expression: Expression;
  readonly operands: readonly Term[];
  readonly place: number;
  /** If it is surely a whole number that doubles work out exactly: the most that its size can be. */
  readonly bound?: number;
}

/** Up to here, even a remainder is exact in doubles. */
const MOST_WHOLE = 2 ** 48;
const COMMUTING: readonly Operator[] = ['+', '*', 'min', 'max', '==', '!='];

/** The exponent of a power, if that is a small whole number. */
export function wholeExponentOf({ operands: [, { expression }] }: Pick<Term, 'operands'>): number | undefined {
  const isNegative = 'operator' in expression && expression.operator === 'negate';
  const size = isNegative ? expression.operands[0] : expression;
  return 'number' in size && /^[1-8]$/.test(size.number) ? Number(size.number) * (isNegative ? -1 : 1) : undefined;
}

/** The numerator of the exponent of a power, if that is a few halves, as for gravity and capillary waves. */
export function halfExponentOf({ operands: [, { expression }] }: Pick<Term, 'operands'>): number | undefined {
  const [, halves] = /^([1357])\/2$/.exec(spell(expression)) ?? [];
  return halves ? Number(halves) : undefined;
}

function boundOfCall(operator: Operator, operands: readonly Term[]): number {
  const bounds = operands.map(({ bound }) => bound ?? Number.NaN);
  const [a, b] = bounds;
  if (operator === 'flag') return 1;
  if (operator === '+' || operator === '-') return a + b;
  if (operator === '*') return a * b;
  if (operator === 'sign') return Math.min(a, 1);
  if (operator === '^') return (wholeExponentOf({ operands }) ?? 0) > 0 ? a ** b : Number.NaN;
  const keepsSize = ['negate', 'abs', 'floor', 'min', 'max', '%', 'cases'].includes(operator);
  return keepsSize ? Math.max(...bounds) : Number.NaN;
}

export class Terms {
  private readonly byKey = new Map<string, Term>();
  private readonly law: Expression;

  /** Without the bounds of a domain, the indices may be as large as any. */
  constructor(readonly physics: Physics & Partial<Reaches>) {
    this.law = parseFormula(formulaOf(physics.dispersion));
  }

  /** For a formula or a condition as a problem keeps it. */
  of(formula: Expression): Term {
    const { physics, law } = this;
    const written = substituted(withCoupling(formula, physics), (leaf) =>
      leaf.variable === 'omega' ? atPlace(law, leaf.place) : leaf,
    );
    return this.intern(inIndices(written, physics));
  }

  /** ω1 + ω2 − ω3, or the like. */
  get detuning(): Term {
    const { process } = this.physics;
    let sum: Expression = { variable: 'omega', place: 1 };
    for (let place = 2; place <= wavesOf(this.physics); place++)
      sum = call(place <= process.left ? '+' : '-', sum, { variable: 'omega', place });
    return this.of(sum);
  }

  /** A term of one mode, for the mode at the first place. Terms that differ only in their place have the same. */
  shapeOf({ expression }: Term): Term {
    return this.intern(atPlace(expression, 1));
  }

  intern(expression: Expression): Term {
    if ('number' in expression)
      return this.add(expression.number, () => ({
        expression,
        operands: [],
        place: CONSTANT,
        bound: /^\d+$/.test(expression.number) ? Number(expression.number) : undefined,
      }));
    if ('variable' in expression) {
      const { variable, place = SEVERAL } = expression;
      return this.add(`${variable} ${place}`, () => ({
        expression,
        operands: [],
        place,
        bound: this.boundOf(expression),
      }));
    }
    const { operator, place: own = CONSTANT } = expression;
    const operands = expression.operands.map((operand) => this.intern(operand));
    if (COMMUTING.includes(operator)) operands.sort((a, b) => a.id - b.id);
    return this.add(`${operator} ${own} ${operands.map(({ id }) => id)}`, () => {
      const [place = CONSTANT, ...others] = new Set([own, ...operands.map((each) => each.place)].filter(Boolean));
      return {
        expression,
        operands,
        place: others.length > 0 ? SEVERAL : place,
        bound: boundOfCall(operator, operands),
      };
    });
  }

  private add(key: string, make: () => Omit<Term, 'id'>): Term {
    const { byKey } = this;
    function numbered(): Term {
      const { bound = Number.NaN, ...term } = make();
      return { ...term, id: byKey.size, bound: bound <= MOST_WHOLE ? bound : undefined };
    }
    return remember(byKey, key, numbered, Number.POSITIVE_INFINITY);
  }

  private boundOf({ variable }: Leaf): number | undefined {
    const { physics } = this;
    const { branches } = formOf(physics);
    if (variable === 'b') return Math.max(...branches.map(Math.abs));
    if (variable === 'm' || variable === 'n' || variable === 'p')
      return Math.min(Math.sqrt(MAX_NORM), { m: physics.maxM, n: physics.maxN, p: physics.maxP }[variable] ?? MAX_NORM);
    const numbers = listedValuesOf(physics, variable)?.numbers;
    // The room after the last number has zeros, and no text.
    const isWhole = (value: number, at: number) =>
      Number.isInteger(value) && (value === 0 || (numbers && isDoubleAt(numbers, at)));
    return numbers?.values.every(isWhole)
      ? numbers.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
      : undefined;
  }
}
