// The starting set of a cascade.

import { fail } from '../errors.js';
import { normOf } from '../math/row.js';
import type { Mode } from '../math/symmetry.js';
import { checkMode, narrowed, normWithin } from '../problem/define.js';
import { hasMode } from '../problem/domains.js';
import { ModeIndex } from '../problem/mode-index.js';
import type { Problem } from '../problem/problem.js';

/** The modes of the domain that meet all of these that are given. */
export interface CascadeStart {
  /** fromInnerRadius < |k| ≤ fromRadius. */
  fromRadius?: number | string;
  fromInnerRadius?: number | string;
  from?: Iterable<Mode>;
}

export function checkStart({ from, fromRadius, fromInnerRadius }: CascadeStart): void {
  if ((from ?? fromRadius ?? fromInnerRadius) !== undefined) return;
  fail('a cascade needs a starting set', 'use --from-radius, --from-inner-radius or --from');
}

function* listedModes(problem: Problem, from: Iterable<Mode>): Generator<Mode> {
  for (const given of from) {
    const [m, n] = checkMode(given);
    if (hasMode(problem, m, n)) yield [m, n];
    else if (m !== 0 || n !== 0)
      fail(`the starting mode (${m}, ${n}) is not in the domain`, 'remove it', 'use a larger domain');
  }
}

/** Only the part of the domain within the radius is walked, so the domain may be large. */
function modesWithin(problem: Problem, maxNorm: number): Generator<Mode> {
  return new ModeIndex(problem.list || maxNorm >= problem.maxNorm ? problem : narrowed(problem, maxNorm)).modes();
}

export function* startingModes(problem: Problem, start: CascadeStart): Generator<Mode> {
  checkStart(start);
  const isHollow = Number(start.fromInnerRadius ?? 0) !== 0;
  const inner = isHollow ? normWithin(problem, start.fromInnerRadius ?? 0, '--from-inner-radius') : -1;
  const outer =
    start.fromRadius === undefined ? problem.maxNorm : normWithin(problem, start.fromRadius, '--from-radius');
  let isEmpty = true;
  for (const mode of start.from ? listedModes(problem, start.from) : modesWithin(problem, outer)) {
    const norm = normOf(problem, mode[0], mode[1]);
    if (norm <= inner || norm > outer) continue;
    isEmpty = false;
    yield mode;
  }
  if (isEmpty) fail('the starting set has no mode of the domain', 'widen it');
}
