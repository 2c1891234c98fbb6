// The parts of a job, as work for the sampler.

import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { direct, pointsBefore } from '../../stages/direct.js';
import { KIB } from '../config.js';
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

/** So many stretches of output, of at most so many bytes, show what gzip makes of it. */
export const STRETCHES = 12;
export const STRETCH_BYTES = 256 * KIB;

/** The units are windows of norms, and the items are halves, which are made but not kept. */
export function spillWork({ layout, allHalves }: Pipeline, { gauge }: Workspace): Work {
  const { problem } = layout;
  const domain = planeDomainOf(problem);
  return {
    units: { from: 0, to: domain.windows },
    async *steps(window) {
      const modes = [classes(problem, [normsOf(domain, window)]), decompose(problem)] as const;
      for await (const halves of chain<HalfBatch>(...modes, deficiency(layout))) {
        const made = halves.length / PAIR;
        gauge.share = Math.min(1, gauge.share + (made * domain.windows) / (allHalves || 1));
        recycle(halves);
        yield made;
      }
    },
  };
}

/** The units are rows of points, which share their larger coordinate. */
export function directWork({ layout, keys, onlyCounts }: Pipeline, { arena, gauge }: Workspace): Work {
  const rowKeys = layout.width * layout.orbitKeys;
  const keysOf = ({ from, to }: Range) => ({
    from: Math.max(keys.from, from * rowKeys),
    to: Math.min(keys.to, to * rowKeys),
  });
  const pointsIn = ({ from, to }: Range) => pointsBefore(layout, to) - pointsBefore(layout, from);
  const counter = onlyCounts && canCountDirectly(layout.problem) ? directCounter(layout) : undefined;
  return {
    units: { from: Math.floor(keys.from / rowKeys), to: Math.ceil(keys.to / rowKeys) },
    weightOf: (rows) => pointsIn(keysOf(rows)),
    *steps(row) {
      const range = keysOf({ from: row, to: row + 1 });
      if (counter) return void counter.addRow(range.from, range.to);
      for (const halves of direct(layout, [range], arena)) {
        const last = halves.at(-PAIR) ?? range.from;
        gauge.share = Math.max(gauge.share, pointsIn({ from: range.from, to: last }) / pointsIn(range) || 0);
        yield 0;
      }
    },
  };
}

/** Counts some units of a search. The items are rows. */
export function countWork(search: Search, units: Range, workspace: Workspace): Work {
  return {
    units,
    weightOf: (some) => shareOf(search, some),
    loneUnits: search.loneUnits,
    countsAtEnd: search.countsAtEnd,
    async *steps(unit) {
      for await (const counts of searcherOf(search, workspace).count(unit))
        yield sumOf(counts.slice(0, search.kinds.length));
    },
  };
}

/**
 * Lists and renders them, and adds the first rows of some units to `stretches`. A listing that is left keeps rows for
 * the next, so the workspace must not serve a real run afterwards.
 */
export function listWork(
  search: Search,
  units: Range,
  workspace: Workspace,
  renderer: RowRenderer,
  stretches: Uint8Array[],
): Work {
  return {
    ...countWork(search, units, workspace),
    countsAtEnd: false,
    async *steps(unit) {
      let found = 0;
      async function* batches() {
        for await (const rows of searcherOf(search, workspace).rows(unit)) {
          found += rows.length / (renderer.coordinates + 1);
          yield rows;
        }
      }
      let first: Uint8Array | undefined;
      try {
        for await (const chunk of renderBatches(batches(), renderer)) {
          first ??= chunk?.bytes.slice(0, STRETCH_BYTES);
          yield found;
          found = 0;
        }
      } finally {
        const { bytes } = renderer.take();
        if (stretches.length < STRETCHES && (first ?? bytes).length > 0)
          stretches.push(first ?? bytes.slice(0, STRETCH_BYTES));
      }
    },
  };
}
