// The exact quartets of a power law that contain one mode, from the closed form and that mode's class alone.

import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { MAX_SHELL_MODES } from '../config.js';
import { fail } from '../errors.js';
import { MODE, type ModeBatch, recycle } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { RowBatcher } from '../flow/row-batcher.js';
import { countBatches } from '../flow/row-counts.js';
import type { RowBatch, Search } from '../flow/search.js';
import { source } from '../flow/stage.js';
import { iroot } from '../math/integers.js';
import { isWantedLabel, ONE_CLASS_ANGLE, scaleLabel, TWO_CLASS } from '../math/labels.js';
import { type Mode, mOf, nOf, packMode, unfoldMode } from '../math/modes.js';
import { addResidues, MODULUS, residueOf, residuesAreExact, weightsBalance } from '../math/residues.js';
import { ANGLE_KINDS, normOf } from '../math/row.js';
import { findClass, isInClass, normOfShell } from '../math/weights.js';
import { chordAt } from '../pipeline/closed-form.js';
import { hasMode, planeDomainOf } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import { angleKindsOf, type Problem } from '../problem/problem.js';
import { formatCount } from '../problem/quantities.js';

/** The search within a class is quadratic in its modes, and takes some minutes at this size. */
const MOST_CLASS_MODES = 400_000;
const MOST_CLASS_WEIGHTS = 100_000;
/** Pauses in a search between two batches, which may be empty. */
const PAUSES_PER_BATCH = 16;

type Emit = (m2: number, n2: number, m3: number, n3: number, label?: number) => void;

function shellOf(problem: Problem, norm: number): Float64Array {
  const domain = planeDomainOf(problem);
  const [folded, all] = [new Float64Array(MAX_SHELL_MODES), new Float64Array(MAX_SHELL_MODES)];
  let count = 0;
  for (const mode of folded.subarray(0, domain.shell(norm, folded)))
    count = unfoldMode(mOf(mode), nOf(mode), domain.fold, all, count);
  return all.subarray(0, count).sort();
}

/** With k3 from the mode's own shell, k4 and k2 are any other half at the point k1 − k3. It yields now and then. */
function* anglePartners(problem: Problem, [m, n]: Mode, q: number, emit: Emit): Generator<void> {
  const { root } = powerOf(problem);
  const { twoClass, oneClass } = angleKindsOf(problem);
  for (const third of shellOf(problem, normOf(problem, m, n))) {
    const [m3, n3] = [mOf(third), nOf(third)];
    if (m3 === m && n3 === n) continue;
    const [dm, dn] = [m - m3, n - n3];
    const add = (m2: number, n2: number) => {
      // k + (−k) = k3 + (−k3) is met from both k3 and −k3.
      if ((m2 === m3 && n2 === n3) || (m2 === -m && n2 === -n && third < packMode(-m3, -n3))) return;
      if (problem.where && !(hasMode(problem, m2, n2) && hasMode(problem, m2 + dm, n2 + dn))) return;
      const isOneClass = isInClass(normOf(problem, m2, n2), q, root);
      if (isOneClass ? oneClass : twoClass) emit(m2, n2, m3, n3, isOneClass ? ONE_CLASS_ANGLE : TWO_CLASS);
    };
    for (const second of problem.list ?? []) {
      const [m2, n2] = [mOf(second), nOf(second)];
      const [m4, n4] = [m2 + dm, n2 + dn];
      if (normOf(problem, m2, n2) !== normOf(problem, m4, n4) || !planeDomainOf(problem).contains(m4, n4)) continue;
      add(m2, n2);
      yield;
    }
    if (problem.list) continue;
    const { stepM, stepN, first, last } = chordAt(problem, dm, dn);
    for (let t = first; t <= last; t += 2) {
      add((t * stepM - dm) / 2, (t * stepN - dn) / 2);
      if (t > 0) add((-t * stepM - dm) / 2, (-t * stepN - dn) / 2);
      if ((t & 1022) === 0) yield;
    }
    yield;
  }
}

interface Shell {
  readonly weight: number;
  readonly residue: number;
  readonly modes: number[];
}

function refuseClass(): never {
  const limit = formatCount(MOST_CLASS_MODES);
  fail(`the class of this mode is past the limit of ${limit} modes`, 'use --kind angle', 'a smaller domain');
}

async function shellsOfClass(problem: Problem, q: number): Promise<Shell[]> {
  const domain = planeDomainOf(problem);
  const { root, exponent } = powerOf(problem);
  const weights = iroot(problem.maxNorm / q, root) - iroot(problem.minNorm / q, root);
  if (root === 1 && domain.foldedCount * domain.fold > MOST_CLASS_MODES) refuseClass();
  if (root > 1 && !problem.list && weights > MOST_CLASS_WEIGHTS) refuseClass();
  const candidates: number[] = [];
  for (let weight = domain.nextWeight(q, 0); root > 1 && weight > 0; weight = domain.nextWeight(q, weight))
    candidates.push(q, weight);
  const shells: Shell[] = problem.zeroMode ? [{ weight: 0, residue: 0, modes: [0, 0] }] : [];
  const images = new Float64Array(8);
  let count = 0;
  const weightsOfClass = root === 1 ? classes(problem) : source([Float64Array.from(candidates)]);
  for await (const batch of chain<ModeBatch>(weightsOfClass, decompose(problem))) {
    for (let at = 0; at < batch.length; at += MODE) {
      const weight = batch[at + 1];
      if (weight !== shells.at(-1)?.weight) shells.push({ weight, residue: residueOf(weight, exponent), modes: [] });
      for (const mode of images.subarray(0, unfoldMode(batch[at + 2], batch[at + 3], domain.fold, images, 0))) {
        shells[shells.length - 1].modes.push(mOf(mode), nOf(mode));
        if (++count > MOST_CLASS_MODES) refuseClass();
      }
    }
    recycle(batch);
  }
  return shells;
}

/** Two weights fix the last, and two modes fix the last. */
function* scalePartners(
  problem: Problem,
  [m, n]: Mode,
  q: number,
  shells: readonly Shell[],
  emit: Emit,
): Generator<void> {
  const { normM, normN } = problem;
  const { root, exponent } = powerOf(problem);
  const own = shells.find(({ weight }) => normOfShell(q, weight, root) === normOf(problem, m, n)) as Shell;
  const byResidue = new Map<number, Shell[]>();
  for (const shell of shells) byResidue.set(shell.residue, [...(byResidue.get(shell.residue) ?? []), shell]);
  const isExact = residuesAreExact(shells[shells.length - 1].weight, exponent);

  function match(second: Shell, third: Shell, fourth: Shell): void {
    const wanted = normOfShell(q, fourth.weight, root);
    for (let i = 0; i < second.modes.length; i += 2) {
      for (let j = 0; j < third.modes.length; j += 2) {
        const m4 = m + second.modes[i] - third.modes[j];
        const n4 = n + second.modes[i + 1] - third.modes[j + 1];
        if (normM * m4 * m4 + normN * n4 * n4 !== wanted || !hasMode(problem, m4, n4)) continue;
        if (third === fourth && packMode(m4, n4) < packMode(third.modes[j], third.modes[j + 1])) continue;
        emit(second.modes[i], second.modes[i + 1], third.modes[j], third.modes[j + 1]);
      }
    }
  }

  for (const second of shells) {
    for (const third of shells) {
      if (third === own || third === second) continue;
      const residue = addResidues(addResidues(own.residue, second.residue), MODULUS - third.residue);
      for (const fourth of byResidue.get(residue) ?? []) {
        if (fourth.weight < third.weight) continue;
        if (isExact || weightsBalance([own.weight, second.weight, third.weight, fourth.weight], exponent))
          match(second, third, fourth);
      }
    }
    yield;
  }
}

async function* partnerRows(problem: Problem, mode: Mode): AsyncGenerator<RowBatch> {
  const [m, n] = mode;
  const q = findClass(normOf(problem, m, n), powerOf(problem).root);
  const out = new RowBatcher();
  const row = Int32Array.of(m, n, 0, 0, 0, 0, 0, 0);
  const full: RowBatch[] = [];
  const emit: Emit = (m2, n2, m3, n3, known) => {
    row[2] = m2;
    row[3] = n2;
    row[4] = m3;
    row[5] = n3;
    row[6] = m + m2 - m3;
    row[7] = n + n2 - n3;
    const label = known ?? scaleLabel(problem, row, 0);
    if (known !== undefined || isWantedLabel(problem, label)) out.add(row, label);
    if (out.isFull) full.push(out.take());
  };
  const searches: Generator<void>[] = [];
  if (ANGLE_KINDS.some((kind) => problem.kinds.includes(kind))) searches.push(anglePartners(problem, mode, q, emit));
  if (problem.kinds.includes('scale'))
    searches.push(scalePartners(problem, mode, q, await shellsOfClass(problem, q), emit));
  let pauses = 0;
  for (const search of searches) {
    for (const _ of search) {
      if (++pauses % PAUSES_PER_BATCH === 0) full.push(out.take());
      if (full.length > 0) yield* full.splice(0);
    }
  }
  yield* [...full, out.take()];
}

export function classPartners(problem: Problem, mode: Mode): Search {
  const kinds = problem.kinds.filter((kind) => kind !== 'near');
  const rows = () => partnerRows(problem, mode);
  const count = () => countBatches(rows(), problem, kinds);
  return { name: 'partners', tally: 'class partners', kinds, units: 1, seconds: 0, open: () => ({ rows, count }) };
}
