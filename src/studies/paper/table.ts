// The paper's two worked examples: the deficiency set of one norm, and its Table 1, the halves at the point (1, 1).

import type { Cell } from '../../formats/tables/table-writer.js';
import { isqrt } from '../../math/integers.js';
import type { Mode } from '../../math/modes.js';
import { findClass } from '../../math/weights.js';
import { chordAt } from '../../pipeline/closed-form.js';
import { powerOf } from '../../problem/laws/dispersion.js';
import type { Problem } from '../../problem/problem.js';

export type Figure = [name: string, computed: Cell, complete: Cell];

const FIRST_ROWS = 6;
const LAST_ROWS = 5;

/** A shell in the order of the classes: the rank of its class, and the shared halves of all shells before it. */
export interface RankedShell {
  readonly norm: number;
  readonly rank: number;
  readonly before: number;
}

function decompositions(norm: number, size: number): Mode[] {
  const all = Array.from({ length: isqrt(norm) + 1 }, (_, m): Mode => [m, isqrt(norm - m * m)]);
  return all.filter(([m, n]) => m * m + n * n === norm && Math.max(m, n) <= size);
}

/** The distinct points of two unsigned decompositions, sums before differences. */
function pointsOf([a, b]: Mode, [c, d]: Mode): Mode[] {
  const both = (x: number, y: number) => [...new Set([x + y, Math.abs(x - y)])];
  return both(a, c).flatMap((dm) => both(b, d).map((dn): Mode => [dm, dn]));
}

/** The point of each half of a shell, in the order in which the paper makes them. */
function shellPoints(norm: number, size: number, withMirrors = false): Mode[] {
  const modes = decompositions(norm, size);
  return modes.flatMap((left, i) => modes.slice(withMirrors ? i : i + 1).flatMap((right) => pointsOf(left, right)));
}

export function deficiencySetSizes(norm: number): [computed: number, complete: number] {
  const pointsWith = (mirrors: boolean) => shellPoints(norm, norm, mirrors).filter(([dm, dn]) => dm + dn > 0);
  const size = (mirrors: boolean) => new Set(pointsWith(mirrors).map(String)).size;
  return [size(false), size(true)];
}

function isShared(problem: Problem, [dm, dn]: Mode): boolean {
  const { stepM, stepN, first, last } = chordAt(problem, dm, dn);
  const found = new Set<number>();
  for (let t = first || 2; t <= last && found.size < 2; t += 2) {
    const norm = ((dm + t * stepM) ** 2 + (dn + t * stepN) ** 2) / 4;
    found.add(findClass(norm, powerOf(problem).root));
  }
  return found.size > 1;
}

/** The norms of the halves at (1, 1), which are (t + 1, −t) and (t, −t − 1). */
export function tableOneNorms({ maxM }: Problem): Set<number> {
  return new Set(Array.from({ length: maxM }, (_, t) => t * t + (t + 1) * (t + 1)));
}

/** The paper numbers the halves at shared points, and writes a half as two vectors whose sum is its point. */
export function tableOne(problem: Problem, shells: readonly RankedShell[]): Figure[] {
  if (!isShared(problem, [1, 1])) return [];
  return shells.flatMap(({ norm, rank, before }, row): Figure[] => {
    const fromEnd = shells.length - 1 - row;
    if (row >= FIRST_ROWS && fromEnd >= LAST_ROWS) return [];
    const name = `table 1 ${row < FIRST_ROWS ? `row ${row + 1}` : `last row${fromEnd > 0 ? ` - ${fromEnd}` : ''}`}`;
    const shared = shellPoints(norm, problem.maxM).filter((point) => isShared(problem, point));
    const t = isqrt(norm / 2);
    return [
      [`${name} index`, before + 1 + shared.findIndex(([dm, dn]) => dm === 1 && dn === 1), null],
      [`${name} class rank`, rank, rank],
      [`${name} half`, `(${0 - t} ${t + 1}) (${t + 1} ${0 - t})`, `(${0 - t} ${t + 1}) (${-t - 1} ${t})`],
    ];
  });
}
