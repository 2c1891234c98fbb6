// Which rows meet the condition of their problem, and in which order.

import type { RowBatch } from '../flow/search.js';
import { labelIn } from '../math/images.js';
import type { Mode } from '../math/modes.js';
import { oncePer } from '../once.js';
import { isObstacle, type Obstacle } from '../problem/formula/enclosures.js';
import { hintsFor } from '../problem/formula/evaluate.js';
import { inOrder } from '../problem/formula/over-rows.js';
import { parseCondition } from '../problem/formula/parse.js';
import type { Physics } from '../problem/problem.js';
import { coordinatesOf, type Order, ordersOf } from '../problem/process.js';
import { NO_VALUE } from './calculation.js';
import { kernelOf } from './coupling.js';
import { Program } from './program.js';
import { refuseRow } from './refusal.js';
import type { Term } from './terms.js';

const NONE = -1;
const UNDECIDED = -2;

/** The condition of a problem for each order of a row, if it has one. */
export function conditionTermsOf({ terms }: Program): Term[] | undefined {
  const { physics } = terms;
  const condition = physics.rowCondition && parseCondition(physics.rowCondition.text);
  return condition && ordersOf(physics).map((order) => terms.of(inOrder(condition, order, physics)));
}

/** For the row that starts at a place. */
export interface RowCondition {
  holds(rows: Int32Array, at: number, label: number): boolean;
  /** The same, and it puts the row in an order that meets the condition. A mode that is given keeps its first place. */
  arrange(rows: Int32Array, at: number, label: number, kept?: Mode): boolean;
  /** Arranges the rows of a batch, and gives the start of it that then has those which are left. */
  sift(rows: RowBatch, kept?: Mode): RowBatch;
}

function compileCondition(physics: Physics): RowCondition {
  const [program, orders, coordinates] = [new Program(physics, kernelOf), ordersOf(physics), coordinatesOf(physics)];
  const [{ code, calculation }, terms] = [program, conditionTermsOf(program) as Term[]];
  const truths = terms.flatMap((term, order) => {
    if (terms.indexOf(term) < order) return [];
    const truth = code.name(calculation.truth(term));
    code.add(`if (${truth} === 1) return ${order};`);
    return truth;
  });
  code.add(`return ${truths.map((truth) => `${truth} === ${NO_VALUE}`).join(' || ')} ? ${UNDECIDED} : ${NONE};`);
  const firstOrderAt = program.compileForRow();
  const [row, trial] = [new Int32Array(coordinates), new Int32Array(coordinates)];

  function refuse(rows: Int32Array, at: number, label: number): never {
    const outcomes = terms.map((term) => program.exact.truthAt(term, rows, at, label));
    const order = outcomes.findIndex(isObstacle);
    const obstacle = outcomes[order] as Obstacle;
    const remedies = [
      ...hintsFor(obstacle, physics.rowCondition?.text ?? ''),
      'rule such rows out first, as in "k1 != k3 and …"',
    ];
    refuseRow(physics, 'the condition', obstacle, rows.subarray(at), orders[order], ...remedies);
  }

  function orderAt(rows: Int32Array, at: number, label: number): number {
    const order = firstOrderAt(rows, at, label);
    return order === UNDECIDED ? refuse(rows, at, label) : order;
  }

  /** Writes `row` in an order. */
  function write(order: Order, out: Int32Array, at: number): void {
    for (let place = 0; place < order.length; place++) {
      out[at + 2 * place] = row[2 * order[place]];
      out[at + 2 * place + 1] = row[2 * order[place] + 1];
    }
  }

  /** The first order of `row` that meets the condition and leaves a mode at its first place, or else the row as it is. */
  function orderKeeping([m, n]: Mode, label: number): Order {
    const own = 2 * orders[0].findIndex((place) => row[2 * place] === m && row[2 * place + 1] === n);
    const fits = (order: Order) => {
      write(order, trial, 0);
      return trial[own] === m && trial[own + 1] === n && firstOrderAt(trial, 0, label) === 0;
    };
    return orders.find(fits) ?? orders[0];
  }

  function arrange(rows: Int32Array, at: number, label: number, kept?: Mode): boolean {
    const order = orderAt(rows, at, label);
    if (order <= 0) return order === 0;
    for (let i = 0; i < coordinates; i++) row[i] = rows[at + i];
    write(kept ? orderKeeping(kept, label) : orders[order], rows, at);
    return true;
  }

  function sift(rows: RowBatch, kept?: Mode): RowBatch {
    let end = 0;
    for (let at = 0; at < rows.length; at += coordinates + 1) {
      if (!arrange(rows, at, labelIn(rows[at + coordinates]), kept)) continue;
      if (end < at) for (let i = 0; i <= coordinates; i++) rows[end + i] = rows[at + i];
      end += coordinates + 1;
    }
    return rows.subarray(0, end);
  }

  return { holds: (rows, at, label) => orderAt(rows, at, label) !== NONE, arrange, sift };
}

const compiledFor = oncePer(compileCondition);

export function rowConditionOf(physics: Physics): RowCondition | undefined {
  return physics.rowCondition && compiledFor(physics);
}
