// The symmetry of a problem. Nothing else works it out: the fold, the searches, the studies and --distinct ask here.
// A reflection is a symmetry if it keeps the sums of modes (the torus), the frequencies (the law), the modes (the domain)
// and any condition on rows.

import { periodOf, ruleOf } from '../math/axes.js';
import { type Formed, formOf, isPlanar, type ModeForm } from '../math/mode-form.js';
import { type Fold, mOf, nOf, packMode } from '../math/modes.js';
import { groupKeeping, NEGATES, negates, sourceOf } from '../math/reflections.js';
import { oncePer } from '../once.js';
import { counting, type Domain } from './domain/domain.js';
import { call, type Expression, spell, variablesOf } from './formula/expression.js';
import { inIndices } from './formula/indices.js';
import { conjunctsOf, keepsExpression } from './formula/likeness.js';
import { waveCouplingOf, withCoupling } from './formula/over-rows.js';
import { reflectionsKeeping } from './formula/parity.js';
import { parseCondition, parseFormula } from './formula/parse.js';
import { isIsotropic, rationalLawOf } from './laws/dispersion.js';
import { conditionsOfGrid } from './options/grid.js';
import type { Physics, Problem } from './problem.js';
import { wavesOf } from './process.js';
import { reachesOf } from './reaches.js';
import { weightTextsOf } from './wave-numbers.js';

/** The reflections that bring to each axis one with the same number, whatever their signs. */
function keeping(formed: Formed, byAxis: readonly (number | string)[] = []): number[] {
  const { reflections, axes } = formOf(formed);
  return reflections.filter((reflection) => axes.every((axis) => byAxis[sourceOf(reflection, axis)] === byAxis[axis]));
}

function common(first: readonly number[], ...others: (readonly number[])[]): number[] {
  return first.filter((reflection) => others.every((other) => other.includes(reflection)));
}

/** A swap is among these only if its axes have one rule, and with Umklapp one period. */
function ruleReflectionsOf(physics: Physics): number[] {
  return keeping(
    physics,
    formOf(physics).axes.map((axis) => ruleOf(physics, axis) + periodOf(physics, axis)),
  );
}

/** The reflections that keep the momentum of every row. An index between walls has no negative. */
export function torusReflectionsOf(physics: Physics): number[] {
  return ruleReflectionsOf(physics).filter((reflection) => !physics.walls?.some((axis) => negates(reflection, axis)));
}

/** Those that keep the length of every mode. */
export function normReflectionsOf(formed: Formed): number[] {
  return keeping(formed, weightTextsOf(formed));
}

/**
 * With Umklapp the index −N/2 is its own negative, so a reflection that negates several indices may change only some.
 * Of the reflections that keep something, this leaves those for which each change of sign does so by itself.
 */
function withWrapping(physics: Physics, kept: number[]): number[] {
  const isSafe = (reflection: number) =>
    NEGATES.every((single, axis) => !negates(reflection, axis) || kept.includes(single));
  return physics.umklapp ? kept.filter(isSafe) : kept;
}

function provedReflectionsOf(expression: Expression, physics: Physics): number[] {
  const keeps = keepsExpression(inIndices(expression, physics));
  return withWrapping(physics, groupKeeping(formOf(physics).reflections, keeps));
}

/** Those that are proved to keep the frequency of every mode. */
export const lawReflectionsOf = oncePer((physics: Physics): readonly number[] => {
  const { dispersion } = physics;
  if (isIsotropic(physics)) return normReflectionsOf(physics);
  if (dispersion.type !== 'formula') return rationalLawOf(physics)?.reflections ?? [0];
  const law = parseFormula(dispersion.text);
  return isPlanar(physics) ? withWrapping(physics, reflectionsKeeping(law)) : provedReflectionsOf(law, physics);
});

/** Whether the frequency is proved not to depend on the sign of an index. A table between walls lists one sign only. */
export function isEvenAlong(physics: Physics, axis: number): boolean {
  const { dispersion } = physics;
  if (dispersion.type === 'table' || lawReflectionsOf(physics).includes(NEGATES[axis])) return true;
  return (
    dispersion.type === 'formula' && provedReflectionsOf(parseFormula(dispersion.text), physics).includes(NEGATES[axis])
  );
}

/** Those of the law that are proved to keep a formula or a condition over a row, in each of its orders. */
export function rowReflectionsOf(expression: Expression, physics: Physics): number[] {
  // The coupling of standing modes is not written out. It is kept if that of their waves is.
  const ofWaves = physics.walls && variablesOf(expression).includes('coupling') ? [waveCouplingOf(physics)] : [];
  const tests = [withCoupling(expression, physics), ...ofWaves].map((part) =>
    keepsExpression(inIndices(part, physics)),
  );
  const keeps = (reflection: number, place?: number) => tests.every((test) => test(reflection, place));
  // On an even grid, the index −N/2 stays as it is at one place while those at the others change sign.
  const keepsAtEachPlace = (single: number) =>
    Array.from({ length: wavesOf(physics) }, (_, place) => place + 1).every((place) => keeps(single, place));
  const unsafe = NEGATES.filter(
    (single, axis) => (periodOf(physics, axis) || 1) % 2 === 0 && !keepsAtEachPlace(single),
  );
  const isKept = (reflection: number) => unsafe.every((single) => !(reflection & single)) && keeps(reflection);
  return withWrapping(physics, groupKeeping(lawReflectionsOf(physics), isKept));
}

const rowConditionReflectionsOf = oncePer((physics: Physics): readonly number[] =>
  physics.rowCondition
    ? rowReflectionsOf(parseCondition(physics.rowCondition.text), physics)
    : lawReflectionsOf(physics),
);

/** Those that keep the bounds on the indices and on the norm, which know of no walls. */
function latticeReflectionsOf(problem: Problem): number[] {
  return common(ruleReflectionsOf(problem), normReflectionsOf(problem), keeping(problem, reachesOf(problem)));
}

/** Those that are proved to keep its condition. With Umklapp, every reflection keeps the edges of the grid. */
function conditionReflectionsOf(problem: Problem): readonly number[] {
  const { where, umklapp } = problem;
  const edges = umklapp ? conditionsOfGrid(umklapp) : [];
  const parts =
    where === undefined ? [] : conjunctsOf(parseCondition(where)).filter((part) => !edges.includes(spell(part)));
  if (parts.length === 0) return formOf(problem).reflections;
  return provedReflectionsOf(
    parts.reduce((all, part) => call('and', all, part)),
    problem,
  );
}

/** In the plane a condition is not looked into, as that would change the units of released searches. */
function needsWalk(problem: Problem): boolean {
  return problem.list !== undefined || (isPlanar(problem) && problem.where !== undefined);
}

/** The symmetries that are known without a look at the modes. No released search is without a whole norm. */
export const knownReflectionsOf = oncePer((problem: Problem): readonly number[] =>
  problem.list || (needsWalk(problem) && !problem.longWeights)
    ? [0]
    : common(
        rowConditionReflectionsOf(problem),
        torusReflectionsOf(problem),
        latticeReflectionsOf(problem),
        conditionReflectionsOf(problem),
      ),
);

/** The fold that the bounds would allow, whatever the law, the condition and the list. */
export function latticeFoldOf(problem: Problem): Fold {
  return latticeReflectionsOf(problem).length as Fold;
}

export function foldOf(problem: Problem): Fold {
  if (!isPlanar(problem) || problem.walls || needsWalk(problem) || !isIsotropic(problem)) return 1;
  return !problem.rowCondition || knownReflectionsOf(problem).length === latticeFoldOf(problem)
    ? latticeFoldOf(problem)
    : 1;
}

/** All symmetries of a problem. They are a group, and their order fixes the order of a search's rows. */
export function reflectionsOf(problem: Problem, domain: Domain): readonly number[] {
  const known = knownReflectionsOf(problem);
  const form = formOf(problem);
  if (!needsWalk(problem) && !(form.isPlanar && problem.umklapp)) return known;
  const image = new Int32Array(2);
  function keepsModes(reflection: number): boolean {
    for (const mode of domain.foldedModes(counting({ from: 0, to: domain.foldedCount }))) {
      form.reflect(reflection, mOf(mode), nOf(mode), image, 0);
      if (!domain.contains(image[0], image[1])) return false;
    }
    return true;
  }
  return groupKeeping(
    common(rowConditionReflectionsOf(problem), torusReflectionsOf(problem)),
    (reflection) => known.includes(reflection) || keepsModes(reflection),
  );
}

/** A group of reflections, acting on modes or on sums. */
export class Symmetry {
  private readonly image = new Int32Array(2);

  constructor(
    private readonly form: ModeForm,
    readonly reflections: readonly number[],
  ) {}

  /** Whether a sum is the last of its reflections, by x and then y, and so stands for them all. */
  readonly leads = (x: number, y: number): boolean => {
    const { form, image, reflections } = this;
    for (let i = 1; i < reflections.length; i++) {
      form.reflect(reflections[i], x, y, image, 0);
      if (image[0] > x || (image[0] === x && image[1] > y)) return false;
    }
    return true;
  };

  /** One reflection for each distinct image of a sum. */
  imagesOf(sum: Int32Array): readonly number[] {
    const x = sum[0];
    const y = sum[1];
    const { form, image, reflections } = this;
    const isOwnImage = (reflection: number) => {
      form.reflect(reflection, x, y, image, 0);
      return reflection > 0 && image[0] === x && image[1] === y;
    };
    if (!reflections.some(isOwnImage)) return reflections;
    const seen = new Set<number>();
    return reflections.filter((reflection) => {
      form.reflect(reflection, x, y, image, 0);
      return seen.size < seen.add(packMode(image[0], image[1])).size;
    });
  }
}
