import { fail } from '../errors.js';
import { formOf } from '../math/mode-form.js';
import type { Obstacle } from '../problem/formula/enclosures.js';
import type { Physics } from '../problem/problem.js';
import type { Order } from '../problem/process.js';

/** Refuses a formula that has no value for a row in some order. */
export function refuseRow(
  physics: Physics,
  subject: string,
  obstacle: Obstacle,
  row: Int32Array,
  order: Order,
  ...remedies: string[]
): never {
  const modes = order.map((place) => formOf(physics).spell(row[2 * place], row[2 * place + 1]));
  const sides = [modes.slice(0, physics.process.left), modes.slice(physics.process.left)];
  fail(
    `${subject} has no value at the row ${sides.map((side) => side.join(' + ')).join(' → ')}, as ${obstacle}`,
    ...remedies,
  );
}
