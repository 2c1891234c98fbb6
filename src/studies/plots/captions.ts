// A problem in the words of a figure's caption.

import { isqrt } from '../../math/integers.js';
import { formOf, INDICES, isPlanar } from '../../math/mode-form.js';
import { SHAPES } from '../../math/row.js';
import { rationalLawOf, spellPower } from '../../problem/laws/dispersion.js';
import { spellBranches } from '../../problem/options/branches.js';
import {
  aspectOf,
  cornerNormOf,
  hasOwnSearches,
  isSquareTorus,
  type Physics,
  type Problem,
} from '../../problem/problem.js';
import { nounOf } from '../../problem/process.js';
import { formatCount } from '../../problem/quantities.js';
import { reachesOf } from '../../problem/reaches.js';
import type { CascadeStart } from '../cascade/start.js';

function between(inner: number | string | undefined, outer: number | string | undefined): string[] {
  if (inner === undefined) return outer === undefined ? [] : [`|k| ≤ ${outer}`];
  return [outer === undefined ? `|k| > ${inner}` : `${inner} < |k| ≤ ${outer}`];
}

function boundsOf(problem: Problem): string[] {
  const { maxM, minNorm, maxNorm, normM, list, box } = problem;
  if (list) return [`${formatCount(list.length)} listed modes`];
  const radius = (norm: number) => Number((Math.sqrt(norm / normM) * (box?.step ?? 1)).toPrecision(box ? 4 : 9));
  const [reaches, { weights }] = [reachesOf(problem), formOf(problem)];
  const isRound = maxNorm < cornerNormOf(problem);
  const isBoxed = !isRound || reaches.some((most, axis) => most < isqrt(maxNorm / weights[axis]));
  const sizes = reaches.map((_, axis) => `|${INDICES[axis]}|`);
  const inBox = reaches.every((most) => most === maxM)
    ? `${sizes.join(', ')} ≤ ${maxM}`
    : reaches.map((most, axis) => `${sizes[axis]} ≤ ${most}`).join(', ');
  return [
    ...(isBoxed ? [inBox] : []),
    ...between(minNorm > 1 ? radius(minNorm - 1) : undefined, isRound ? radius(maxNorm) : undefined),
  ];
}

export interface Subject {
  readonly caption: string;
  /** What the rows are called. */
  readonly noun: string;
}

export function capitalised(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** The label of an axis in a box. */
export function waveNumberAlong(index: (typeof INDICES)[number]): string {
  return `k${'xyz'[INDICES.indexOf(index)]} (rad per unit of length)`;
}

export function subjectOf(problem: Problem): Subject {
  return { caption: captionOf(problem), noun: nounOf(problem) };
}

export function lawInWords(physics: Physics): string {
  const { dispersion } = physics;
  if (dispersion.type === 'table') return 'ω from a table';
  if (dispersion.type === 'power') return `ω = |k|^${spellPower(dispersion).replace(/.*\D.*/, '($&)')}`;
  return `ω = ${dispersion.type === 'formula' ? (dispersion.caption ?? dispersion.text) : rationalLawOf(physics)?.caption}`;
}

function captionOf(problem: Problem): string {
  const { kinds, shapes, detuning, box, branches } = problem;
  return [
    [
      ...boundsOf(problem),
      ...(problem.where ? [problem.where] : []),
      ...(problem.zeroMode && !problem.table ? [isPlanar(problem) ? 'with (0, 0)' : 'with k = 0'] : []),
      ...(branches ? [`b = ${spellBranches(branches)}`] : []),
    ].join(', '),
    ...(box
      ? [`box ${box.sides.join(' × ')}`]
      : isSquareTorus(problem)
        ? []
        : [`Lx:Ly${problem.normP ? ':Lz' : ''} = ${aspectOf(problem)}`]),
    lawInWords(problem),
    ...(hasOwnSearches(problem)
      ? []
      : [`${problem.process.left}:${problem.process.right}${problem.umklapp ? ' with Umklapp' : ''}`]),
    ...(detuning ? [`|Δ| ≤ ${detuning.limit}${detuning.relative ? ' min |ω|' : ''}`] : []),
    kinds.join(', ') + (shapes.length < SHAPES.length ? ` (${shapes.join(', ')})` : ''),
  ].join('; ');
}

export function startInWords({ from, fromRadius, fromInnerRadius, fromWhere }: CascadeStart): string {
  const { length } = Object(from);
  const listed = `${length === undefined ? 'the' : formatCount(length)} listed mode${length === 1 ? '' : 's'}`;
  return [...(from ? [listed] : []), ...between(fromInnerRadius, fromRadius), ...(fromWhere ? [fromWhere] : [])].join(
    ' with ',
  );
}
