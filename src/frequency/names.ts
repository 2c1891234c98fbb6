// Gives one name to the modes that a formula is proved to give one frequency, so that it is worked out once.

import { MAX_SPACE_INDEX } from '../config.js';
import { formOf, type ModeForm } from '../math/mode-form.js';
import { packMode } from '../math/modes.js';
import { NEGATES, swapOf } from '../math/reflections.js';
import { normOf } from '../math/row.js';
import { sumOf } from '../math/sum.js';
import { isIsotropic } from '../problem/laws/dispersion.js';
import type { Physics } from '../problem/problem.js';
import { lawReflectionsOf } from '../problem/symmetry.js';

export interface Names {
  nameOf(m: number, n: number): number;
  /** Whether a name is a packed mode that has the frequency. Otherwise it tells |k| and the branch. */
  readonly areModes: boolean;
}

/** The indices lose their signs, and are sorted, as far as the reflections allow. */
function foldingNames(form: ModeForm, reflections: readonly number[]): Names['nameOf'] {
  const [foldsM, foldsN, foldsP] = NEGATES.map((reflection) => reflections.includes(reflection));
  if (form.isPlanar) return (m, n) => packMode(foldsM ? Math.abs(m) : m, foldsN ? Math.abs(n) : n);
  const [sortsMN, sortsMP, sortsNP] = [swapOf(0, 1), swapOf(0, 2), swapOf(1, 2)].map((swap) =>
    reflections.includes(swap),
  );
  return (m, n) => {
    let x = foldsM ? Math.abs(form.index(0, m, n)) : form.index(0, m, n);
    let y = foldsN ? Math.abs(form.index(1, m, n)) : form.index(1, m, n);
    let z = foldsP ? Math.abs(form.index(2, m, n)) : form.index(2, m, n);
    if (sortsMN && x > y) [x, y] = [y, x];
    if (sortsMP && x > z) [x, z] = [z, x];
    if (sortsNP && y > z) [y, z] = [z, y];
    return packMode(form.innerM(x, form.branchOf(m)), form.innerN(y, z));
  };
}

/** Of a box without a whole norm: the axis whose side differs from two equal ones. */
function ownAxisOf({ longWeights }: Physics): number | undefined {
  if (new Set(longWeights).size !== 2) return undefined;
  return longWeights?.findIndex((weight) => longWeights.indexOf(weight) === longWeights.lastIndexOf(weight));
}

/** The modes of a ring around that axis have one length. */
function ringNames(form: ModeForm, axis: number): Names['nameOf'] {
  const [one, other] = [(axis + 1) % 3, (axis + 2) % 3];
  return (m, n) => {
    const across = form.index(one, m, n) ** 2 + form.index(other, m, n) ** 2;
    const ring = across * (MAX_SPACE_INDEX + 1) + Math.abs(form.index(axis, m, n));
    return ring * form.branches.length + form.branchOf(m);
  };
}

export function namesOf(physics: Physics): Names {
  const form = formOf(physics);
  const branches = form.branches.length;
  const isByNorm = isIsotropic(physics) && !physics.longWeights;
  if (isByNorm && form.isPlanar) return { nameOf: (m, n) => normOf(physics, m, n), areModes: false };
  if (isByNorm && branches * sumOf(form.weights) * form.mostIndex ** 2 < 2 ** 52)
    return { nameOf: (m, n) => form.normOf(m, n) * branches + form.branchOf(m), areModes: false };
  const ownAxis = form.isSpace && isIsotropic(physics) ? ownAxisOf(physics) : undefined;
  if (ownAxis !== undefined) return { nameOf: ringNames(form, ownAxis), areModes: false };
  return { nameOf: foldingNames(form, lawReflectionsOf(physics)), areModes: true };
}
