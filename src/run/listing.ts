import { hasChores } from '../disk/cleanup.js';
import type { Destination } from '../disk/output.js';
import type { Position } from '../disk/snapshots.js';
import type { Store, Written } from '../disk/store.js';
import type { Chunk, Drain } from '../flow/turns.js';
import type { RowStyle } from '../formats/rows/style.js';
import { type RowSource, writeRows } from '../formats/rows/writer.js';
import { estimateAngles } from '../plan/angle-rows.js';
import { JOIN } from '../plan/guess.js';
import { PILOT_SAMPLES } from '../plan/survey.js';
import { recordOf } from '../problem/record.js';
import { countRun } from './count.js';
import type { Run } from './run.js';
import { angleRowsTask, searchRowsTask } from './tasks.js';

/** The rows of a run from a position on: the angle quartets by point, and then those of each search by unit. */
export async function* rowChunks(
  run: Run,
  style: RowStyle,
  position: Position = { section: 0, cursor: 0 },
  drain?: Drain,
): AsyncGenerator<Chunk> {
  const { plan, pool, passes } = run;
  const start = { ...position };
  await run.announce();
  if (position.section === 0 && passes) {
    const { keys, layout } = passes.plan;
    const from = Math.max(start.cursor, keys.from);
    const expected = estimateAngles({ ...passes.plan, keys: { from, to: keys.to } }, PILOT_SAMPLES).rows;
    let rows = 0;
    for await (const source of passes.from(from, false)) {
      // Only a lone thread may write for itself, and only while a signal would have nothing to clean up.
      const canDrain = plan.threads === 1 && !hasChores();
      const work = { source, fold: layout.fold, from: Math.max(from, source.edges[0]), style };
      for await (const chunk of pool.inTurn(angleRowsTask, canDrain ? { ...work, drain } : work)) {
        yield chunk;
        rows += chunk.rows;
        run.meter.report(JOIN, rows / (expected || 1), { stage: 'write', done: rows, total: expected, unit: 'rows' });
      }
    }
  }
  for (const search of plan.searches.keys()) {
    if (search + 1 < start.section) continue;
    position.section = search + 1;
    const { from, to } = plan.units[search];
    const units = { from: Math.max(position.section === start.section ? start.cursor : 0, from), to };
    if (units.from >= to) continue;
    const since = pool.shareFromNow();
    const report = () => run.meter.reportSearch(search, units.from, since());
    yield* pool.inTurn(searchRowsTask, { search, units, style }, report);
    run.meter.reportSearch(search, to, 0);
  }
}

function keeperOf(run: Run, store: Store): RowSource['keeper'] {
  // The draft has one name for every run of this store, so only the holder of the lock may touch it.
  store.claim();
  let kept = Date.now();
  return {
    name: store.name,
    earlier: run.journal.written,
    isDue: () => Date.now() >= kept + 1000 * run.cadence.seconds,
    keep(written) {
      run.journal.written = written;
      run.checkpoint();
      kept = Date.now();
    },
  };
}

export async function writeRun(run: Run, style: RowStyle, destination: Destination): Promise<Written> {
  const keeper = run.store && run.isResumable && typeof destination === 'string' ? keeperOf(run, run.store) : undefined;
  const file = { problem: recordOf(run.problem), style, shard: run.shard };
  const written = await writeRows(destination, file, {
    chunks: (position, drain) => rowChunks(run, style, position, drain),
    count: async () => (await countRun(run)).total,
    keeper,
  });
  if (keeper && run.journal.written) {
    run.journal.written = undefined;
    run.checkpoint();
  }
  return written;
}
