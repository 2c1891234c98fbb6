// For searches that try candidates one by one: keeps those that are rows of the problem, and counts or lists them.

import { isBreathDue } from '../flow/breath.js';
import { RowBatcher } from '../flow/row-batcher.js';
import {
  boundOf,
  type Limit,
  type Opening,
  opened,
  type Search,
  type Searcher,
  tallyOf,
  type Workspace,
} from '../flow/search.js';
import { Detuner } from '../frequency/detuner.js';
import { UNREFLECTED } from '../math/images.js';
import { isWantedLabel, LABELS, NEAR, scaleLabel } from '../math/labels.js';
import { judge } from '../math/resonance.js';
import type { Kind } from '../math/row.js';
import { powerOf } from '../problem/laws/dispersion.js';
import { type Detuning, hasClassKinds, limitsOf, type Problem } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';

/** Where rows go that need no decision. */
export interface NearTaker {
  /** The problem's own limit, if its near rows are wanted. */
  readonly limit?: Limit;
  /** Takes the row, which must be surely near within the limit. If it returns true, yield false before the next. */
  takeNear(): boolean;
}

/** Where a search may write such rows itself, and what they stand for. It must yield when that is full. */
export interface Bulk {
  readonly out: RowBatcher;
  readonly reflections: readonly number[];
}

/** Where a search offers its candidates. Their momentum must hold, and they must not be trivial. */
export interface Trial extends NearTaker {
  readonly row: Int32Array;
  /** The reflections of the row that are rows too, and are not offered. */
  reflections: readonly number[];
  /** At least the |Δ| of any useful row with a mode of this frequency. */
  bound(frequency: number): number;
  /** Only while rows are listed, within a limit that is the same for all. */
  bulk(): Bulk | undefined;
}

/** For each unit, yields true when the trial holds a candidate, and now and then false, to show that it goes on. */
export type Candidates = (unit: number) => Iterable<boolean>;

const UNWANTED = -1;

export interface Sieve extends Searcher {
  /** Calls a function whenever the trial holds a row of a unit, and yields for a breath. */
  visit(unit: number, onRow: (trial: Trial) => void): Iterable<undefined>;
}

type Prepare = (trial: Trial, workspace: Workspace) => Opening<Candidates>;

export function* sieveSearcher(
  problem: Problem,
  kinds: readonly Kind[],
  detunings: readonly Detuning[],
  workspace: Workspace,
  prepare: Prepare,
): Generator<number, Sieve> {
  const detuner = new Detuner(problem);
  const limits = detunings.map((detuning) => detuner.limitOf(detuning));
  const law = hasClassKinds(problem) && { ...problem, ...powerOf(problem) };
  const [limit] = limits;
  const row = new Int32Array(coordinatesOf(problem));
  function bound(frequency: number): number {
    const { ceiling } = workspace;
    return ceiling ? Math.min(boundOf(limit, frequency), boundOf(ceiling, frequency)) : boundOf(limit, frequency);
  }
  const out = new RowBatcher();
  /** While it does not list. */
  let visitor: ((trial: Trial, label: number) => void) | undefined;

  /** Returns whether a batch is full. */
  function take(label: number): boolean {
    if (visitor) visitor(trial, label);
    else out.add(row, label, trial.reflections);
    return out.isFull;
  }

  const takeNear = () => workspace.ceiling?.admits(row) !== false && take(NEAR);
  const bulk = () =>
    visitor || workspace.ceiling || limit?.relative !== false ? undefined : { out, reflections: trial.reflections };
  const trial: Trial = { row, reflections: UNREFLECTED, limit, bound, takeNear, bulk };
  const candidates = yield* opened(prepare(trial, workspace));

  function labelOf(): number {
    if (workspace.ceiling?.admits(row) === false) return UNWANTED;
    if (detuner.signOf(row) !== 0) return limit?.admits(row) ? NEAR : UNWANTED;
    const kind = law ? judge(law, [...row]) : 'exact';
    const label = kind === 'scale' ? scaleLabel(problem, row, 0) : LABELS.findIndex((each) => each.kind === kind);
    return isWantedLabel({ kinds, shapes: problem.shapes }, label) ? label : UNWANTED;
  }

  function* visit(unit: number, onRow: typeof visitor): Generator<undefined> {
    visitor = onRow;
    for (const isCandidate of candidates(unit)) {
      const label = isCandidate ? labelOf() : UNWANTED;
      if (label !== UNWANTED) take(label);
      if (isBreathDue()) yield;
    }
  }

  const counts = Array<number>(kinds.length + Math.max(0, limits.length - 1));
  function countRow({ reflections }: Trial, label: number): void {
    const counter = kinds.indexOf(LABELS[label].kind);
    for (let i = 0; i === 0 || (label === NEAR && limits[i]?.admits(row)); i++)
      counts[counter + i] += reflections.length;
  }

  return {
    visit,
    *rows(unit) {
      visitor = undefined;
      // No row is closer than an exact one.
      if (workspace.ceiling?.value === 0) return;
      for (const isCandidate of candidates(unit)) {
        const label = isCandidate ? labelOf() : UNWANTED;
        if (label !== UNWANTED) take(label);
        if (out.isFull || isBreathDue()) yield out.take();
      }
      yield out.take();
    },
    *count(unit) {
      counts.fill(0);
      for (const _ of visit(unit, countRow)) {
        yield [...counts];
        counts.fill(0);
      }
      yield [...counts];
    },
  };
}

/** Its counts are those of its kinds, with `near` last, and then those within each lower limit. */
export function sieveSearch(
  name: string,
  problem: Problem,
  kinds: readonly Kind[],
  size: Pick<Search, 'units' | 'seconds' | 'arenaBytes' | 'threadBytes' | 'extraBytes'>,
  prepare: Prepare,
  lowerLimits?: readonly string[],
): Search {
  const detunings = kinds.includes('near') ? limitsOf(problem, lowerLimits) : [];
  const open = (workspace: Workspace) => sieveSearcher(problem, kinds, detunings, workspace, prepare);
  return { name, tally: tallyOf(name, kinds, detunings), kinds, ...size, open };
}
