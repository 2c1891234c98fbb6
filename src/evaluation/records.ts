// What a formula needs of single modes is worked out once for each, and kept in a record. If the domain is too large for
// a record each, a mode takes the place of an earlier one.

import { MIB } from '../config.js';
import { formOf } from '../math/mode-form.js';
import { remember } from '../once.js';
import { isObstacle } from '../problem/formula/enclosures.js';
import type { Call } from '../problem/formula/expression.js';
import { listedValuesOf } from '../problem/listed/further-columns.js';
import { boxSizeOf, type Physics } from '../problem/problem.js';
import type { Reaches } from '../problem/reaches.js';
import { Calculation, ROW, type RowFunction } from './calculation.js';
import { Code } from './code.js';
import { type Exact, type OfMode, TIGHT, TINY } from './exact.js';
import { type Operand, ROUNDING, roundedOperand, size } from './steps.js';
import type { Term } from './terms.js';

const MOST_BYTES = 8 * MIB;
/** Few records are longer. */
const USUAL_RECORD_BYTES = 128;
const LEAST_RECORDS = 16;

/** Without the bounds of a domain, a mode may be any. */
type Subject = Physics & Partial<Reaches>;

function cellsOf(subject: Subject): number {
  if (subject.maxM === undefined) return Number.POSITIVE_INFINITY;
  return boxSizeOf(subject as Reaches) * formOf(subject).branches.length;
}

/** What the records of one formula take at most. */
export function recordBytesOf(subject: Subject): number {
  return Math.min(MOST_BYTES, USUAL_RECORD_BYTES * cellsOf(subject));
}

/** Code for the number of a mode in the bounding box. That is a sum over its two integers and their digits. */
function cellCode(subject: Subject, m: string, n: string): string {
  const { maxM = 0, maxN = 0, maxP = 0 } = subject;
  const [pBits, branchBits] = formOf(subject).digitBits;
  const [line, plane] = [2 * maxM + 1, (2 * maxM + 1) * (2 * maxN + 1)];
  const digit = (integer: string, bits: number, worth: number) =>
    bits > 0 ? `Math.imul((${integer} + ${1 << (bits - 1)}) >> ${bits}, ${worth | 0})` : 0;
  const p = digit(n, pBits, plane - line * 2 ** pBits);
  const branch = digit(m, branchBits, plane * (2 * maxP + 1) - 2 ** branchBits);
  return `((${maxM + maxN * line + maxP * plane} + ${m} + Math.imul(${n}, ${line}) + ${p} + ${branch}) | 0)`;
}

const MODE = ['rows[at]', 'rows[at + 1]'];

/** The names of the two integers of the mode at a place, from 0. They are read once, as V8 would read them again after each call. */
export const integersAt = (place: number) => [`m${place}`, `n${place}`];

/**
 * A record is its fields, and if modes share it then the key of its mode. An empty one is NaN. So is a field without a
 * value, whose record may then be filled again and again.
 */
export class Records {
  /** It fills the record of the mode at `rows[at]`, which stands for the first place of a row. */
  private readonly filling = new Code();
  private readonly calculation: Calculation;
  /** The number of each field, by the code of its value. */
  private readonly fields = new Map<string, number>();
  private readonly settled = new Map<Term, { value: string; error: string }>();

  constructor(private readonly exact: Exact) {
    const has = ({ operands, expression }: Term) => operands.length === 0 || (expression as Call).operator === 'cases';
    this.calculation = new Calculation(this.filling, exact, { has, operandOf: (term) => this.inputOf(term) });
  }

  /** The field for a function of the mode. */
  fieldOf(ofMode: OfMode): number {
    return this.fieldFor(this.filling.name(this.filling.call(ofMode, ...MODE)));
  }

  /** The field for the value of a term at the first place, or for a bound on its error. A value is 0 only if it is exactly so. */
  fieldOfTerm(shape: Term, part: 'value' | 'error'): number {
    return this.fieldFor(remember(this.settled, shape, () => this.settle(shape), Number.POSITIVE_INFINITY)[part]);
  }

  /**
   * Makes the records, once all fields are known. It gives a function that writes statements for the mode at a place of a
   * row: they find its record, fill it if need be, and give some fields their names.
   */
  open(code: Code, mostBytes: number): (place: number, names: ReadonlyMap<number, string>) => string {
    const { physics } = this.exact.terms;
    const [cells, doubles, { size: count }] = [
      cellsOf(physics),
      mostBytes / Float64Array.BYTES_PER_ELEMENT,
      this.fields,
    ];
    const isShared = cells * count > doubles;
    const stride = count + +isShared;
    const bits = Math.floor(Math.log2(Math.max(LEAST_RECORDS, doubles / stride)));
    const records = new Float64Array(count && stride * (isShared ? 2 ** bits : cells)).fill(Number.NaN);
    for (const [field, value] of [...this.fields.keys(), ...(isShared ? ['key'] : [])].entries())
      this.filling.add(`${this.filling.helper(records)}[record + ${field}] = ${value};`);
    const fill = this.filling.compile((statements) => `(rows, at, record, key, label = 0) => {\n${statements}\n}`);
    const fieldAt = (field: number) => `${code.helper(records)}[record + ${field}]`;

    return (place, names) => {
      const [m, n] = integersAt(place);
      const hash = `Math.imul(Math.imul(${m}, ${0x9e3779b1 | 0}) ^ ${n}, ${0x85ebca6b | 0}) >>> ${32 - bits}`;
      const [slot, key] = isShared ? [hash, `${m} * ${2 ** 26} + ${n}`] : [cellCode(physics, m, n), '0'];
      return [
        `record = Math.imul(${stride}, ${slot});`,
        `if (${fieldAt(stride - 1)} !== ${isShared ? key : fieldAt(stride - 1)}) ${code.helper(fill)}(rows, at + ${2 * place}, record, ${key});`,
        ...[...names].map(([field, name]) => `const ${name} = ${fieldAt(field)};`),
      ].join('\n');
    };
  }

  private fieldFor(value: string): number {
    return remember(this.fields, value, () => this.fields.size, Number.POSITIVE_INFINITY);
  }

  /** An index, the branch, a number from a list, or the law of a mode's own branch. */
  private inputOf(term: Term): Operand {
    const [{ exact, filling }, { expression }] = [this, term];
    const form = formOf(exact.terms.physics);
    const valueBy = (ofMode: OfMode) => filling.name(filling.call(ofMode, ...MODE));
    if (!('variable' in expression)) return roundedOperand(filling, valueBy(exact.ofMode(term)), term, TIGHT);
    const [listed, axis] = [
      listedValuesOf(exact.terms.physics, expression.variable),
      'mnp'.indexOf(expression.variable),
    ];
    if (listed)
      return roundedOperand(
        filling,
        valueBy((m, n) => listed.numbers.values[listed.entryOf(m, n)]),
        term,
      );
    return roundedOperand(
      filling,
      valueBy(axis < 0 ? (m) => form.branches[form.branchOf(m)] : (m, n) => form.index(axis, m, n)),
      term,
    );
  }

  /** Where doubles lose digits, the term is worked out with more. */
  private settle(shape: Term): { value: string; error: string } {
    const { exact, filling } = this;
    const { value, error } = this.calculation.number(shape);
    const precisely: RowFunction = (rows, at, label) => {
      const precise = exact.valueAt(shape, rows, at, label);
      return isObstacle(precise) ? Number.NaN : precise;
    };
    const isTight = filling.name(`${error()} <= ${TIGHT} * ${size(value)} && ${size(value)} < Infinity`);
    const settled = filling.name(`${isTight} ? ${value} : ${filling.call(precisely, ...ROW)}`);
    return {
      value: settled,
      error: filling.name(`${isTight} ? ${error()} : ${settled} === 0 ? 0 : ${ROUNDING} * ${size(settled)} + ${TINY}`),
    };
  }
}
