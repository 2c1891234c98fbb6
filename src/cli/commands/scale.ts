import type { Command } from 'commander';
import { countScale, scale } from '../../../stages/scale.js';
import { INPUT_BYTES } from '../../config.js';
import { writeText } from '../../disk/output.js';
import type { QuartetBatch } from '../../flow/batches.js';
import { chain } from '../../flow/chain.js';
import { Arena } from '../../flow/memory.js';
import { source } from '../../flow/stage.js';
import { recordOf } from '../../formats/header.js';
import { encodingOf } from '../../formats/row-encoding.js';
import { rowRenderer } from '../../formats/row-renderer.js';
import { writeRows } from '../../formats/row-writer.js';
import { renderScale } from '../../formats/scale-rows.js';
import { parseSelection } from '../../problem/define.js';
import { arenaBytesOf, planBudget } from '../../runner/budget.js';
import type { Resources } from '../../runner/resources.js';
import { define, MEMORY, OUTPUT, outputOf, ROW_STYLE, type RowFlags } from '../options.js';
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
      const renderer = rowRenderer(encodingOf(style), problem);
      const chunks = async function* () {
        const quartets = chain<QuartetBatch>(source(batches), scale(options));
        for await (const chunk of renderScale(problem, quartets, renderer)) if (chunk) yield chunk;
        yield renderer.take();
      };
      await writeRows(destination, { problem: recordOf(problem), style }, { chunks });
    });
}
