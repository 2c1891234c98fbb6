// For each mode, some weights summed over the orders of its rows.
//
// A reflection that keeps the problem and the weights gives the images of a mode equal sums. So they share their tallies,
// a row is weighed once for all its images, and in the end each mode gets an equal part.

import { crc32 } from 'node:zlib';
import { fail } from '../../errors.js';
import { recordBytesOf } from '../../evaluation/records.js';
import { summedPlacesOf } from '../../evaluation/weigher.js';
import { realTypesOf } from '../../formats/tables/table-writer.js';
import { formOf } from '../../math/mode-form.js';
import { roundReal } from '../../math/rounding.js';
import { once } from '../../once.js';
import { jobOf } from '../../plan/job.js';
import { withModes, withModesToSearch } from '../../plan/open.js';
import { pauser } from '../../plan/pauses.js';
import { countRanks, domainOf, symmetryOf } from '../../problem/domain/domains.js';
import { parseRowFormula } from '../../problem/formula/parse.js';
import { couplingOf } from '../../problem/laws/couplings.js';
import { checksumOfColumns } from '../../problem/listed/further-columns.js';
import type { GivenMode } from '../../problem/listed/given-modes.js';
import { readProblem } from '../../problem/options/define.js';
import { type Formulas, furtherColumnsOf, usesCoupling, type Weight } from '../../problem/options/formulas.js';
import { parseRing } from '../../problem/options/ring.js';
import type { Problem } from '../../problem/problem.js';
import { describeCoupling } from '../../problem/problem.js';
import { wavesOf } from '../../problem/process.js';
import { ALL_ROWS } from '../../problem/question.js';
import { rowReflectionsOf } from '../../problem/symmetry.js';
import { Run } from '../../run/run.js';
import { chosenModesOf } from '../modes/chosen.js';
import { studyOfModes } from '../modes/physical-table.js';
import { inWindows, sweepWindows } from '../modes/windows.js';
import type { AdditiveStudy, StudyOptions } from '../study.js';
import { warnOfCutOffs } from './cut-off.js';
import { ledgerOf, type Summing, sumVisitor } from './tallies.js';

export interface SumOptions {
  /** A formula over a row, such as `'coupling^2*gauss(detuning, 0.1)'`, or several by their names. */
  weight?: number | string | readonly string[] | Readonly<Record<string, number | string>>;
  /** Only the sums of these modes, and of those that meet a condition. */
  at?: Iterable<GivenMode>;
  atWhere?: string | readonly string[];
}

/** A row of the table must fit the buffer of its writer. */
const MOST_WEIGHTS = 32;
const NAME = /^\w{1,20}$/;
const ROWS_PER_BATCH = 1024;
const WORDS = { option: '--at', mode: 'mode', set: 'the choice of --at and --at-where' };

function checkWeights(weights: readonly Weight[]): void {
  if (weights.length === 0)
    fail(
      'a sum needs a weight',
      'give a formula over a row, as in --weight "gauss(detuning, 0.1)"',
      'count the orders with --weight 1',
    );
  if (weights.length > MOST_WEIGHTS)
    fail(`${weights.length} weights pass the limit of ${MOST_WEIGHTS}`, 'use several commands');
  const stray = weights.find(({ name }) => !NAME.test(name));
  if (stray) fail(`--weight cannot be named ${stray.name}`, 'use up to 20 plain letters, digits and _');
}

/** The modes whose sums are wanted, unless all are. Each comes once, in the order of its list. */
async function targetsOf(
  problem: Problem,
  { atWhere }: Formulas,
  options: StudyOptions & SumOptions,
): Promise<Float64Array | undefined> {
  if (options.at === undefined && atWhere === undefined) return undefined;
  const ring = parseRing(problem, ['', undefined], ['', undefined]);
  const choice = { ring, conditions: atWhere === undefined ? [] : [atWhere], listed: options.at, words: WORDS };
  return Float64Array.from(new Set(await chosenModesOf(problem, choice, options)));
}

/** A row is found from each of its modes, but in a search of all rows it stands for its images. */
function summingOf(problem: Problem, weights: readonly Weight[], targets?: Float64Array): Summing {
  const proved = weights.map(({ formula }) => rowReflectionsOf(parseRowFormula(formula), problem));
  const reflections = symmetryOf(problem).reflections.filter((each) => proved.every((some) => some.includes(each)));
  const modes = countRanks(problem) * domainOf(problem).fold;
  const isAround = targets !== undefined && targets.length * wavesOf(problem) * reflections.length < modes;
  return { weights, targets, isAround, reflections: isAround ? [0] : reflections };
}

/** All that decides the sums, besides the problem. */
function describeSums(problem: Problem, { weights, targets }: Summing): string {
  const formulas = weights.map(({ formula }) => formula);
  const coupling = formulas.some(usesCoupling) ? couplingOf(problem) : undefined;
  const checksum = checksumOfColumns(problem, furtherColumnsOf({ text: formulas.join('+'), coupling }));
  return [
    `sums of ${weights.map(({ name, formula }) => `${name}=${formula}`).join(' and ')}`,
    checksum && `with columns of checksum ${checksum}`,
    coupling && `for the coupling ${describeCoupling(coupling)}`,
    targets && `at ${targets.length} modes, checksum ${crc32(targets).toString(16)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export async function sums(options: StudyOptions & SumOptions): Promise<AdditiveStudy> {
  const { problem: defined, formulas } = readProblem(options);
  const { weights } = formulas;
  checkWeights(weights);
  const isWhole = options.at === undefined && formulas.atWhere === undefined;
  const problem = await (isWhole ? withModesToSearch : withModes)(defined, options);
  warnOfCutOffs(problem, weights, options.onWarning);
  const summing = summingOf(problem, weights, await targetsOf(problem, formulas, options));
  const { targets, isAround } = summing;
  const ledger = ledgerOf(problem, summing);
  const needs = { title: 'this sum', weighs: true, threadBytes: recordBytesOf(problem) + ledger.bytes };
  const question = targets && isAround ? { type: 'around' as const, modes: targets } : ALL_ROWS;
  const job = inWindows(jobOf(problem, needs, question), ledger.ranks, ledger.talliesPerRank, options);
  const [form, title, run] = [formOf(problem), describeSums(problem, summing), once(() => Run.open(job, options))];
  const summed = weights.flatMap(({ name }) => summedPlacesOf(problem).map((place) => name + (place + 1)));
  const columns = [...form.columns, ...summed];

  async function* cells(opened: Run): AsyncGenerator<Float64Array> {
    const [batch, pause] = [new Float64Array(ROWS_PER_BATCH * columns.length), pauser(options.signal)];
    for await (const { window, values } of sweepWindows(opened, job, title, sumVisitor, summing)) {
      let end = 0;
      for (const { m, n, start, sharers } of ledger.entriesIn(window)) {
        end = form.split(m, n, batch, end);
        for (let i = 0; i < summed.length; i++) batch[end++] = checked(values[start + i] / sharers, summed[i], m, n);
        if (end < batch.length) continue;
        yield batch;
        end = 0;
        await pause();
      }
      yield batch.subarray(0, end);
    }
  }

  function checked(sum: number, column: string, m: number, n: number): number {
    if (Number.isFinite(sum)) return roundReal(sum);
    fail(`${column} of the mode ${form.spell(m, n)} is too large for a double`, 'divide --weight by a constant');
  }

  const lines = targets?.length ?? countRanks(problem) * domainOf(problem).fold;
  const table = {
    columns,
    types: realTypesOf(summed),
    summed,
    lines,
    cells: { [Symbol.asyncIterator]: () => run().stream(cells) },
  };
  return studyOfModes({ job, run, title, ...table }, options);
}
