// The modes of a problem in order of |k|. They are sorted one ring after another, so the domain may be of any size.

import { releaseBuffers } from '../../flow/memory.js';
import type { Table } from '../../formats/tables/table-writer.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf, packMode } from '../../math/modes.js';
import type { Resources } from '../../plan/job.js';
import { withModes } from '../../plan/open.js';
import { pauser } from '../../plan/pauses.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { withinRing } from '../../problem/options/cuts.js';
import { defineProblem, type ProblemOptions } from '../../problem/options/define.js';
import { parseRing } from '../../problem/options/ring.js';
import { NO_LIMIT, type Problem } from '../../problem/problem.js';
import { reachesOf } from '../../problem/reaches.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import { eachFolded } from './per-mode.js';
import { withPhysical } from './physical-table.js';

/** A ring with more modes is made narrower, and one with far fewer lets the next be wider. */
const MOST_RING_MODES = 2 ** 17;
/** A ring as narrow as this share of its radius holds one |k|, and cannot be cut further. */
const LEAST_WIDTH = 1e-15;
const MODES_PER_BATCH = 1024;

/** A mode of a problem. */
export interface ModeRow {
  m: number;
  n: number;
  kx: number;
  ky: number;
  omega: number;
}

/** Parts of the domain in order of |k|. A list is held anyway, and so is one part. */
async function* ringsOf(problem: Problem, resources: Resources): AsyncGenerator<ModeIndex> {
  if (problem.list) return yield new ModeIndex(problem);
  const { steps } = waveNumbersOf(problem);
  const corner = Math.hypot(...reachesOf(problem).map((most, axis) => most * steps[axis]));
  const pause = pauser(resources.signal);
  for (let inner = 0, width = 16 * Math.min(...steps); inner <= 1.001 * corner; await pause()) {
    const ring = parseRing(problem, ['inner radius', inner], ['radius', inner + width]);
    const index = new ModeIndex(await withModes(withinRing(problem, ring), resources));
    const modes = index.count * index.fold;
    if (modes > MOST_RING_MODES && width > LEAST_WIDTH * inner) {
      width /= 2;
      continue;
    }
    yield index;
    inner += width;
    if (4 * modes < MOST_RING_MODES) width *= 2;
    else await releaseBuffers();
  }
}

async function sortedModesOf(problem: Problem, index: ModeIndex, resources: Resources): Promise<Float64Array> {
  const modes = new Float64Array(index.count * index.fold);
  let count = 0;
  const add = (m: number, n: number) => {
    modes[count++] = packMode(m, n);
  };
  await eachFolded(index, resources, (folded) => index.eachImage(folded, add));
  waveNumbersOf(problem).sort(modes.subarray(0, count));
  return modes.subarray(0, count);
}

export function listModes(options: ProblemOptions & Resources): Table {
  const problem = defineProblem(options, NO_LIMIT);
  const form = formOf(problem);
  async function* cells(): AsyncGenerator<number[]> {
    const pause = pauser(options.signal);
    for await (const index of ringsOf(problem, options)) {
      const modes = await sortedModesOf(problem, index, options);
      for (let from = 0; from < modes.length; from += MODES_PER_BATCH, await pause()) {
        const batch: number[] = [];
        for (const mode of modes.subarray(from, from + MODES_PER_BATCH))
          form.split(mOf(mode), nOf(mode), batch, batch.length);
        yield batch;
      }
    }
  }
  return withPhysical({ columns: form.columns, cells: cells() }, problem);
}
