// The figures of Kartashova and Kartashov (arXiv math-ph/0611042), as published, as computed under their convention,
// and for the complete set. docs/reference/paper.md explains the differences.

import { classes } from '../../../stages/classes.js';
import { CLASS, type ClassBatch, recycle } from '../../flow/batches.js';
import { chain } from '../../flow/chain.js';
import type { Cell } from '../../formats/tables/table-writer.js';
import { isqrt, sharedArray } from '../../math/integers.js';
import { mOf, nOf, orbitSize } from '../../math/modes.js';
import { normOfShell } from '../../math/weights.js';
import { jobOf } from '../../plan/job.js';
import { domainOf } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { powerOf } from '../../problem/laws/dispersion.js';
import { type DomainOptions, defineProblem } from '../../problem/options/define.js';
import type { Problem } from '../../problem/problem.js';
import { parseInteger } from '../../problem/quantities.js';
import { countRun } from '../../run/count.js';
import { Run, type RunOptions } from '../../run/run.js';
import { TALLY_BYTES } from '../modes/windows.js';
import { Histogram, tallyAll } from '../statistics/multiplicity.js';
import type { Study } from '../study.js';
import { type PaperState, SHARES, SHARES_COMPLETE, sweepPaper } from './sweep.js';
import { deficiencySetSizes, type Figure, type RankedShell, tableOne, tableOneNorms } from './table.js';

const PAPER_SIZE = 1000;
const BIN_WIDTH = 100;

/** What the paper prints for D = 1000. Nothing else here is a constant. */
const PUBLISHED: Record<string, Cell> = {
  'classes from the sieve': 384145,
  'classes purged': 100562,
  'classes remaining': 273583,
  'classes discarded in pass 2': 313,
  'halves at shared points': 6692832,
  'deficiency points of 50 in the first quadrant': 12,
  'multiplicity of (D D)': 11075,
  'histogram 100 to 199': 7,
  ...Object.fromEntries(
    [
      ['row 1', 1, 1, 0],
      ['row 2', 117, 1, 119],
      ['row 3', 1241, 4, 1],
      ['row 4', 2921, 8, 2],
      ['row 5', 4958, 12, 3],
      ['row 6', 8107, 19, 4],
      ['last row - 4', 6692782, 273559, 995],
      ['last row - 3', 6692802, 273567, 996],
      ['last row - 2', 6692816, 273575, 997],
      ['last row - 1', 6692828, 273580, 998],
      ['last row', 6692832, 273583, 999],
    ].flatMap(([row, index, rank, t]) => [
      [`table 1 ${row} index`, index],
      [`table 1 ${row} class rank`, rank],
      [`table 1 ${row} half`, `(${0 - Number(t)} ${Number(t) + 1}) (${Number(t) + 1} ${0 - Number(t)})`],
    ]),
  ),
};

export interface PaperRow {
  figure: string;
  published: Cell;
  computed: Cell;
  complete: Cell;
}

async function eachShell(
  problem: Problem,
  visit: (q: number, norm: number, isNewClass: boolean) => void,
): Promise<void> {
  let last = 0;
  for await (const batch of chain<ClassBatch>(classes(problem))) {
    for (let at = 0; at < batch.length; at += CLASS) {
      visit(batch[at], normOfShell(batch[at], batch[at + 1], powerOf(problem).root), batch[at] !== last);
      last = batch[at];
    }
    recycle(batch);
  }
}

async function classFigures(
  problem: Problem,
  { flags, sharedByNorm }: PaperState,
): Promise<{ figures: Figure[]; shells: RankedShell[] }> {
  let [sieved, remaining, discarded, lonely, before] = [0, 0, 0, 0, 0];
  const reach = isqrt(problem.maxNorm);
  await eachShell({ ...problem, maxM: reach, maxN: reach }, (_q, _norm, isNewClass) => {
    if (isNewClass) sieved++;
  });
  const wanted = tableOneNorms(problem);
  const shells: RankedShell[] = [];
  await eachShell(problem, (q, norm, isNewClass) => {
    if (isNewClass) remaining++;
    if (isNewClass && !(flags[q] & SHARES)) discarded++;
    if (isNewClass && !(flags[q] & SHARES_COMPLETE)) lonely++;
    if (wanted.has(norm)) shells.push({ norm, rank: remaining, before });
    before += sharedByNorm[norm];
  });
  const figures: Figure[] = [
    ['classes from the sieve', sieved, sieved],
    ['classes purged', sieved - remaining, sieved - remaining],
    ['classes remaining', remaining, remaining],
    ['classes discarded in pass 2', discarded, lonely],
  ];
  return { figures, shells };
}

/** The largest multiplicity, where it is, that of the corner, and the histogram. */
function summarise(
  index: ModeIndex,
  multiplicityOf: (rank: number, m: number, n: number) => number,
  copiesOf: (m: number, n: number) => number,
) {
  const summary = { largest: 0, at: null as Cell, corner: 0, bins: new Histogram(BIN_WIDTH) };
  let rank = 0;
  for (const mode of index.folded()) {
    const [m, n] = [mOf(mode), nOf(mode)];
    summary.corner = multiplicityOf(rank++, m, n);
    summary.bins.add(summary.corner, copiesOf(m, n));
    if (summary.corner > summary.largest) Object.assign(summary, { largest: summary.corner, at: `(${m} ${n})` });
  }
  return summary;
}

async function multiplicityFigures(run: Run, index: ModeIndex, { solutionsByRank }: PaperState): Promise<Figure[]> {
  const transposes = (m: number, n: number) => (m === n ? 1 : 2);
  const theirs = summarise(index, (rank, m, n) => solutionsByRank[rank] / transposes(m, n), transposes);
  const values = await tallyAll(run, index, 'multiplicity in the paper');
  const images = (m: number, n: number) => orbitSize(m, n, index.fold);
  const ours = summarise(index, (rank) => values[rank], images);
  const length = Math.max(theirs.bins.length, ours.bins.length);
  const nameOf = (bin: number) => `histogram ${bin * BIN_WIDTH} to ${(bin + 1) * BIN_WIDTH - 1}`;
  const bins = Array.from({ length }, (_, bin): Figure => [nameOf(bin), theirs.bins.at(bin), ours.bins.at(bin)]);
  return [
    ['multiplicity of (D D)', theirs.corner, ours.corner],
    ['largest multiplicity', theirs.largest, ours.largest],
    ['mode of the largest multiplicity', theirs.at, ours.at],
    ...bins,
  ];
}

async function computeFigures(run: Run): Promise<Figure[]> {
  const { problem } = run;
  const index = new ModeIndex(problem);
  const state = {
    flags: sharedArray(Uint8Array, problem.maxNorm + 1),
    sharedByNorm: sharedArray(Uint16Array, problem.maxNorm + 1),
    solutionsByRank: sharedArray(Int32Array, index.domain.foldedCount),
  };
  const totals = await sweepPaper(run, state);
  const { figures, shells } = await classFigures(problem, state);
  return [
    ...figures,
    ['halves', totals.halves, totals.completeHalves],
    ['halves at shared points', totals.sharedHalves, totals.completeSharedHalves],
    ['solutions', totals.solutions, (await countRun(run)).total],
    ['deficiency points of 50 in the first quadrant', ...deficiencySetSizes(50)],
    ...tableOne(problem, shells),
    ...(await multiplicityFigures(run, index, state)),
  ];
}

export function paper(options: RunOptions & Pick<DomainOptions, 'size'>): Study {
  const size = parseInteger(String(options.size ?? PAPER_SIZE), '-D', 1);
  const problem = defineProblem({ size, kind: 'two-class' });
  const { foldedCount } = domainOf(problem);
  const bytes = { sharedBytes: 3 * problem.maxNorm + 4 * foldedCount, threadBytes: TALLY_BYTES * foldedCount };
  const job = jobOf(problem, { title: 'the paper at this size', expands: true, ...bytes });
  async function* cells() {
    for (const [name, computed, complete] of await Run.open(job, options).use(computeFigures)) {
      const isPublished = size === PAPER_SIZE || name.startsWith('deficiency');
      yield [name, (isPublished && PUBLISHED[name]) || null, computed, complete];
    }
  }
  const columns = ['figure', 'published', 'computed', 'complete'];
  return { job, columns, types: Object.fromEntries(columns.map((name) => [name, 'text'])), cells: cells() };
}
