// Beside the pipeline: any process of up to six waves, and every process with Umklapp or an unconserved index. For each total momentum, two lists
// of sides meet in the middle. The cost is the sides, about modes³/6 in all, and for rows the output too.

import { KIB } from '../../config.js';
import { fail } from '../../errors.js';
import { type Search, type Searcher, tallyOf, type Workspace } from '../../flow/search.js';
import { keepsMomentum } from '../../math/axes.js';
import { sumOf } from '../../math/sum.js';
import { domainOf, hasMode } from '../../problem/domain/domains.js';
import { narrowed } from '../../problem/options/cuts.js';
import { limitsOf, type Problem } from '../../problem/problem.js';
import { isTriads, nounOf, wavesOf } from '../../problem/process.js';
import { lowerLimitsOf, type Question } from '../../problem/question.js';
import { reflectionsOf } from '../../problem/symmetry.js';
import { partnerFilterOf } from '../lines/companions.js';
import { keptBytesOf, mostModesOf } from '../pairs/choose-source.js';
import { type Candidates, sieveSearcher, type Trial } from '../sieve.js';
import { type Meeting, meetingNeeds, meetingOf } from './meeting.js';
import { momentaOf } from './momenta.js';
import { type Cursor, offerer, type SideVisitor, widestGapOf } from './offer.js';
import { sideCounter } from './side-count.js';
import { sideLinker } from './side-links.js';
import {
  CHUNK_SIDES,
  canNumber,
  type ModeSet,
  type ModeTable,
  modeTableOf,
  SIDE_BYTES,
  TABLE_MODE_BYTES,
} from './side-list.js';
import { mayShareModes, SKETCH_SECONDS, sideTallier } from './side-tallies.js';
import { MOST_TERMS, type Split, sidesPerTotal, splitOf, splitsAround } from './splits.js';
import { withKernel } from './umklapp-triads.js';

/** To stream a side past the held ones, and to hold one. */
const STREAM_SECONDS = 15e-9;
const HOLD_SECONDS = 60e-9;
/** With more totals, each unit has so many that the units are alike. */
const MOST_WEIGHED_TOTALS = 2 ** 16;

/** The splits of a question, the domain of its plain modes, and one that holds the special modes too. */
function layoutOf(problem: Problem, question: Question): { splits: Split[]; plain: Problem; domain: Problem } {
  const { process } = problem;
  if (question.type !== 'escape') {
    const splits = question.type === 'partners' ? splitsAround(process, true) : [splitOf(process)];
    return { splits, plain: problem, domain: problem };
  }
  // A mode is no longer than all the others together, if their wave vectors add up.
  const reach = Math.min(problem.maxNorm, (wavesOf(problem) - 1) ** 2 * question.start.maxNorm);
  const domain = problem.list || !keepsMomentum(problem) ? problem : narrowed(problem, reach);
  return { splits: splitsAround(process, false), plain: question.start, domain };
}

/** The sides that a question streams and holds, over all totals and without symmetry. */
export function sidesOf(problem: Problem, question: Question): [streamed: number, held: number] {
  const { splits, plain } = layoutOf(problem, question);
  const modes = mostModesOf(plain);
  const sizes = splits.map((split) =>
    split.map((terms) => (modes * sidesPerTotal(terms, modes)) / [1, 2, 6][terms.length - 1]).sort((a, b) => b - a),
  );
  return [sumOf(sizes.map(([streamed]) => streamed)), sumOf(sizes.map(([, held]) => held))];
}

export function sideSearch(problem: Problem, question: Question): Search {
  const { splits, plain, domain } = layoutOf(problem, question);
  const momenta = momentaOf(domain, plain, splits);
  const wantsAll = question.type === 'rows' || question.type === 'links';
  // A side that is cut between the lists is cut by the order of its modes, which a reflection does not keep.
  const hasWholeSides = wantsAll && momenta.isExact && problem.process.left <= MOST_TERMS;
  const reflections = hasWholeSides ? reflectionsOf(problem, domainOf(problem)) : [0];
  const { deal, positions, totals, liveTotals } = momenta;
  const detunings = limitsOf(problem, lowerLimitsOf(question));
  const hasWindows = hasWholeSides && !problem.detuning?.relative && liveTotals === undefined;
  const filterPlan = question.type === 'partners' && !liveTotals ? partnerFilterOf(problem, question.mode) : undefined;

  /** The totals of a unit that stand for their images, each with those. */
  function totalsOf(unit: number, isLive?: Uint8Array): { total: number; images: number[] }[] {
    return Array.from(deal.totalsOf(unit, isLive), (total) => ({
      total,
      images: momenta.imagesOf(total, reflections),
    })).filter(({ images }) => images.length > 0);
  }

  let weightsBefore: number[] | undefined;
  function shareBefore(unit: number): number {
    // The time of a total grows as its sides do, and that of its near rows as their square.
    const weightOf = ({ total }: { total: number }) => momenta.crowdingOf(total) ** (problem.detuning ? 1.5 : 1);
    weightsBefore ??= [0];
    for (let next = weightsBefore.length - 1; next < deal.units; next++)
      weightsBefore.push(weightsBefore[next] + sumOf(totalsOf(next).map(weightOf)));
    return weightsBefore[unit] / weightsBefore[deal.units];
  }

  function isSpecial(m: number, n: number): boolean {
    return question.type === 'partners' ? m === question.mode[0] && n === question.mode[1] : !hasMode(plain, m, n);
  }

  /** One list of a triad with a given mode is a single term, k3 or −k2. So only those totals can have rows. */
  function liveTotalsOf({ ms, ns }: ModeTable): Uint8Array {
    const isLive = new Uint8Array(totals);
    for (let mode = 0; mode < ms.length; mode++) {
      isLive[momenta.totalOf(ms[mode], ns[mode])] = 1;
      isLive[momenta.without(momenta.zero, ms[mode], ns[mode])] = 1;
    }
    return isLive;
  }

  function candidatesOf(
    table: ModeTable,
    meetings: readonly Meeting[],
    trial: Trial,
    cursor: Cursor,
    { gauge, hasExtras }: Workspace,
  ): Candidates {
    const isLive = filterPlan && hasExtras ? liveTotalsOf(table) : undefined;
    const parts = meetings.map((meeting, i) => ({
      meeting,
      offer: offerer(domain, table, splits[i], meeting, trial, cursor),
    }));
    return function* (unit) {
      const own = totalsOf(unit, isLive);
      let done = 0;
      const onShare = (share: number) => {
        gauge.share = (done + share) / (own.length * parts.length);
      };
      for (const { total, images } of own) {
        const { wants, onBlockEnd } = cursor.visitor ?? {};
        if (wants?.(total) === false) {
          done += parts.length;
          yield false;
          continue;
        }
        trial.reflections = images;
        for (const { meeting, offer } of parts) {
          const gap = hasExtras ? widestGapOf(table, trial) : undefined;
          for (const stretch of meeting.stretches(total, gap, gauge.start, onBlockEnd)) {
            if (stretch) yield* offer(stretch, onShare);
            yield false;
          }
          done++;
        }
      }
    };
  }

  function counterOf(table: ModeTable, modes: ModeSet, workspace: Workspace): Searcher['count'] {
    const countAt = sideCounter(problem, table, modes, detunings, workspace);
    const orders = problem.process.left === problem.process.right ? 2 : 1;
    return function* (unit) {
      const own = totalsOf(unit);
      for (const [done, { total, images }] of own.entries()) {
        const steps = countAt(total);
        let step = steps.next();
        for (; !step.done; step = steps.next()) {
          workspace.gauge.share = (done + step.value) / own.length;
          yield [];
        }
        const [exact, ...within] = step.value;
        const counts = [...(problem.kinds.includes('exact') ? [exact] : []), ...within.map((count) => count - exact)];
        for (const _ of images) yield counts.map((count) => count / orders);
      }
    };
  }

  const [modes, plainModes] = [mostModesOf(domain), mostModesOf(plain)];
  if (!canNumber(splits, modes, plainModes, momenta))
    fail(
      `this domain has too many modes for ${nounOf(problem)}`,
      'use a smaller domain',
      problem.branches && 'fewer branches',
    );
  const [streamed, held] = sidesOf(problem, question);
  const needs = splits.map((split) => meetingNeeds(split, plainModes, momenta));
  const size = {
    units: deal.units,
    seconds: (STREAM_SECONDS * streamed + HOLD_SECONDS * held) / reflections.length,
    arenaBytes: Int32Array.BYTES_PER_ELEMENT * Math.max(...needs.map(({ room }) => room)) + KIB,
    threadBytes:
      TABLE_MODE_BYTES * modes +
      4 * SIDE_BYTES * plainModes * Math.min(momenta.mostPerPosition, 1 + (2 * CHUNK_SIDES) / plainModes) +
      (liveTotals === undefined
        ? 2 * Int32Array.BYTES_PER_ELEMENT * positions +
          totals *
            (wantsAll ? 2 * Float64Array.BYTES_PER_ELEMENT * (1 + detunings.length) : Int32Array.BYTES_PER_ELEMENT + 1)
        : 3 * Float64Array.BYTES_PER_ELEMENT * liveTotals) +
      keptBytesOf(domain),
    extraBytes: filterPlan?.bytes ?? needs[0].extraBytes,
    shareBefore: totals <= MOST_WEIGHED_TOTALS && liveTotals === undefined ? shareBefore : undefined,
    tallySeconds: hasWindows && mayShareModes(problem, momenta) ? SKETCH_SECONDS / reflections.length : 0,
    loneUnits: momenta.ownNegatives.map(deal.unitOf),
  };
  const name = wantsAll ? 'sides' : question.type;

  function* open(workspace: Workspace): Generator<number, Searcher> {
    const filter = filterPlan && workspace.hasExtras ? yield* filterPlan.open() : undefined;
    const table = yield* modeTableOf(domain, momenta, filter);
    const plainSet = table.setOf((m, n) => plain === domain || hasMode(plain, m, n));
    const special = wantsAll ? plainSet : table.setOf(isSpecial);
    const meetings = splits.map((split) =>
      meetingOf(table, split, plainSet, special, workspace.arena.part(Int32Array)),
    );
    const cursor: Cursor = { numbers: new Int32Array(wavesOf(problem)) };
    const sieve = yield* sieveSearcher(problem, problem.kinds, detunings, workspace, (trial) =>
      candidatesOf(table, meetings, trial, cursor, workspace),
    );
    const searcher = { rows: sieve.rows, count: hasWindows ? counterOf(table, plainSet, workspace) : sieve.count };
    if (question.type !== 'links') return searcher;
    function* visit(units: Iterable<number>, visitor: SideVisitor): Generator<undefined> {
      cursor.visitor = visitor;
      try {
        for (const unit of units) yield* sieve.visit(unit, visitor.onRow);
      } finally {
        cursor.visitor = undefined;
      }
    }
    const walk = { numbers: cursor.numbers, table, meeting: meetings[0], reflections, visit };
    return { ...searcher, tallyModes: sideTallier(problem, walk, hasWholeSides), findLinks: sideLinker(problem, walk) };
  }

  const { kinds } = problem;
  const offers = () => (question.type === 'links' ? 'links' : undefined);
  const search: Search = {
    name,
    tally: tallyOf(name, kinds, detunings),
    kinds,
    ...size,
    countsAtEnd: hasWindows,
    offers,
    open,
  };
  return wantsAll && isTriads(problem) ? withKernel(search, problem, question, momenta, reflections) : search;
}
