import type { Command } from 'commander';
import { countScale, scale } from '../../../stages/scale.js';
import { INPUT_BYTES } from '../../config.js';
import { writeText } from '../../disk/output.js';
import { chain } from '../../flow/chain.js';
import { Arena } from '../../flow/memory.js';
import type { RowBatch } from '../../flow/search.js';
import { source } from '../../flow/stage.js';
import { arenaBytesOf, planBudget } from '../../plan/budget.js';
import type { Resources } from '../../plan/resources.js';
import { parseSelection } from '../../problem/physics.js';
import { writeBatches } from '../../formats/rows/search-rows.js';
import { define, MEMORY, OUTPUT, outputOf, ROW_STYLE, type RowFlags } from '../flags.js';
import { readUpstream } from '../stage-io.js';

export function addScale(program: Command): void {
  define(
    program,
    'scale',
    'the scale quartets of decomposed classes',
    [MEMORY, OUTPUT, ROW_STYLE],
    ['wavesieve classes -D 50 | wavesieve decompose | wavesieve scale --shape trident'],
  )
    .option('--shape <shapes>', 'only collinear, trident or other, with commas')
    .option('--count', 'count them instead')
    .option('--threads <N>', 'at most this many threads; one stream keeps only one busy')
    .action(async (flags: Resources & RowFlags & { shape?: string; count?: boolean }) => {
      const [style, destination] = outputOf(flags);
      const { header, batches } = await readUpstream('modes', flags);
      const problem = { ...header.problem, ...parseSelection({ shape: flags.shape ?? header.problem.shapes }) };
      const budget = planBudget(problem, { ...flags, threads: 1 }, { renders: true, sharedBytes: INPUT_BYTES });
      const options = { problem, fold: header.fold, arena: new Arena(arenaBytesOf(budget)) };
      if (flags.count) {
        let total = 0n;
        for await (const count of chain<number>(source(batches), countScale(options))) total += BigInt(count);
        return writeText(destination, `${total}\n`);
      }
      await writeBatches(destination, problem, style, chain<RowBatch>(source(batches), scale(options)));
    });
}
