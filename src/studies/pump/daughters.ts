// The pairs of daughters of one pump: every two modes that make a row with it, whatever its detuning.

import { isBreathDue } from '../../flow/breath.js';
import { indicesBalancing, ruleOf } from '../../math/axes.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, packMode } from '../../math/modes.js';
import { remember } from '../../once.js';
import { hasMode } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { axisRulesOf, isProperTriad } from '../../problem/laws/selection.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf, isQuartets } from '../../problem/process.js';
import { reachesOf } from '../../problem/reaches.js';

const KEPT_INDICES = 2 ** 14;

/** Where the two daughters start in a row. The pump is k3 of a triad, and k1 and k2 of a quartet. */
export function daughtersStartOf(problem: Problem): number {
  return isQuartets(problem) ? 4 : 0;
}

/** A row that has the pump in all its places, for the daughters to be written into. */
export function pumpRowOf(problem: Problem, pump: Mode): Int32Array {
  return new Int32Array(coordinatesOf(problem)).map((_, at) => pump[at % 2]);
}

/** At least the pairs that one daughter is in. */
export function mostSistersOf(problem: Problem): number {
  const [rules, reaches] = [axisRulesOf(problem), reachesOf(problem)];
  const choices = (axis: number) =>
    ({ periodic: 1, umklapp: 1, walls: 3, unconserved: 2 * reaches[axis] + 1 })[ruleOf(rules, axis)];
  return reaches.reduce((product, _, axis) => product * choices(axis), formOf(problem).branches.length);
}

export interface DaughterVisitor {
  /** Is shown every mode of the domain. */
  mode(m: number, n: number): void;
  /** Is shown each row once, with the lesser daughter first. */
  row(row: Int32Array): void;
}

/** Yields the share that is done. */
export function* eachPairOfDaughters(problem: Problem, pump: Mode, visitor: DaughterVisitor): Generator<number> {
  const [form, index, rules] = [formOf(problem), new ModeIndex(problem), axisRulesOf(problem)];
  const [row, start, isQuartet] = [pumpRowOf(problem, pump), daughtersStartOf(problem), isQuartets(problem)];
  const isPump = (m: number, n: number) => m === pump[0] && n === pump[1];

  /** For each of three axes: from the index of a daughter to those that its sister may have. */
  const [alongM, alongN, alongP] = [0, 1, 2].map((axis) => {
    const [known, reach = 0] = [new Map<number, number[]>(), reachesOf(problem)[axis]];
    const ofPump = Array<number>(isQuartet ? 2 : 1).fill(form.index(axis, ...pump));
    const isLabel = ruleOf(rules, axis) === 'unconserved';
    return (m: number, n: number) => {
      const own = isLabel ? 0 : form.index(axis, m, n);
      return (
        known.get(own) ??
        remember(known, own, () => indicesBalancing(rules, axis, [...ofPump, -own], reach), KEPT_INDICES)
      );
    };
  });

  function trySister(m: number, n: number, sisterM: number, sisterN: number): void {
    const [own, other] = [packMode(m, n), packMode(sisterM, sisterN)];
    if ((form.isPlanar ? own - other : form.compare(own, other)) > 0) return;
    if (isPump(sisterM, sisterN) || !hasMode(problem, sisterM, sisterN)) return;
    row[start] = m;
    row[start + 1] = n;
    row[start + 2] = sisterM;
    row[start + 3] = sisterN;
    if (isQuartet || isProperTriad(problem, row)) visitor.row(row);
  }

  function visit(m: number, n: number): void {
    visitor.mode(m, n);
    if (isPump(m, n)) return;
    const ns = alongN(m, n);
    const ps = alongP(m, n);
    for (const x of alongM(m, n))
      for (const y of ns)
        for (const z of ps)
          for (let branch = 0; branch < form.branches.length; branch++)
            trySister(m, n, form.innerM(x, branch), form.innerN(y, z));
  }

  let done = 0;
  for (const folded of index.folded()) {
    index.eachImage(folded, visit);
    done++;
    if (isBreathDue()) yield done / index.count;
  }
}
