// What a job will produce and use, found from samples without doing it.

import { tryGzip } from '../disk/gzip.js';
import { Arena } from '../flow/memory.js';
import { feedOf, openIn, shareOf, type Workspace } from '../flow/search.js';
import { encodingOf, realBytesOf } from '../formats/rows/encoding.js';
import { rowRenderer } from '../formats/rows/renderer.js';
import type { RowStyle } from '../formats/rows/style.js';
import { headOf } from '../formats/rows/writer.js';
import { clamp } from '../math/integers.js';
import { EXACT, NEAR, SCALE } from '../math/labels.js';
import { sumOf } from '../math/sum.js';
import { hasClassKinds, type Problem } from '../problem/problem.js';
import { wavesOf } from '../problem/process.js';
import { onlyTallies } from '../problem/question.js';
import { reachesOf } from '../problem/reaches.js';
import { recordOf } from '../problem/record.js';
import { type AngleRows, angleStretches, estimateAngles, joinWork } from './angle-rows.js';
import { EXPAND_SECONDS, fasterMethodOf, guessPhases, listsRows, speedUpOf } from './guess.js';
import type { Resources } from './job.js';
import { guessMethod, KEEP_SECONDS, type Method } from './method.js';
import { type Deadline, OutOfTime, prepare } from './pauses.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Plan } from './plan.js';
import { type Sampled, sample, type Work } from './sampler.js';
import { PILOT_SAMPLES, surveyBytes } from './survey.js';
import { countWork, directWork, listWork, spillWork } from './works.js';

/** What is not known is null. */
export interface Estimate {
  readonly rows: number | null;
  readonly outputBytes: number | null;
  /** The most that the buckets take on disk at one time. */
  readonly diskBytes: number | null;
  readonly passes: number | null;
  readonly threads: number | null;
  /** `search` where no row comes from the join. */
  readonly method: Method | 'search' | null;
  readonly seconds: number;
  /** Present if the job has work beyond those seconds, which no sample can tell. */
  readonly isLowerBound?: true;
  /** The other method, if that would be much faster. */
  readonly fasterMethod?: Method;
}

/** Node's start, and the most that a thread loses before V8 has compiled its loops. */
const START_SECONDS = 0.15;
const WARMING_SECONDS = 0.25;
/** Fewer rows of a search take no time beside finding them. */
const MANY_ROWS = 1e5;
/** How many times as long as a count a search takes to tally its rows. */
const TALLY_COST = 2.5;
/** The halves of so many modes give their number, and that of their rows, to about a percent. */
const MOST_MODE_SAMPLES = 8000;
/** A number of rows that may be off by a larger share is not known. */
const MOST_DOUBT = 0.3;
const DOUBTS_TO_BE_SURE = 3;
/** The guess of a search is not more than so many times its time. */
const MOST_OVERGUESS = 3;
/** The shares of the time left that a part of an estimate may take. */
const SMALL_PART = 0.15;
const LARGE_PART = 0.7;
const LEAST_SAMPLE_SECONDS = 0.05;

/** What the parts of an estimate share. */
export interface Estimation {
  readonly plan: Plan;
  readonly style: RowStyle;
  readonly workspace: Workspace;
  readonly deadline: Deadline;
  readonly signal?: AbortSignal;
}

function sampleOf(work: Work, { workspace, deadline, signal }: Estimation, part: number): Promise<Sampled> {
  const seconds = Math.max(LEAST_SAMPLE_SECONDS, part * deadline.secondsLeft);
  return sample(work, {
    seconds,
    mostSeconds: Math.max(seconds, deadline.secondsLeft),
    gauge: workspace.gauge,
    signal,
  });
}

/** A survey with as many modes as there is time for. At a huge radius, each must be factored. */
function surveyed<Result>({ deadline }: Estimation, survey: (modes: number) => Result): Result {
  const before = deadline.secondsLeft;
  const pilot = survey(PILOT_SAMPLES);
  const affordable = (PILOT_SAMPLES * SMALL_PART * before) / (before - deadline.secondsLeft);
  return affordable > PILOT_SAMPLES ? survey(Math.floor(Math.min(MOST_MODE_SAMPLES, affordable))) : pilot;
}

/** The bytes of a typical row of a search. Four typical coordinates stand for those of its modes. */
export function rowBytesOf(problem: Problem, style: RowStyle): number {
  const { before, endings, number } = encodingOf(style, problem);
  const scratch = new DataView(new ArrayBuffer(16));
  const typical = (max: number) => sumOf([0.05, -0.15, 0.3, -0.7].map((x) => number(scratch, 0, Math.round(x * max))));
  const label = problem.kinds.includes('near') ? NEAR : hasClassKinds(problem) ? SCALE : EXACT;
  const sizes = [...reachesOf(problem), ...(problem.branches?.slice(-1) ?? [])];
  const digits = (sumOf(sizes.map(typical)) * wavesOf(problem)) / 4;
  const separators = sumOf(before.map((bytes) => bytes.length));
  return digits + separators + endings[label].length + realBytesOf(style, problem, label);
}

/** The rows of the join and of the searches, which must be open. The searches get a part of the time left. */
export async function estimateRows(estimation: Estimation, part = 1) {
  const { plan, style, workspace } = estimation;
  const { problem, pipeline, searches, units } = plan;
  const angles = pipeline && surveyed(estimation, (modes) => estimateAngles(pipeline, style, modes));
  const counted: Sampled[] = [];
  for (const [i, search] of searches.entries())
    counted.push(await sampleOf(countWork(search, units[i], workspace), estimation, part / (searches.length - i)));
  const found = sumOf(counted.map(({ items }) => items));
  const rows = found + (angles?.rows ?? 0);
  const headBytes = headOf({ problem: recordOf(problem), style }, 0).length;
  const doubt = sumOf(counted.map((each) => each.doubt));
  const bytes = headBytes + (angles?.bytes ?? 0) + found * rowBytesOf(problem, style);
  const mostBytes = bytes + DOUBTS_TO_BE_SURE * doubt * rowBytesOf(problem, style);
  return { angles, counted, rows, bytes, mostBytes, isKnown: doubt <= MOST_DOUBT * rows };
}

type Time = Pick<Sampled, 'seconds' | 'isLowerBound'>;

/** The time to bring the halves to the join, and for a count to count them. */
async function timePipeline(pipeline: Pipeline, estimation: Estimation, part: number): Promise<Time> {
  if (pipeline.method === 'direct') return sampleOf(directWork(pipeline, estimation.workspace), estimation, part);
  const made = await sampleOf(spillWork(pipeline, estimation.workspace), estimation, part);
  // The first windows hold far more halves than the others. Keeping the halves is taken to keep step with making them.
  const making = made.doubt === 0 ? made.seconds : made.secondsPerItem * pipeline.allHalves || made.seconds;
  const guess = guessMethod('spill', { ...pipeline, passes: 1, halves: 0 });
  const keeping = KEEP_SECONDS * pipeline.halves * Math.min(2, making / guess || 1);
  return { ...made, seconds: pipeline.passes * making + keeping };
}

/** Some of the output: the time in one thread to make it, its bytes, and real stretches of them. */
interface Section extends Time {
  readonly bytes: number;
  readonly stretches: readonly Uint8Array[];
}

async function angleSection(
  pipeline: Pipeline,
  angles: AngleRows,
  estimation: Estimation,
  isCompressed: boolean,
): Promise<Section> {
  const { plan, workspace, style, deadline } = estimation;
  const times = [await timePipeline(pipeline, estimation, plan.onlyCounts ? LARGE_PART : LARGE_PART / 2)];
  if (listsRows(plan.needs))
    times.push(await sampleOf(joinWork(pipeline, workspace, style, angles), estimation, SMALL_PART));
  const stretches: Uint8Array[] = [];
  const enough = (1 - SMALL_PART) * deadline.secondsLeft;
  for (const stretch of isCompressed ? angleStretches(pipeline, workspace, style, angles) : []) {
    if (stretch) stretches.push(stretch);
    if (deadline.secondsLeft <= enough) break;
  }
  const expanding = plan.onlyCounts ? 0 : EXPAND_SECONDS * pipeline.halves;
  const seconds = expanding + sumOf(times.map((time) => time.seconds));
  return { seconds, isLowerBound: times.some((time) => time.isLowerBound), bytes: angles.bytes, stretches };
}

async function searchSection(
  i: number,
  counted: Sampled,
  estimation: Estimation,
  isCompressed: boolean,
): Promise<Section> {
  const { plan, workspace, style } = estimation;
  const search = plan.searches[i];
  // A sample that was too short to see a unit move may know less than the guess does.
  const guess = counted.isLowerBound ? (search.seconds * shareOf(search, plan.units[i])) / MOST_OVERGUESS : 0;
  const seconds = Math.max(counted.seconds, guess);
  const section = {
    ...counted,
    seconds,
    bytes: counted.items * rowBytesOf(plan.problem, style),
    stretches: [] as Uint8Array[],
  };
  const feed = feedOf(search, plan.hasExtras, onlyTallies(plan.question));
  if (plan.onlyCounts || feed === 'pairs') return section;
  if (feed === 'tallies') return { ...section, seconds: TALLY_COST * seconds };
  const finding = seconds * (search.listingCost ?? 1);
  if (counted.items < MANY_ROWS && !isCompressed) return { ...section, seconds: finding };
  const work = listWork(search, plan.units[i], workspace, rowRenderer(style, plan.problem), section.stretches);
  const listed = await sampleOf(work, estimation, LARGE_PART / (plan.searches.length - i));
  return { ...section, seconds: Math.max(finding, counted.items * listed.secondsPerItem) };
}

/** What gzip adds to the time of a section, and to its bytes. */
function compression({ bytes, stretches }: Section): { seconds: number; bytes: number } {
  const stretch = Buffer.concat(stretches);
  if (stretch.length === 0) return { seconds: 0, bytes: 0 };
  const [tried, times] = [tryGzip(stretch), bytes / stretch.length];
  return { seconds: times * tried.seconds, bytes: times * tried.bytes - bytes };
}

/** The rows, the bytes and the time. Whatever reads the rows is taken to keep up, unless it is gzip. */
async function estimateWork(
  estimation: Estimation,
  isCompressed: boolean,
): Promise<Partial<Estimate> & { seconds: number }> {
  const { pipeline, needs, threads, onlyCounts } = estimation.plan;
  const { angles, counted, rows, bytes, isKnown } = await estimateRows(
    estimation,
    pipeline || !onlyCounts ? LARGE_PART / 2 : 1,
  );
  const sections: Section[] = [];
  if (pipeline && angles) sections.push(await angleSection(pipeline, angles, estimation, isCompressed));
  for (const [i, each] of counted.entries()) sections.push(await searchSection(i, each, estimation, isCompressed));
  const gzip = isCompressed ? sections.map(compression) : [];
  const shared = sumOf(sections.map(({ seconds }) => seconds)) * (needs.sweeps ?? 1);
  const warming = clamp(shared, 0, WARMING_SECONDS * Math.min(2, threads));
  const isLowerBound = needs.isOpenEnded || sections.some((each) => each.isLowerBound);
  return {
    rows: isKnown ? Math.round(rows) : null,
    outputBytes: isKnown ? Math.round(bytes + sumOf(gzip.map((each) => each.bytes))) : null,
    seconds:
      warming + shared / speedUpOf(threads) + rows * (needs.rowSeconds ?? 0) + sumOf(gzip.map((each) => each.seconds)),
    ...(isLowerBound && { isLowerBound }),
  };
}

/** All that is known of a job whose modes or frequencies could not be found in time. */
export function unknownEstimate(seconds: number): Estimate {
  const unknown = { rows: null, outputBytes: null, diskBytes: null, passes: null, threads: null, method: null };
  return { ...unknown, seconds: Number(seconds.toPrecision(2)), isLowerBound: true };
}

export async function estimatePlan(
  plan: Plan,
  style: RowStyle,
  isCompressed: boolean,
  deadline: Deadline,
  resources: Resources,
): Promise<Estimate> {
  const { pipeline, threads } = plan;
  const workspace = { arena: new Arena(plan.arenaBytes), hasExtras: plan.hasExtras, gauge: { share: 0, start: 0 } };
  const estimation = { plan, style, workspace, deadline, signal: resources.signal };
  const spill = pipeline?.method === 'spill' ? pipeline : undefined;
  const bucketBytes =
    spill?.memoryBytes === 0 ? surveyed(estimation, (modes) => surveyBytes(spill.layout, spill.keys, modes)).total : 0;
  const passes = spill?.passes ?? 1;
  const planned = {
    diskBytes: Math.round(bucketBytes / passes),
    passes,
    threads,
    method: pipeline?.method ?? 'search',
  } as const;
  try {
    for (const search of plan.searches)
      await prepare('frequencies', openIn(workspace, search), deadline.enforcedIn(resources));
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    const guess = sumOf(guessPhases(plan)) / speedUpOf(threads) / MOST_OVERGUESS;
    return { ...unknownEstimate(Math.max(error.seconds, guess)), ...planned };
  }
  // A real run must find the modes and the frequencies too.
  const opening = START_SECONDS + deadline.secondsSpent;
  const { rows = null, outputBytes = null, seconds, isLowerBound } = await estimateWork(estimation, isCompressed);
  const time = { seconds: Number((opening + seconds).toPrecision(2)), isLowerBound };
  return { rows, outputBytes, ...planned, ...time, fasterMethod: fasterMethodOf(plan) };
}
