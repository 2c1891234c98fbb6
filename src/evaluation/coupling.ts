// The coupling of a row as it is printed: right to 9 digits, and exactly 0 where it vanishes.

import { MIB } from '../config.js';
import { isObstacle } from '../problem/formula/enclosures.js';
import type { Physics } from '../problem/problem.js';
import { ordersOf } from '../problem/process.js';
import { CLEAR, ROW, type RowFunction } from './calculation.js';
import { kernelOf } from './exact.js';
import { Program } from './program.js';
import { recordBytesOf } from './records.js';
import { refuseRow } from './row-condition.js';

/** This is part of what a thread has for the rows in flight. */
const MOST_RECORD_BYTES = MIB;

export function couplingAtRow(physics: Physics): RowFunction {
  const kernel = kernelOf(physics);
  if (kernel) return (rows, at, label) => kernel.value(rows, at, label);
  const program = new Program(physics);
  const term = program.terms.of({ variable: 'coupling' });
  const settle: RowFunction = (rows, at, label) => {
    const value = program.exact.valueAt(term, rows, at, label);
    if (!isObstacle(value)) return value;
    refuseRow(
      physics,
      'the coupling',
      value,
      rows.subarray(at),
      ordersOf(physics)[0],
      'rule such rows out with --where',
      'change --coupling',
    );
  };
  const { value, error } = program.calculation.number(term);
  const isClear = `${error()} <= ${CLEAR} * Math.abs(${value}) && Math.abs(${value}) < Infinity`;
  program.code.add(`return ${isClear} ? ${value} + 0 : ${program.code.call(settle, ...ROW)};`);
  return program.compileForRow(Math.min(MOST_RECORD_BYTES, recordBytesOf(physics)));
}
