// The coupling of a row by itself: right to 9 digits, and exactly 0 where it vanishes.

import { MIB } from '../config.js';
import type { Kernel } from '../frequency/kernel.js';
import { sphereKernel } from '../frequency/sphere-kernel.js';
import { zakharovKernel } from '../frequency/zakharov.js';
import { isObstacle } from '../problem/formula/enclosures.js';
import { couplingOf } from '../problem/laws/couplings.js';
import { type Physics, travellingOf } from '../problem/problem.js';
import { ordersOf } from '../problem/process.js';
import { waveNumbersOf } from '../problem/wave-numbers.js';
import { CLEAR, ROW, type RowFunction } from './calculation.js';
import { Program } from './program.js';
import { recordBytesOf } from './records.js';
import { refuseRow } from './refusal.js';
import { standingKernel } from './standing-kernel.js';

/** This is part of what a thread has for the rows in flight. */
const MOST_RECORD_BYTES = MIB;

function formulaKernel(physics: Physics): Kernel {
  const program = new Program(physics, kernelOf);
  const { terms, exact, code } = program;
  const term = terms.of({ variable: 'coupling' });
  const settle: RowFunction = (rows, at, label) => {
    const value = exact.valueAt(term, rows, at, label);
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
  code.add(`return ${isClear} ? ${value} + 0 : ${code.call(settle, ...ROW)};`);
  const valueAt = program.compileForRow(Math.min(MOST_RECORD_BYTES, recordBytesOf(physics)));
  const kernel: Kernel = {
    error: 0,
    value(rows, at, label) {
      const found = valueAt(rows, at, label);
      kernel.error = CLEAR * Math.abs(found);
      return found;
    },
    exactly: (rows, at, label) => exact.constantAt(term, rows, at, label),
  };
  return kernel;
}

export function kernelOf(physics: Physics): Kernel {
  if (physics.walls) return standingKernel(physics, kernelOf(travellingOf(physics)));
  const coupling = couplingOf(physics);
  if ('formula' in coupling) return formulaKernel(physics);
  if (coupling.kernel === 'sphere') return sphereKernel();
  return zakharovKernel(waveNumbersOf(physics).weights, Number(coupling.depth), coupling.step);
}
