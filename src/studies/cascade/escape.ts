// The rows of least detuning that have just one place outside the starting set. The first says at what detuning a cascade
// starts, so no limit applies to them.

import { fail, type Warn } from '../../errors.js';
import type { RowBatch } from '../../flow/search.js';
import { chooseStyle, columnsOf, measuresOf, type RowStyle } from '../../formats/rows/style.js';
import { realTypesOf } from '../../formats/tables/table-writer.js';
import { Detuner } from '../../frequency/detuner.js';
import { grown } from '../../math/integers.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import { roundReal } from '../../math/rounding.js';
import { mostListedModes } from '../../plan/budget.js';
import type { Resources } from '../../plan/job.js';
import { pauser } from '../../plan/pauses.js';
import { withList } from '../../problem/options/cuts.js';
import { type Detuning, describeDetuning, NO_LIMIT, type Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { formatCount } from '../../problem/quantities.js';
import { type ClosestOptions, type Shortlisting, shortlisting } from '../closest/closest.js';
import type { Study, StudyOptions } from '../study.js';
import { type CascadeStart, defineCascade, eachStartingMode, type Start } from './start.js';

type EscapeOptions = StudyOptions & CascadeStart & ClosestOptions;

/** The starting set as a domain of its own. */
async function startingList(problem: Problem, start: Start, resources: Resources): Promise<Problem> {
  const most = mostListedModes(resources, problem);
  let [packed, count] = [new Float64Array(1024), 0];
  await eachStartingMode(problem, start, resources, (m, n) => {
    if (count === packed.length) packed = grown(packed);
    packed[count++] = packMode(m, n);
    if (count <= most) return;
    fail(
      `the starting set of an escape has over ${formatCount(most)} modes, more than can be held`,
      'use a smaller one',
      'raise --memory',
    );
  });
  function* modes(): Generator<Mode> {
    for (const mode of packed.subarray(0, count)) yield [mOf(mode), nOf(mode)];
  }
  return withList(problem, modes(), count);
}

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
  const start = await startingList(problem, defined.start, options);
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
  const style = chooseStyle({ labelDetuning: true, labelCoupling, relative, physical });
  const [measures, coordinates] = [measuresOf(style, problem), coordinatesOf(problem)];
  async function* cells(): AsyncGenerator<number[]> {
    const [rows, pause, all] = [await find(), pauser(options.signal), Object.values(measures)];
    if (rows.length === 0) options.onWarning?.('no row leaves the starting set, at any detuning');
    for (let at = 0; at < rows.length; at += coordinates + 1, await pause()) {
      const measured = all.map((measure) => roundReal(measure(rows, at, rows[at + coordinates])));
      yield [...formOf(problem).columnsOf(rows.subarray(at, at + coordinates)), ...measured];
    }
  }
  const types = realTypesOf(Object.keys(measures));
  return { job, columns: columnsOf(style, problem), types, lines: top, cells: cells() };
}
