// The cover of a problem with walls: the same waves on the torus that the basin makes with its mirror images. Its modes are
// the travelling waves of the standing modes. The pipeline and the searches work on it, and standing.ts picks from their rows.

import { COMPONENTS } from '../math/axes.js';
import { formOf, INDICES } from '../math/mode-form.js';
import type { Mode } from '../math/modes.js';
import { CLASS_KINDS } from '../math/row.js';
import { finish, oncePer } from '../once.js';
import { lacksRuns } from './domain/domains.js';
import { ModeIndex } from './domain/mode-index.js';
import { findRuns } from './domain/runs.js';
import { call, spell, substituted } from './formula/expression.js';
import { parseCondition } from './formula/parse.js';
import { withList } from './options/cuts.js';
import { defined, hasClasses, type Problem, travellingOf } from './problem.js';

/** A condition on standing modes as one on their waves. */
function withoutSigns(where: string, walls: readonly number[]): string {
  const signed: readonly string[] = walls.flatMap((axis) => [INDICES[axis], COMPONENTS[axis]]);
  return spell(
    substituted(parseCondition(where), (leaf) => (signed.includes(leaf.variable) ? call('abs', leaf) : leaf)),
  );
}

function* wavesOfModes(problem: Problem, walls: readonly number[]): Generator<Mode> {
  const [form, wave] = [formOf(problem), new Int32Array(2)];
  for (const mode of new ModeIndex(problem).modes()) {
    const signed = walls.filter((axis) => form.index(axis, ...mode) !== 0);
    for (let signs = 0; signs < 2 ** signed.length; signs++) {
      wave.set(mode);
      for (const [bit, axis] of signed.entries()) if ((signs >> bit) & 1) form.flip(axis, wave, 0);
      yield [wave[0], wave[1]];
    }
  }
}

/** A problem without walls is its own cover. */
export const coverOf = oncePer((problem: Problem): Problem => {
  const { walls, where, list, runs } = problem;
  if (!walls) return problem;
  const cover: Problem = defined({
    ...travellingOf(problem),
    kinds: problem.kinds.flatMap((kind) => (kind === 'exact' && hasClasses(problem) ? CLASS_KINDS : kind)),
    where: where && withoutSigns(where, walls),
    list: undefined,
    runs: undefined,
  });
  if (list) return withList(cover, wavesOfModes(problem, walls), (list.length + 1) * 2 ** walls.length);
  return runs && lacksRuns(cover) ? { ...cover, runs: finish(findRuns(cover)) } : cover;
});
