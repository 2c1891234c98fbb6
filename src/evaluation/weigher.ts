// What one row adds to the sums of its modes.

import type { RowBatch } from '../flow/search.js';
import { remember } from '../once.js';
import { isObstacle } from '../problem/formula/enclosures.js';
import { hintsFor } from '../problem/formula/evaluate.js';
import { inOrder } from '../problem/formula/over-rows.js';
import { parseRowFormula } from '../problem/formula/parse.js';
import type { Weight } from '../problem/options/formulas.js';
import type { Physics } from '../problem/problem.js';
import { ordersOf, wavesOf } from '../problem/process.js';
import { ROW, type RowFunction } from './calculation.js';
import { kernelOf } from './coupling.js';
import { Program } from './program.js';
import { integersAt } from './records.js';
import { refuseRow } from './refusal.js';
import { conditionTermsOf } from './row-condition.js';

/** The places, from 0, that have a column for each weight: the first, and that of the right side if the sides differ. */
export function summedPlacesOf({ process: { left, right } }: Physics): number[] {
  return left === right ? [0] : [0, left];
}

export interface Weighing {
  readonly weights: readonly Weight[];
  /** The columns of each weight are neighbours, and those of each mode are end to end. */
  readonly sums: Float64Array;
  /** Where those of a mode start, or −1 if they are not wanted. */
  startOf(m: number, n: number): number;
}

/** Adds the rows between two places of a batch, each so many times. Given the start of one mode's sums, and not −1, it adds only to those.
 * It stops at a row with other reflections, and returns where. */
export type Weigher = (rows: RowBatch, from: number, to: number, times: number, only: number) => number;

export function weigherOf(physics: Physics, { weights, sums, startOf }: Weighing): Weigher {
  const [program, orders, summed] = [new Program(physics, kernelOf), ordersOf(physics), summedPlacesOf(physics)];
  const { terms, exact, code, calculation } = program;
  const conditions = conditionTermsOf(program);

  /** The name of a weight for each order of the row, which is 0 unless that meets the condition. */
  function valuesOf({ name, formula }: Weight): string[] {
    const [weight, known] = [parseRowFormula(formula), new Map<string, string>()];
    return orders.map((order, i) => {
      const [term, condition] = [terms.of(inOrder(weight, order, physics)), conditions?.[i]];
      const settle: RowFunction = (rows, at, label) => {
        const truth = condition && exact.truthAt(condition, rows, at, label);
        const value = isObstacle(truth) ? truth : exact.valueAt(term, rows, at, label);
        if (!isObstacle(value)) return value;
        const subject = isObstacle(truth) ? 'the condition' : `the weight${weights.length > 1 ? ` ${name}` : ''}`;
        refuseRow(
          physics,
          subject,
          value,
          rows.subarray(at),
          order,
          ...hintsFor(value, formula),
          'rule such rows out with --where',
          'change --weight',
        );
      };
      function declare(): string {
        const [truth, { value }] = [
          condition ? code.name(calculation.truth(condition)) : '1',
          calculation.number(term, true),
        ];
        const isClear = `${truth} === 1 && Math.abs(${value}) < Infinity`;
        return code.name(`${truth} === 0 ? 0 : ${isClear} ? ${value} : ${code.call(settle, ...ROW)}`);
      }
      return remember(known, `${term.id} ${condition?.id}`, declare);
    });
  }

  // Orders that differ only by a repeated mode are one. The j-th copy of a mode on its side makes j times as many.
  const places = Array.from({ length: wavesOf(physics) }, (_, place) => place);
  function areEqual(one: number, other: number): string {
    const [[m, n], [otherM, otherN]] = [one, other].map(integersAt);
    return `(${m} === ${otherM} && ${n} === ${otherN} ? 1 : 0)`;
  }
  const sideOf = (place: number) => +(place >= physics.process.left);
  const copies = places.map((place) =>
    places.filter((other) => other < place && sideOf(other) === sideOf(place)).map((other) => areEqual(place, other)),
  );
  const repeats = code.name(copies.map((earlier) => `(${['1', ...earlier].join(' + ')})`).join(' * '));
  const share = code.name(`${repeats} === 1 ? times : times / ${repeats}`);

  const [values, table] = [weights.map(valuesOf), code.helper(sums)];
  for (const place of places) {
    const start = code.name(`${program.valueAt(place + 1, startOf)} | 0`);
    const column = summed.length > 1 ? sideOf(place) : 0;
    const additions = values.map((ofOrders, i) => {
      const total = ofOrders.filter((_, order) => orders[order][summed[column]] === place).join(' + ');
      return `${table}[${start} + ${summed.length * i + column}] += ${share} * (${total});`;
    });
    code.add(`if (only < 0 ? ${start} >= 0 : ${start} === only) { ${additions.join(' ')} }`);
  }
  return program.compileForBatch('times', 'only');
}
