// Tables of frequencies that are sound, but probably not the problem that was meant. Each trap gets one line of warning.

import type { Advice } from '../../errors.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf, packMode } from '../../math/modes.js';
import { entryOf, type FrequencyTable, modesOfTable } from '../listed/frequency-table.js';
import { hasZeroApart, type Problem } from '../problem.js';
import { isTriads } from '../process.js';
import { formatCount } from '../quantities.js';
import { limitValueOf } from './limits.js';

/** The most images that a wave vector of a crystal has, by the number of its axes. */
const MOST_IMAGES = [1, 2, 12, 48];
/** Fewer vectors than this are more likely picked by hand, unless they start from k = 0 as a wedge does. */
const FEW_VECTORS = 10;
/** A frequency below this share of the largest is an eigensolver's 0. */
const NOISE_SHARE = 1e-3;

/** An irreducible wedge has a good share of its grid, but never both k and −k. */
function wedge(problem: Problem, table: FrequencyTable): Advice | undefined {
  const [{ umklapp = [] }, form] = [problem, formOf(problem)];
  const points = umklapp.reduce((product, side) => product * side, 1);
  const axes = umklapp.filter((side) => side > 1).length;
  if (axes === 0 || points === 0 || table.modes.length * MOST_IMAGES[axes] < points) return undefined;
  const pointOf = (m: number, n: number, sign: number) =>
    umklapp.reduce((at, side, axis) => at * side + ((sign * form.index(axis, m, n) + side) % side), 0);
  const isListed = new Uint8Array(Math.ceil(points / 8));
  const has = (point: number) => isListed[Math.floor(point / 8)] & (1 << (point % 8));
  let [vectors, unpaired] = [0, 0];
  for (const [m, n] of modesOfTable(table)) {
    const [point, opposite] = [pointOf(m, n, 1), pointOf(m, n, -1)];
    if (has(point)) continue;
    if (has(opposite)) return undefined;
    isListed[Math.floor(point / 8)] |= 1 << (point % 8);
    vectors++;
    if (point !== opposite) unpaired++;
  }
  if (unpaired === 0 || vectors * MOST_IMAGES[axes] < points || (vectors < FEW_VECTORS && !has(0))) return undefined;
  return [
    `the table has ${formatCount(vectors)} of the ${formatCount(points)} points of its grid and no −k for any k, like an irreducible wedge, but no symmetry is assumed`,
    'list the whole grid, as `phonopy --nomeshsym` does',
  ];
}

/** A true 0 makes rows only as the third of a triad of two branches. */
function zeroFrequency(problem: Problem, table: FrequencyTable): Advice | undefined {
  const [{ list = [], detuning }, { values }, form] = [problem, table.numbers, formOf(problem)];
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const most = Math.min(NOISE_SHARE * largest, detuning && !detuning.relative ? limitValueOf(detuning.limit) : 0);
  // The list is in order of norm, so it starts with k = 0.
  for (const mode of [...(hasZeroApart(problem) ? [packMode(0, 0)] : []), ...list.slice(0, form.branches.length)]) {
    const [m, n] = [mOf(mode), nOf(mode)];
    const omega = form.isZero(m, n) ? values[entryOf(table, m, n)] : Number.NaN;
    if (!(Math.abs(omega) <= most) || (omega === 0 && !(isTriads(problem) && form.hasBranches))) continue;
    const floor = Number(
      `1e${Math.max(Math.ceil(Math.log10(10 * Math.abs(omega))), Math.floor(Math.log10(largest)) - 4)}`,
    );
    return [
      `the mode ${form.spell(m, n)} has the frequency ${omega}, so it resonates with all waves of one k that are degenerate`,
      `if it is no wave, add --where "omega > ${floor.toExponential()}"`,
      'if it is, add --zero-mode',
    ];
  }
  return undefined;
}

/** `meansZero` says that k = 0 was asked for in so many words. */
export function trapsOfTable(problem: Problem, table: FrequencyTable, meansZero: boolean): Advice[] {
  return [wedge(problem, table), meansZero ? undefined : zeroFrequency(problem, table)].filter(
    (advice) => advice !== undefined,
  );
}
