// A formula in one mode as generated code, for a study that needs it of every mode.

import { atPlace } from '../problem/formula/expression.js';
import { parseFormula } from '../problem/formula/parse.js';
import type { Physics } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { kernelOf } from './coupling.js';
import type { OfMode } from './exact.js';
import { Program } from './program.js';

/** It is right to 12 digits, 0 only where it is exactly so, and NaN where it has no value. It keeps next to nothing. */
export function modeValueOf(physics: Physics, formula: string): OfMode {
  const [program, row] = [new Program(physics, kernelOf), new Int32Array(coordinatesOf(physics))];
  const term = program.terms.of(atPlace(parseFormula(formula), 1));
  program.code.add(`return ${program.calculation.number(term).value};`);
  const valueAt = program.compileForRow(0);
  return (m, n) => {
    row[0] = m;
    row[1] = n;
    return valueAt(row, 0, 0);
  };
}
