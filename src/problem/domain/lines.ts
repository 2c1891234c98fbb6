// The lines on which the modes of a domain are sought, and what its bounds and its condition say about each.

import { isqrt } from '../../math/integers.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import type { Bounds } from '../formula/enclosures.js';
import { modeConditionOf, type Problem } from '../problem.js';
import { Hull } from './hull.js';
import { Lattice } from './lattice.js';

/** u is the index along a line. */
export interface Lines {
  readonly first: number;
  readonly count: number;
  /** The largest |u|. */
  readonly reach: number;
  /** The least and the most |u| that the bounds allow on a line. */
  extentOf(line: number): readonly [least: number, most: number];
  holds(line: number, u: number): boolean;
  /** Whether the condition holds throughout a stretch, or nowhere in it. Undefined if that is not clear. */
  holdsIn(line: number, along: Bounds<number>): boolean | undefined;
}

/** A line is numbered by its other index. Those at either end that the condition rules out are left out. */
function planeLines(problem: Problem): Lines {
  const lattice = new Lattice(problem);
  const condition = modeConditionOf(problem);
  const upright = problem.maxN > problem.maxM;
  const [last, reach] = upright ? [problem.maxM, problem.maxN] : [problem.maxN, problem.maxM];

  function holdsIn(lines: Bounds<number>, along: Bounds<number>): boolean | undefined {
    return !condition || (upright ? condition.holdsIn(lines, along) : condition.holdsIn(along, lines));
  }

  /** The first line, going from one to another, that the condition does not rule out. */
  function outermost(from: number, to: number): number | undefined {
    if (holdsIn([Math.min(from, to), Math.max(from, to)], [-reach, reach]) === false) return undefined;
    if (from === to) return from;
    const middle = from + Math.trunc((to - from) / 2);
    return outermost(from, middle) ?? outermost(middle + Math.sign(to - from), to);
  }

  const first = outermost(0 - last, last) ?? 0;
  return {
    first,
    count: (outermost(last, first) ?? first) + 1 - first,
    reach,
    extentOf: (line) => lattice.extentOf(line),
    holds: (line, u) => !condition || (upright ? condition.holds(line, u) : condition.holds(u, line)),
    holdsIn: (line, along) => holdsIn([line, line], along),
  };
}

function hullLines(problem: Problem): Lines {
  const [hull, form, condition] = [new Hull(problem), formOf(problem), modeConditionOf(problem)];
  const [reach, weight] = [hull.reaches[0], form.weights[hull.axes[0]]];
  const mode = new Int32Array(2);
  return {
    first: 0,
    count: hull.lines,
    reach,
    extentOf(line) {
      hull.write(line, 0, mode, 0);
      const [least, most] = [problem.minNorm, problem.maxNorm].map((norm) => norm - form.normOf(mode[0], mode[1]));
      if (most < 0) return [0, -1];
      return [least <= 0 ? 0 : isqrt((least - 1) / weight) + 1, Math.min(reach, isqrt(most / weight))];
    },
    holds(line, u) {
      hull.write(line, u, mode, 0);
      return !condition || condition.holds(mode[0], mode[1]);
    },
    holdsIn(line, along) {
      if (!condition) return true;
      hull.write(line, 0, mode, 0);
      const boundsOf = (axis: number): Bounds<number> => {
        const index = form.index(axis, mode[0], mode[1]);
        return axis === hull.axes[0] ? along : [index, index];
      };
      return condition.holdsIn(boundsOf(0), boundsOf(1), boundsOf(2), form.branchOf(mode[0]));
    },
  };
}

export function linesOf(problem: Problem): Lines {
  return isPlanar(problem) ? planeLines(problem) : hullLines(problem);
}
