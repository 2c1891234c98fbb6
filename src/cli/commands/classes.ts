import type { Command } from 'commander';
import { classes } from '../../../stages/classes.js';
import { checkSize } from '../../plan/plan.js';
import { checkClasses } from '../../problem/define.js';
import { foldOf } from '../../problem/problem.js';
import { define, MEMORY, PROBLEM, type ProblemFlags, problemOf } from '../flags.js';
import { STREAM_OUTPUT, type StreamFlags, writeDownstream } from '../stage-io.js';

export function addClasses(program: Command): void {
  define(
    program,
    'classes',
    'stage 1: the classes of a problem and their weights',
    [PROBLEM, MEMORY, STREAM_OUTPUT],
    [
      'wavesieve classes -D 5 --format ndjson',
      'wavesieve classes -D 50 | wavesieve decompose | wavesieve deficiency | wavesieve spill halves',
    ],
  ).action(async (flags: ProblemFlags & StreamFlags) => {
    const problem = checkClasses(await problemOf(flags));
    checkSize(problem);
    const header = { content: 'classes', problem, fold: foldOf(problem), filtered: false } as const;
    await writeDownstream(flags, header, classes(problem));
  });
}
