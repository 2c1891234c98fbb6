// The time of a job, from short rehearsals of its parts on this machine.

import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { direct } from '../../stages/direct.js';
import { canCountDirectly, directCounter } from '../pipeline/direct-count.js';
import { join } from '../../stages/join.js';
import { normsOf } from '../pipeline/shells.js';
import { CHUNK_BYTES } from '../config.js';
import { type Batch, recycle } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import type { Arena } from '../flow/memory.js';
import { type Flow, type Search, searcherOf, spreadOver, type Workspace } from '../flow/search.js';
import { Layout } from '../pipeline/layout.js';
import { seededRandom } from '../pipeline/sample.js';
import { clamp } from '../math/integers.js';
import { NEAR } from '../math/labels.js';
import { defineProblem } from '../problem/define.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import { foldOf, hasClassKinds, type Problem, wantsAngles } from '../problem/problem.js';
import { rowRenderer } from '../formats/rows/renderer.js';
import type { RowStyle } from '../formats/rows/style.js';
import { EXPAND_SECONDS, shareOf, speedUpOf } from './guess.js';
import { guessMethod, KEEP_SECONDS } from './method.js';
import type { Plan } from './plan.js';

/** A rehearsal grows until its last step has added this much time. */
const REHEARSAL_SECONDS = 0.1;
/** Node's start, and the most that is lost before V8 has compiled the loops. */
const START_SECONDS = 0.15;
const WARMING_SECONDS = 0.25;
/** Spilling, sorting and counting halves takes about this much of the time that making them does. */
const KEEP_PER_MAKE = 1.7;
/** The renderer is timed on a square with more rows than any rehearsal writes. */
const RENDERED_SIZE = 600;

async function secondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Does larger and larger shares of some work. The growth of their times leaves out what each costs just to start. */
async function extrapolate(work: (share: number) => unknown, guess: number, leastShare = 0): Promise<number> {
  let share = clamp(REHEARSAL_SECONDS / 8 / guess, leastShare, 1);
  let before = await secondsOf(() => work(share));
  while (3 * share < 1) {
    const after = await secondsOf(() => work(3 * share));
    if (after > 1.5 * REHEARSAL_SECONDS) {
      // V8 has compiled the loops by now, so both shares are timed again.
      before = Math.min(before, await secondsOf(() => work(share)));
      const warm = after > 5 * REHEARSAL_SECONDS ? after : Math.min(after, await secondsOf(() => work(3 * share)));
      if (warm - before > Math.max(REHEARSAL_SECONDS, before / 3))
        return warm + ((warm - before) / (2 * share)) * (1 - 3 * share);
    }
    [share, before] = [3 * share, after];
  }
  return before > REHEARSAL_SECONDS ? before / share : secondsOf(() => work(1));
}

async function exhaust(steps: Flow<unknown>): Promise<void> {
  for await (const step of steps) if (ArrayBuffer.isView(step)) recycle(step as Batch);
}

async function timeSpill(plan: Plan): Promise<number> {
  const { layout, halves, allHalves, passes } = plan;
  const domain = domainOf(layout.problem);
  const make = (share: number) => {
    const windows = spreadOver({ from: 0, to: domain.windows }, share * domain.windows).map((window) =>
      normsOf(domain, window),
    );
    return exhaust(chain(classes(layout.problem, windows), decompose(layout.problem), deficiency(layout)));
  };
  const making = await extrapolate(make, guessMethod('spill', { ...plan, passes: 1, halves: 0 }), 1 / domain.windows);
  return passes * making + halves * Math.min((KEEP_PER_MAKE * making) / (allHalves || 1), 2 * KEEP_SECONDS);
}

function timeDirect(plan: Plan, arena: Arena): Promise<number> {
  const { layout, keys, onlyCounts } = plan;
  const rowKeys = layout.width * layout.slots;
  const rows = { from: Math.floor(keys.from / rowKeys), to: Math.ceil(keys.to / rowKeys) };
  const counter = onlyCounts && canCountDirectly(layout.problem) ? directCounter(layout) : undefined;
  const find = async (share: number) => {
    // Rows with many divisors are slower, so the sample must not keep step with any of them.
    const random = seededRandom(1);
    for (const middle of spreadOver(rows, share * (rows.to - rows.from))) {
      const from =
        rowKeys * (share < 0.1 ? clamp(middle + Math.floor(8 * random()) - 4, rows.from, rows.to - 1) : middle);
      const range = { from: Math.max(from, keys.from), to: Math.min(from + rowKeys, keys.to) };
      if (counter) counter.addRow(range.from, range.to);
      else await exhaust(direct(layout, [range], arena));
    }
  };
  return extrapolate(find, guessMethod('direct', plan), 1 / (rows.to - rows.from || 1));
}

/** The seconds for each angle quartet, and for each row of a search, in a style. */
async function timeRows(
  problem: Problem,
  style: RowStyle,
  arena: Arena,
): Promise<{ stamped: number; spelled: number }> {
  const { normM, normN, exponent, root } = problem;
  const square = {
    ...defineProblem({ size: RENDERED_SIZE, kind: 'angle' }),
    ...(hasClassKinds(problem) && normM === normN && { exponent, root }),
  };
  const layout = new Layout(square, foldOf(square));
  const buffer = new Uint8Array(CHUNK_BYTES);
  const outlet = { index: 0, count: 1, buffer: () => buffer };
  const rate = async (write: (isOver: () => boolean) => number) => {
    let [rows, seconds] = [0, 0];
    for (let round = 0; round < 3; round++) {
      const end = performance.now() + 1000 * REHEARSAL_SECONDS;
      seconds = await secondsOf(() => {
        rows = write(() => performance.now() > end);
      });
    }
    return seconds / rows;
  };
  const chunks = join(layout, direct(layout, [layout.keys], arena), layout.keys, style, outlet);
  const stamped = await rate((isOver) => {
    let rows = 0;
    while (rows === 0 || !isOver()) rows += chunks.next().value?.rows ?? 0;
    return rows;
  });
  const renderer = rowRenderer(style, square, outlet);
  const row = Int32Array.of(65, -44, -92, 52, 51, 68, -78, -60);
  const spelled = await rate((isOver) => {
    let rows = 0;
    do {
      while (renderer.row(row, 0, NEAR));
      rows += renderer.take().rows;
    } while (!isOver());
    return rows;
  });
  return { stamped, spelled };
}

export async function timeSearch(search: Search, units: Range, workspace: Workspace, lists: boolean): Promise<number> {
  const guess = search.seconds * shareOf(search, units);
  const { rehearse } = search;
  if (rehearse) return extrapolate((share) => rehearse(units, workspace, share, lists), guess);
  const searcher = searcherOf(search, workspace);
  const slow = searcher.paceIfSlow?.(spreadOver(units, 1)[0]);
  if (slow) return slow * shareOf(search, units);
  const count = async (share: number) => {
    for (const unit of spreadOver(units, share * (units.to - units.from) - 1e-9)) await exhaust(searcher.count(unit));
  };
  return extrapolate(count, guess, 1 / (units.to - units.from));
}

/** `rows` are those of the join and of the searches. Their destination is taken to keep up. */
export async function timePlan(
  plan: Plan,
  workspace: Workspace,
  style: RowStyle,
  rows: { angles: number; found: number },
): Promise<number> {
  const { layout, method, searches, units, onlyCounts, needs } = plan;
  const { arena } = workspace;
  let [seconds, serialSeconds] = [0, 0];
  if (wantsAngles(layout.problem)) {
    seconds += await (method === 'direct' ? timeDirect(plan, arena) : timeSpill(plan));
    if (!onlyCounts) seconds += EXPAND_SECONDS * plan.halves;
  }
  for (const [i, search] of searches.entries()) {
    if (units[i].from < units[i].to) seconds += await timeSearch(search, units[i], workspace, !onlyCounts);
  }
  if (!onlyCounts) {
    const { stamped, spelled } = await timeRows(layout.problem, style, arena);
    seconds += needs.renders && !needs.isStudy ? stamped * rows.angles : 0;
    // Finding a search's row takes as long again as spelling it, and where rows are many, threads wait for their turns.
    serialSeconds = 2.5 * spelled * rows.found;
  }
  return (
    START_SECONDS +
    Math.min(seconds, WARMING_SECONDS * Math.min(2, plan.threads)) +
    seconds / speedUpOf(plan.threads) +
    serialSeconds
  );
}
