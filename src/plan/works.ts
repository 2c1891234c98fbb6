// The parts of a job, as work for the sampler.

import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { direct, pointsBefore } from '../../stages/direct.js';
import { type HalfBatch, recycle } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { type Search, searcherOf, shareOf, type Workspace } from '../flow/search.js';
import type { RowRenderer } from '../formats/rows/renderer.js';
import { renderBatches } from '../formats/rows/search-rows.js';
import { PAIR } from '../math/pairs.js';
import { sumOf } from '../math/sum.js';
import { canCountDirectly, directCounter } from '../pipeline/direct-count.js';
import { normsOf } from '../pipeline/shells.js';
import type { Range } from '../problem/domain/domain.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Work } from './sampler.js';

/** Is shown real stretches of the output, which last only for the call. */
export type Taster = (bytes: Uint8Array) => void;

/** The units are windows of norms, and the items are halves, which are made but not kept. */
export function spillWork({ layout, allHalves }: Pipeline, { gauge }: Workspace): Work {
  const [{ problem }, domain] = [layout, planeDomainOf(layout.problem)];
  async function* steps(window: number) {
    const modes = [classes(problem, [normsOf(domain, window)]), decompose(problem)] as const;
    for await (const halves of chain<HalfBatch>(...modes, deficiency(layout))) {
      gauge.share = Math.min(1, gauge.share + ((halves.length / PAIR) * domain.windows) / (allHalves || 1));
      recycle(halves);
      yield halves.length / PAIR;
    }
  }
  return { units: { from: 0, to: domain.windows }, steps };
}

/** The units are rows of points, which share their larger coordinate. */
export function directWork({ layout, keys, onlyCounts }: Pipeline, { arena, gauge }: Workspace): Work {
  const rowKeys = layout.width * layout.orbitKeys;
  const keyOf = (row: number) => Math.min(keys.to, Math.max(keys.from, row * rowKeys));
  const pointsIn = (from: number, to: number) => pointsBefore(layout, to) - pointsBefore(layout, from);
  const counter = onlyCounts && canCountDirectly(layout.problem) ? directCounter(layout) : undefined;
  function* steps(row: number) {
    const [from, to] = [keyOf(row), keyOf(row + 1)];
    if (counter) return void counter.addRow(from, to);
    for (const halves of direct(layout, [{ from, to }], arena)) {
      gauge.share = Math.max(gauge.share, pointsIn(from, halves.at(-PAIR) ?? from) / pointsIn(from, to) || 0);
      yield 0;
    }
  }
  const units = { from: Math.floor(keys.from / rowKeys), to: Math.ceil(keys.to / rowKeys) };
  return { units, weightOf: ({ from, to }) => pointsIn(keyOf(from), keyOf(to)), steps };
}

/** Counts some units of a search. The items are rows. */
export function countWork(search: Search, units: Range, workspace: Workspace): Work {
  async function* steps(unit: number) {
    for await (const counts of searcherOf(search, workspace).count(unit))
      yield sumOf(counts.slice(0, search.kinds.length));
  }
  const { loneUnits, countsAtEnd } = search;
  return { units, weightOf: (some) => shareOf(search, some), loneUnits, countsAtEnd, steps };
}

/** Lists and renders them, for the time alone. A listing that is left keeps rows, so no real run may follow in the workspace. */
export function listWork(
  search: Search,
  units: Range,
  workspace: Workspace,
  renderer: RowRenderer,
  taste?: Taster,
): Work {
  async function* steps(unit: number) {
    try {
      for await (const chunk of renderBatches(searcherOf(search, workspace).rows(unit), renderer)) {
        if (chunk) taste?.(chunk.bytes);
        yield 0;
      }
    } finally {
      const { bytes } = renderer.take();
      taste?.(bytes);
    }
  }
  return { ...countWork(search, units, workspace), countsAtEnd: false, steps };
}
