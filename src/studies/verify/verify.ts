// Checks a list of quartets from any source.

import { MIB } from '../../config.js';
import { ExternalSort } from '../../disk/external-sort.js';
import { newQuota } from '../../disk/tape.js';
import { fail } from '../../errors.js';
import { isBreathDue } from '../../flow/breath.js';
import { rowColumnsOf } from '../../formats/tables/headers.js';
import type { Integer } from '../../formats/tables/numbers.js';
import type { RowTable } from '../../formats/tables/row-table.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf, wrapIndex } from '../../math/modes.js';
import type { CLASS_KINDS, Kind } from '../../math/row.js';
import { sumOf } from '../../math/sum.js';
import { surplusOf } from '../../plan/budget.js';
import { jobOf, type Resources } from '../../plan/job.js';
import { temporaryDisk } from '../../plan/machine.js';
import { withModes } from '../../plan/open.js';
import { pauser } from '../../plan/pauses.js';
import { defineProblem, hasDomain, type ProblemOptions } from '../../problem/options/define.js';
import { parseSelection } from '../../problem/options/kinds.js';
import { definePhysics } from '../../problem/options/physics.js';
import { describeDetuning, type Physics, type Problem } from '../../problem/problem.js';
import { coordinatesOf, normalOrderOf, wavesOf } from '../../problem/process.js';
import { parseBytes, parseInteger } from '../../problem/quantities.js';
import { lineOf } from '../../problem/reaches.js';
import { describe, fromRecord, type ProblemRecord, recordOf } from '../../problem/record.js';
import { withoutWholeNorm } from '../../problem/wave-numbers.js';
import { countRun } from '../../run/count.js';
import { integerRows } from '../../run/objects.js';
import { Run } from '../../run/run.js';
import { conventionsOf } from './conventions.js';
import { type Fault, faultExplainer, innerRowOf, isKind, rowChecker } from './row-check.js';

export type Reason = Fault | 'duplicate' | 'missing';

export interface Finding {
  readonly reason: Reason;
  /** The line of a text file or the row of a binary one, from 1. A missing quartet has none. */
  readonly line?: number;
  readonly message: string;
}

export interface Verdict {
  readonly ok: boolean;
  readonly rows: number;
  /** The rows that are quartets, by kind. */
  readonly kinds: Record<(typeof CLASS_KINDS)[number], number> & Partial<Record<Kind, number>>;
  readonly failures: Partial<Record<Reason, bigint>>;
}

export interface VerifyOptions extends ProblemOptions, Resources {
  /** Also look for duplicates and for missing quartets. It needs a domain. */
  complete?: boolean;
  /** Name at most this many of the missing quartets. All are counted. Default 1000. */
  maxMissing?: number | string;
  onFinding?: (finding: Finding) => void | Promise<void>;
}

/** The line of a quartet that the solver found. */
const EXPECTED = 0;

/** The modes in a record of the sort. Momentum fixes the last of a row, but not its branch, a label or a standing mode. */
function keysOf(physics: Physics): number {
  return Math.max(3, wavesOf(physics) - ((physics.branches ?? physics.unconserved ?? physics.walls) ? 0 : 1));
}

/** Those modes in their normal order, and then the line. */
function toRecord(physics: Physics, values: ArrayLike<number>, at: number, line: number): number[] {
  const record = normalOrderOf(physics, values, at);
  record[keysOf(physics)] = line;
  return record;
}

function spell(physics: Physics, record: readonly number[]): string {
  const form = formOf(physics);
  const modes = record.slice(0, -1).map((mode) => form.columnsOf([mOf(mode), nOf(mode)]));
  const last = form.axes.map((axis) =>
    form.wrapped(axis, sumOf(modes.map((mode, place) => (place < physics.process.left ? mode[axis] : -mode[axis])))),
  );
  return [...modes, last].slice(0, wavesOf(physics)).join(',');
}

/** With Umklapp, any representative of a mode will do. Across a ring there is only the index 0, so that is not wrapped. */
function inGrid(values: Integer[], physics: Physics): Integer[] {
  const { umklapp } = physics;
  if (!umklapp) return values;
  return values.map((index, at) => {
    const period = umklapp[at % formOf(physics).columns.length] ?? 1;
    return period > 1 ? wrapIndex(Number(BigInt(index) % BigInt(period)), period) : index;
  });
}

/**
 * Sorts the solver's quartets in among the given ones. Of its first `given + maxMissing`, at least `maxMissing` are
 * missing if so many are, so the rest need only be counted. Returns how many are missing.
 */
async function compare(
  problem: Problem,
  options: VerifyOptions,
  sorter: ExternalSort,
  given: number,
  report: (finding: Finding) => Promise<void>,
): Promise<bigint> {
  let unnamed = parseInteger(options.maxMissing ?? 1000, '--max-missing', 0);
  const job = jobOf(problem, { renders: true, sharedBytes: sortBytes(options) });
  let missing = await Run.open(job, { ...options, maxDisk: halfOfDisk(options) }).use(async (run) => {
    const { total } = await countRun(run);
    let wanted = given + unnamed;
    for await (const rows of integerRows(run, { isInner: true })) {
      for (let at = 0; at < rows.length && wanted > 0; at += coordinatesOf(problem), wanted--)
        sorter.add(toRecord(problem, rows, at, EXPECTED));
      if (wanted === 0) break;
    }
    return total;
  });
  const pause = pauser(options.signal);
  const keys = keysOf(problem);
  const first = Array<number>(keys + 1).fill(EXPECTED);
  const repeats = (block: Float64Array, at: number) =>
    first.every((mode, key) => key === keys || block[at + key] === mode);
  for (const block of sorter.sorted()) {
    await pause();
    let distinct = 0;
    for (let at = 0; at < block.length; at += keys + 1) {
      const line = block[at + keys];
      // The sort is stable, so the given copies of a quartet come first.
      if (repeats(block, at)) {
        if (line !== EXPECTED)
          await report({ reason: 'duplicate', line, message: `is a duplicate of line ${first[keys]}` });
        continue;
      }
      for (let field = 0; field <= keys; field++) first[field] = block[at + field];
      if (line !== EXPECTED) distinct++;
      else if (unnamed-- > 0) await report({ reason: 'missing', message: spell(problem, first) });
    }
    missing -= BigInt(distinct);
  }
  return missing;
}

function sortBytes(options: Resources): number {
  return Math.floor(Math.min(256 * MIB, 4 * MIB + surplusOf(options) / 3));
}

/** The sort and the solver share the disk. */
function halfOfDisk({ maxDisk }: Resources): number | undefined {
  return maxDisk === undefined ? undefined : Math.floor(parseBytes(maxDisk, '--max-disk') / 2);
}

function openSorter(options: Resources, keys: number): ExternalSort {
  const memory = new Float64Array(sortBytes(options) >> 3);
  const quota = newQuota(halfOfDisk(options) ?? Number.POSITIVE_INFINITY);
  return new ExternalSort(keys + 1, keys, { memory, folder: temporaryDisk(options.tempDir).folder, quota });
}

/** The problem that a file names, if it is not the one that the file is checked against. */
function disagreement(named: ProblemRecord, physics: Physics, problem?: Problem): string | undefined {
  // Whether a torus has a whole norm may depend on the domain, which is the file's if none is given.
  const { normM, normN, normP, longWeights } = named.longWeights ? withoutWholeNorm(physics) : physics;
  const { branches, dispersion, process, detuning, umklapp, walls, unconserved, rowCondition } = physics;
  const torus = { normM, normN, normP, longWeights };
  const law = { ...torus, branches, dispersion, process, detuning, umklapp, walls, unconserved, rowCondition };
  const given = problem ? recordOf(problem) : { ...recordOf({ ...fromRecord(named), ...law }), listed: named.listed };
  const words = (record: ProblemRecord) =>
    describe(record) + (record.detuning ? `, ${describeDetuning(record.detuning)}` : '');
  if (words(named) === words(given)) return undefined;
  return `the file was made for another problem (${words(named)}) than it is checked against (${words(given)}); give the same options`;
}

export async function verify({ read, hasP }: RowTable, given: VerifyOptions): Promise<Verdict> {
  const options = { ...given, rowsHaveP: hasP };
  const problem = hasDomain(options) || options.innerRadius !== undefined ? defineProblem(options) : undefined;
  if (options.complete && !problem) fail('--complete needs a domain', 'add -D, --radius, --grid or --modes');
  const physics = problem ?? definePhysics(options);
  const [check, explain] = [rowChecker(physics, problem), faultExplainer(physics)];
  const kinds = Object.fromEntries(parseSelection({}, physics).kinds.map((kind) => [kind, 0])) as Record<Kind, number>;
  const failures: Verdict['failures'] = {};
  const report = async (finding: Finding) => {
    failures[finding.reason] = (failures[finding.reason] ?? 0n) + 1n;
    await options.onFinding?.(finding);
  };

  const sorter = options.complete ? openSorter(options, keysOf(physics)) : undefined;
  const pause = pauser(options.signal);
  let [rows, good] = [0, 0];
  let conventions = conventionsOf(physics);
  const { onWarning } = options;
  const onProblem = (named: ProblemRecord) => {
    const message = disagreement(named, physics, problem);
    if (message) onWarning?.(message);
  };
  const hooks = { onWarning, onProblem, line: problem && lineOf(problem), process: physics.process };
  try {
    for await (const batch of read(rowColumnsOf(physics), hooks)) {
      options.signal?.throwIfAborted();
      for (const row of batch) {
        if (isBreathDue()) await pause();
        const values = inGrid(row.values, physics);
        const outcome = check(values);
        if (isKind(outcome)) {
          kinds[outcome]++;
          good++;
          sorter?.add(toRecord(physics, innerRowOf(values, formOf(physics)) as number[], 0, row.line));
        } else {
          if (outcome === 'momentum') conventions = conventions.filter(({ holds }) => holds(row.values));
          const message = explain(outcome, row.values) + (row.ordinal ? ` (row ${row.ordinal})` : '');
          await report({ reason: outcome, line: row.line, message });
        }
      }
      rows += batch.length;
    }
    if (2 * Number(failures.momentum) > rows && conventions.length > 0)
      onWarning?.(`the rows that fail momentum hold as ${conventions[0].advice}`);
    const missing =
      problem && sorter ? await compare(await withModes(problem, options), options, sorter, good, report) : 0n;
    if (missing > 0n) failures.missing = missing;
  } finally {
    sorter?.close();
  }
  return { ok: Object.keys(failures).length === 0, rows, kinds, failures };
}
