// Writes the code that works terms out in doubles, with bounds on their errors. A comparison that those leave in doubt goes
// to `Exact`. The code is for the row that starts at `rows[at]`, and has the label `label`.

import { once, remember } from '../once.js';
import { isObstacle } from '../problem/formula/enclosures.js';
import { type Arithmetic, type Call, call, isComparison, whole } from '../problem/formula/expression.js';
import type { Code } from './code.js';
import type { Exact } from './exact.js';
import { quickExp } from './exp.js';
import { enclose, errorCode, isTreacherous, type Operand, roundedOperand, size, valueCode } from './steps.js';
import { CONSTANT, halfExponentOf, type Term, wholeExponentOf } from './terms.js';

/** A truth is 1 or 0, or this if the condition has no value. So `and` is the least of two, and `or` the largest. */
export const NO_VALUE = 0.5;
/** A value is clear if its bound is below this share of it. True errors are far below their bounds. */
export const CLEAR = 1e-9;
/** The bound on a quotient holds if that of its divisor is below this share. */
const SOUND_DIVISOR = 1e-3;

export const ROW = ['rows', 'at', 'label'];
export type RowFunction = (rows: Int32Array, at: number, label: number) => number;

/** The terms that a calculation starts from. */
export interface Inputs {
  has(term: Term): boolean;
  operandOf(term: Term): Operand;
  /** Code that tells whether two terms of one shape, at different places, surely have one value. */
  areTwins?(one: Term, other: Term): string;
}

export class Calculation {
  private readonly operands = new Map<string, Operand>();

  constructor(
    private readonly code: Code,
    private readonly exact: Exact,
    private readonly inputs: Inputs,
  ) {}

  /**
   * Its value is not finite where it may have none. `isGuarded` is for a value whose bound will not be looked at: then it is
   * also NaN where a step with a jump, a pole or an edge is not clear.
   */
  number(term: Term, isGuarded = false): Operand {
    const make = () => {
      if (term.place === CONSTANT) return this.constant(term);
      return this.inputs.has(term) ? this.inputs.operandOf(term) : this.calculate(term, isGuarded);
    };
    return remember(this.operands, `${term.id} ${isGuarded}`, make, Number.POSITIVE_INFINITY);
  }

  /** Code that decides a condition exactly. */
  truth(term: Term): string {
    const { operator } = term.expression as Call;
    const flag = this.exact.terms.intern(call('flag', term.expression));
    if (term.place === CONSTANT || this.inputs.has(flag)) {
      const { value } = this.number(flag);
      return `(${value} >= 0 ? ${value} : ${NO_VALUE})`;
    }
    if (isComparison(operator)) return this.comparison(term);
    const [first, second] = term.operands.map((operand) => this.truth(operand));
    if (operator === 'not') return `(1 - ${first})`;
    const [known, decisive] = [this.code.variable(), +(operator === 'or')];
    return `((${known} = ${first}) === ${decisive} ? ${decisive} : Math.${decisive ? 'max' : 'min'}(${known}, ${second}))`;
  }

  private constant(term: Term): Operand {
    const value = this.exact.constantOf(term);
    return { ...roundedOperand(this.code, `(${value})`, term), constant: value };
  }

  private calculate(term: Term, isGuarded: boolean): Operand {
    const [{ code, exact, inputs }, { operands }] = [this, term];
    const [{ operator }, isWhole] = [term.expression as Call, term.bound !== undefined];
    if (operator === 'flag') {
      const truth = code.name(this.truth(operands[0]));
      return { value: code.name(`${truth} === ${NO_VALUE} ? NaN : ${truth}`), error: () => '0', isWhole };
    }
    const [a, b = a] = operands.map((operand) => this.number(operand, isGuarded));
    const exponent = operator === '^' ? wholeExponentOf(term) : undefined;
    if (exponent) return this.power(a, exponent, isWhole, isGuarded);
    const halves = operator === '^' ? halfExponentOf(term) : undefined;
    if (halves) return this.power(this.step('sqrt', a, a, false, isGuarded), halves, false, isGuarded);
    const result = this.step(operator as Arithmetic, a, b, isWhole, isGuarded);
    const [one, other] = operands;
    const isOfTwins = operator === '-' && !isWhole && one.place > 0 && other.place > 0;
    if (!isOfTwins || !inputs.areTwins || exact.terms.shapeOf(one) !== exact.terms.shapeOf(other)) return result;
    const error = () => code.name(`${result.value} === 0 && ${inputs.areTwins?.(one, other)} ? 0 : ${result.error()}`);
    return { ...result, error };
  }

  private step(operator: Arithmetic, a: Operand, given: Operand, isWhole: boolean, isGuarded: boolean): Operand {
    const { code } = this;
    // NaN spreads to the result.
    const guarded = (operand: Operand, relation: string, share: number) => ({
      ...operand,
      value: code.name(`${operand.error()} ${relation} ${share} * ${size(operand.value)} ? ${operand.value} : NaN`),
    });
    const b = operator === '/' && !given.constant ? guarded(given, '<', isGuarded ? CLEAR : SOUND_DIVISOR) : given;
    const value = code.name(operator === 'exp' ? code.call(quickExp(), a.value) : valueCode(operator, a, b));
    const error = once(() => (isWhole ? '0' : code.name(errorCode(operator, value, a, b, code.helper(enclose)))));
    const result = { value, isWhole, error };
    return isGuarded && !isWhole && isTreacherous(operator) ? guarded(result, '<=', CLEAR) : result;
  }

  private power(base: Operand, exponent: number, isWhole: boolean, isGuarded: boolean): Operand {
    if (exponent === 1) return base;
    if (exponent > 1)
      return this.step('*', this.power(base, exponent - 1, isWhole, isGuarded), base, isWhole, isGuarded);
    const one = this.number(this.exact.terms.intern(whole(1)));
    return this.step('/', one, this.power(base, -exponent, false, isGuarded), false, isGuarded);
  }

  private comparison(term: Term): string {
    const [{ code, exact }, { operator, operands }] = [this, term.expression as Call];
    const { value, error } = this.number(exact.terms.intern(call('-', ...operands)));
    const settle: RowFunction = (rows, at, label) => {
      const truth = exact.truthAt(term, rows, at, label);
      return isObstacle(truth) ? NO_VALUE : +truth;
    };
    const isClear = `${size(value)} > ${error()} || (${value} === 0 && ${error()} === 0)`;
    return `(${isClear} ? (${value} ${operator} 0 ? 1 : 0) : ${code.call(settle, ...ROW)})`;
  }
}
