// The halves, classes and quartets at each deficiency point.

import { quartetsAt } from '../../../stages/join.js';
import { CHUNK_BYTES } from '../../config.js';
import { fail } from '../../errors.js';
import { rowConditionOf } from '../../evaluation/row-condition.js';
import { Turns } from '../../flow/turns.js';
import { endOfKey } from '../../math/pairs.js';
import { Blocks } from '../../pipeline/blocks.js';
import { Layout } from '../../pipeline/layout.js';
import { Point } from '../../pipeline/point.js';
import { JOIN } from '../../plan/guess.js';
import { jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { keysOfShard } from '../../plan/shard.js';
import { checkClasses } from '../../problem/options/define.js';
import { angleKindsOf } from '../../problem/problem.js';
import { wantsAngles } from '../../problem/question.js';
import { foldOf } from '../../problem/symmetry.js';
import { Run } from '../../run/run.js';
import { bucketsFrom, type HalfSource, halvesOf } from '../../run/sweeps.js';
import type { Steps, Thread } from '../../run/thread.js';
import type { Study, StudyOptions } from '../study.js';

const COLUMNS = ['dm', 'dn', 'halves', 'classes', 'quartets'];
const KEYS_PER_TURN = Math.floor(CHUNK_BYTES / (4 * COLUMNS.length * Float64Array.BYTES_PER_ELEMENT));

export interface PointRow {
  dm: number;
  dn: number;
  halves: number;
  classes: number;
  /** The angle quartets that the point owns, so that each is counted at one point. */
  quartets: number;
}

export function* pointsTask(thread: Thread, source: HalfSource): Steps {
  const point = new Point(new Layout(thread.problem, foldOf(thread.problem)));
  const { twoClass, oneClass } = angleKindsOf(thread.problem);
  let cells = new Float64Array(thread.buffer().buffer);
  let length = 0;
  const take = () => {
    const chunk = {
      bytes: new Uint8Array(cells.buffer, 0, length * cells.BYTES_PER_ELEMENT),
      rows: length / COLUMNS.length,
    };
    [cells, length] = [new Float64Array(thread.buffer().buffer), 0];
    return chunk;
  };
  const [blocks, condition] = [new Blocks(thread.problem), rowConditionOf(thread.problem)];
  function countAt(image: number): number {
    if (!condition) {
      const quartets = quartetsAt(point);
      return twoClass * quartets.twoClass + oneClass * quartets.oneClass;
    }
    let count = 0;
    point.orient(image);
    blocks.list(point);
    blocks.each(point, (quartet, label) => {
      count += +condition.holds(quartet, 0, label);
    });
    return count;
  }
  const addRows = () => {
    let classes = 0;
    for (let half = 0; half < point.count; half = point.classEnd[half]) classes++;
    for (const image of point.images) {
      point.face(image);
      cells[length++] = point.dm;
      cells[length++] = point.dn;
      cells[length++] = point.count;
      cells[length++] = classes;
      cells[length++] = countAt(image);
    }
  };
  const turns = new Turns(thread, { take }, KEYS_PER_TURN);
  for (const halves of halvesOf(point.layout, source, bucketsFrom(source, source.edges[0]), thread.arena)) {
    for (let start = 0, end = 0; start < halves.length; start = end) {
      end = endOfKey(halves, start, halves.length);
      if (turns.isMine) {
        point.load(halves, start, end);
        addRows();
      }
      if (turns.spend(1)) yield* turns.pass(halves[start] + 1);
    }
  }
  yield* turns.pass();
}

export async function points(options: StudyOptions): Promise<Study> {
  const problem = await openProblem(options);
  const job = jobOf(problem, { renders: true, isStudy: true });
  if (!wantsAngles(checkClasses(problem)))
    fail('scale quartets lie at no deficiency point', 'leave out --kind', 'name an angle kind');
  async function* cellsOf(run: Run): AsyncGenerator<Float64Array> {
    await run.announce();
    for await (const source of run.passes?.from() ?? []) {
      for await (const { bytes, cursor } of run.pool.inTurn(pointsTask, source)) {
        yield new Float64Array(bytes.buffer, 0, bytes.length / Float64Array.BYTES_PER_ELEMENT);
        const { to } = keysOfShard(problem);
        if (cursor) run.meter.report(JOIN, cursor / to, { stage: 'join', done: cursor, total: to, unit: 'points' });
      }
    }
  }
  async function* cells() {
    if (options.store !== undefined)
      options.onWarning?.(
        'the store keeps only the buckets of this table, so after a crash its rows start again from the first',
      );
    yield* Run.open(job, options).stream(cellsOf);
  }
  return { job, columns: COLUMNS, cells: cells() };
}
