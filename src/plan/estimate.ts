// What a job will produce and use, found from samples without doing it.

import { KIB } from '../config.js';
import { tryGzip } from '../disk/gzip.js';
import { Arena } from '../flow/memory.js';
import { feedOf, openIn, shareOf, type Workspace } from '../flow/search.js';
import { encodingOf, realBytesOf } from '../formats/rows/encoding.js';
import { oneBuffer, rowRenderer } from '../formats/rows/renderer.js';
import type { RowStyle } from '../formats/rows/style.js';
import { headOf } from '../formats/rows/writer.js';
import { EXACT, NEAR, SCALE, TWO_CLASS } from '../math/labels.js';
import { sumOf } from '../math/sum.js';
import { hasClassKinds, type Problem } from '../problem/problem.js';
import { wavesOf } from '../problem/process.js';
import { onlyTallies } from '../problem/question.js';
import { reachesOf } from '../problem/reaches.js';
import { recordOf } from '../problem/record.js';
import { estimateAngles, joinWork, siftAngles } from './angle-rows.js';
import {
  EXPAND_SECONDS,
  fasterMethodOf,
  guessLooking,
  guessPhases,
  listsRows,
  looksAtRows,
  speedUpOf,
} from './guess.js';
import type { Resources } from './job.js';
import { guessMethod, KEEP_SECONDS, type Method } from './method.js';
import { type Deadline, OutOfTime, prepare } from './pauses.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Plan } from './plan.js';
import { type Sampled, sample, type Work } from './sampler.js';
import { PILOT_SAMPLES, surveyBytes } from './survey.js';
import { countWork, directWork, listWork, spillWork, type Taster } from './works.js';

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
/** How many times as long as a count a search takes to tally its rows. */
const TALLY_COST = 2.5;
/** The halves of so many modes give their number, and that of their rows, to about a percent. */
const MOST_MODE_SAMPLES = 8000;
/** A number of rows that may be off by a larger share is not known. */
const MOST_DOUBT = 0.3;
/** The guess of a search is not more than so many times its time. */
const MOST_OVERGUESS = 3;
/** The shares of the time left that a part of an estimate may take. */
const SMALL_PART = 0.15;
const LARGE_PART = 0.35;
/** So much of each stretch of output, and of all together, shows what gzip makes of it. */
const STRETCH_BYTES = 256 * KIB;
const TASTED_BYTES = 12 * STRETCH_BYTES;

/** What the parts of an estimate share. */
export type Estimation = {
  plan: Plan;
  style: RowStyle;
  workspace: Workspace;
  deadline: Deadline;
  signal?: AbortSignal;
};

function sampleOf(work: Work, { workspace: { gauge }, deadline, signal }: Estimation, part: number): Promise<Sampled> {
  const { now, secondsLeft } = deadline;
  const seconds = Math.max(0.05, part * secondsLeft);
  return sample(work, { seconds, mostSeconds: Math.max(seconds, secondsLeft), gauge, now, signal });
}

/** A survey with as many modes as there is time for. At a huge radius, each must be factored. */
function surveyed<Result>({ deadline }: Estimation, survey: (modes: number) => Result): Result {
  const [before, pilot] = [deadline.secondsLeft, survey(PILOT_SAMPLES)];
  const affordable = (PILOT_SAMPLES * SMALL_PART * before) / (before - deadline.secondsLeft);
  return affordable > PILOT_SAMPLES ? survey(Math.floor(Math.min(MOST_MODE_SAMPLES, affordable))) : pilot;
}

/** The bytes of a typical row. The indices of angle quartets are about evenly spread, and those of a search are smaller. */
export function rowBytesOf(problem: Problem, style: RowStyle, isAngle = false): number {
  const { before, endings, number } = encodingOf(style, problem);
  const scratch = new DataView(new ArrayBuffer(16));
  const shares = isAngle ? Array.from({ length: 64 }, (_, i) => (i + 0.5) / 32 - 1) : [0.05, -0.15, 0.3, -0.7];
  const digitsOf = (most: number) => sumOf(shares.map((x) => number(scratch, 0, Math.round(x * most)))) / shares.length;
  const ofSearch = problem.kinds.includes('near') ? NEAR : hasClassKinds(problem) ? SCALE : EXACT;
  const label = isAngle && !problem.walls ? TWO_CLASS : ofSearch;
  const digits =
    wavesOf(problem) * sumOf([...reachesOf(problem), ...(problem.branches?.slice(-1) ?? [])].map(digitsOf));
  return digits + sumOf([...before, endings[label]].map(({ length }) => length)) + realBytesOf(style, problem, label);
}

/** The rows of the join and of the searches, which must be open. The searches get a part of the time left. */
export async function estimateRows(estimation: Estimation, part = 1) {
  const { plan, style, workspace } = estimation;
  const { problem, pipeline, searches, units } = plan;
  const angles = pipeline
    ? surveyed(estimation, (modes) => estimateAngles(pipeline, modes))
    : { rows: 0, landmarks: [] };
  const counted: Sampled[] = [];
  for (const [i, search] of searches.entries())
    counted.push(await sampleOf(countWork(search, units[i], workspace), estimation, part / (searches.length - i)));
  const sifting = pipeline ? siftAngles(pipeline, angles, workspace) : { share: 1, doubt: 0 };
  const keptAngles = sifting.share * angles.rows;
  const [rowBytes, angleBytes] = [rowBytesOf(problem, style), keptAngles * rowBytesOf(problem, style, true)];
  const [found, doubt] = [
    sumOf(counted.map(({ items }) => items)),
    sifting.doubt * angles.rows + sumOf(counted.map(({ doubt }) => doubt)),
  ];
  const bytes = headOf({ problem: recordOf(problem), style }, 0).length + angleBytes + found * rowBytes;
  const rows = keptAngles + found;
  const isKnown = doubt <= MOST_DOUBT * rows;
  return { angles, angleBytes, counted, rows, bytes, doubtBytes: doubt * rowBytes, isKnown };
}

/** The time to bring the halves to the join, and to count or unfold them there. */
async function timePipeline(pipeline: Pipeline, estimation: Estimation): Promise<Sampled> {
  const { method, passes, halves, allHalves, onlyCounts } = pipeline;
  const work = (method === 'direct' ? directWork : spillWork)(pipeline, estimation.workspace);
  const made = await sampleOf(work, estimation, LARGE_PART * (onlyCounts ? 2 : 1));
  const expanding = onlyCounts ? 0 : EXPAND_SECONDS * halves;
  if (method === 'direct') return { ...made, seconds: made.seconds + expanding };
  // The first windows hold far more halves than the others. Keeping the halves is taken to keep step with making them.
  const making = made.doubt > 0 && made.items > 0 ? (made.seconds * allHalves) / made.items : made.seconds;
  const slowness = Math.min(2, making / guessMethod('spill', { ...pipeline, passes: 1, halves: 0 }) || 1);
  return { ...made, seconds: passes * making + slowness * KEEP_SECONDS * halves + expanding };
}

/** The rows, the bytes and the time. Whatever reads the rows is taken to keep up, unless it is gzip. */
async function estimateWork(estimation: Estimation, isCompressed: boolean) {
  const { plan, workspace, style } = estimation;
  const { problem, pipeline, searches, units, needs, threads, onlyCounts } = plan;
  const found = await estimateRows(estimation, pipeline || !onlyCounts ? LARGE_PART : 1);
  const times = pipeline ? [await timePipeline(pipeline, estimation)] : [];
  let { bytes: outputBytes } = found;
  let serialSeconds = found.rows * (needs.rowSeconds ?? 0);

  /** Times the making of so many bytes of output, and allows for what gzip does to them. */
  async function render(bytes: number, part: number, workOf: (taste?: Taster) => Work): Promise<Sampled> {
    let tasted = Buffer.of();
    const taste = (stretch: Uint8Array) => {
      if (tasted.length < TASTED_BYTES) tasted = Buffer.concat([tasted, stretch.subarray(-STRETCH_BYTES)]);
    };
    const time = await sampleOf(workOf(isCompressed ? taste : undefined), estimation, part);
    const packed = tasted.length > 0 ? tryGzip(tasted) : undefined;
    serialSeconds += packed ? (packed.seconds * bytes) / tasted.length : 0;
    outputBytes -= packed ? bytes * (1 - packed.bytes / tasted.length) : 0;
    return time;
  }

  if (pipeline && looksAtRows(plan)) times.push({ ...times[0], seconds: guessLooking(plan, found.angles.rows) });
  else if (pipeline && listsRows(needs))
    times.push(
      await render(found.angleBytes, LARGE_PART, (taste) => joinWork(pipeline, found.angles, style, workspace, taste)),
    );
  for (const [i, counted] of found.counted.entries()) {
    const search = searches[i];
    const feed = onlyCounts ? undefined : feedOf(search, plan.hasExtras, onlyTallies(plan.question));
    const listing = (taste?: Taster) =>
      listWork(
        search,
        units[i],
        workspace,
        rowRenderer(style, problem, { ...oneBuffer(), hasExtras: plan.hasExtras }),
        taste,
      );
    const bytes = counted.items * rowBytesOf(problem, style);
    const time = feed === 'rows' ? await render(bytes, (2 * LARGE_PART) / (searches.length - i), listing) : counted;
    // A sample that was too short to see a unit move may know less than the guess does.
    const least = time.isLowerBound ? (search.seconds * shareOf(search, units[i])) / MOST_OVERGUESS : 0;
    const seconds = Math.max(time.seconds, least);
    // A cascade tallies nothing. The growth, which asks for rows, tallies sorted pairs by their levels.
    const isTallied = feed === 'pairs' ? plan.question.type === 'rows' : feed && feed !== 'rows' && !needs.isOpenEnded;
    const tallying = TALLY_COST * seconds + counted.items * (search.tallySeconds ?? 0);
    times.push({ ...time, seconds: isTallied ? tallying : seconds });
  }
  const shared = sumOf(times.map(({ seconds }) => seconds)) * (needs.sweeps ?? 1);
  return {
    rows: found.isKnown ? Math.round(found.rows) : null,
    outputBytes: found.isKnown ? Math.round(outputBytes) : null,
    seconds: Math.min(shared, WARMING_SECONDS * Math.min(2, threads)) + shared / speedUpOf(threads) + serialSeconds,
    isLowerBound: needs.isOpenEnded || times.some((time) => time.isLowerBound) ? (true as const) : undefined,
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
  const method: Estimate['method'] = pipeline?.method ?? 'search';
  const planned = { diskBytes: Math.round(bucketBytes / passes), passes, threads, method } as const;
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
  const { rows, outputBytes, seconds, isLowerBound } = await estimateWork(estimation, isCompressed);
  const time = { seconds: Number((opening + seconds).toPrecision(2)), isLowerBound };
  return { rows, outputBytes, ...planned, ...time, fasterMethod: fasterMethodOf(plan) };
}
