// The rows of least detuning that have just one place outside the starting set. The first says at what detuning a cascade
// starts, so no limit applies to them.

import type { Warn } from '../../errors.js';
import type { RowBatch } from '../../flow/search.js';
import { measuresOf, type RowStyle } from '../../formats/rows/style.js';
import { Detuner } from '../../frequency/detuner.js';
import { unpacked } from '../../math/modes.js';
import { countRanks } from '../../problem/domain/domains.js';
import { withList } from '../../problem/options/cuts.js';
import { type Detuning, describeDetuning, NO_LIMIT, type Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { formatCount } from '../../problem/quantities.js';
import { type ClosestOptions, type Shortlisting, shortlisting } from '../closest/closest.js';
import { measuredTable } from '../measured-table.js';
import { chosenModesOf } from '../modes/chosen.js';
import type { Study, StudyOptions } from '../study.js';
import { ASK_PUMP, type CascadeStart, defineCascade } from './start.js';

type EscapeOptions = StudyOptions & CascadeStart & ClosestOptions;

/** A list that runs past a limit which was given might be taken for the rows within it. */
function warnIfBeyond(rows: RowBatch, problem: Problem, detuning: Detuning, warn?: Warn): void {
  const [stride, limit] = [coordinatesOf(problem) + 1, new Detuner(problem).limitOf(detuning)];
  let within = 0;
  for (let at = 0; at < rows.length; at += stride) if (limit.admits(rows.subarray(at))) within++;
  if (within === rows.length / stride) return;
  warn?.(
    `an escape ignores the ${describeDetuning(detuning)}, which ${formatCount(within)} of these ${formatCount(rows.length / stride)} rows are within`,
    'leave out the limit',
  );
}

export async function escapes(options: EscapeOptions): Promise<Shortlisting> {
  const defined = defineCascade(options, NO_LIMIT);
  const { detuning = NO_LIMIT } = defined.problem;
  if (detuning.relative && !options.relative)
    options.onWarning?.(
      'the escape is the least absolute detuning |Δ|, so it cannot be compared with --relative-detuning, which it ignores',
      'add --relative',
    );
  const problem = { ...defined.problem, detuning: NO_LIMIT };
  const starting = await chosenModesOf(problem, defined.start, options);
  const start = withList(problem, unpacked(starting), starting.length);
  const { find, ...about } = shortlisting(problem, { type: 'escape', start }, options, 1);
  async function findAndWarn(): Promise<RowBatch> {
    const rows = await find();
    if (about.top > 1) warnIfBeyond(rows, problem, detuning, options.onWarning);
    return rows;
  }
  return { ...about, find: findAndWarn };
}

export async function escapeTable(options: EscapeOptions & Pick<RowStyle, 'labelCoupling'>): Promise<Study> {
  const { job, top, find } = await escapes(options);
  const { problem } = job;
  const { labelCoupling, relative, physical } = options;
  const measures = measuresOf({ labelDetuning: true, labelCoupling, relative, physical }, problem);
  async function findAndWarn(): Promise<RowBatch> {
    const rows = await find();
    const isLone = job.question.type === 'escape' && countRanks(job.question.start) === 1;
    if (rows.length === 0)
      options.onWarning?.('no row leaves the starting set, at any detuning', ...(isLone ? [ASK_PUMP] : []));
    return rows;
  }
  return { job, lines: top, ...measuredTable(problem, measures, findAndWarn, options.signal) };
}
