// The one way in which time is measured before a job: do some of its real units, from all over, and scale up.
// A unit that takes too long is left, and its gauge tells how much of it was done.

import type { Flow, Gauge } from '../flow/search.js';
import { scatteringStride } from '../math/integers.js';
import { sumOf } from '../math/sum.js';
import { seededRandom } from '../pipeline/sample.js';
import type { Range } from '../problem/domain/domain.js';
import { pauser } from './pauses.js';

/** Numbered units, which may be done in any order and left at any step. */
export interface Work {
  readonly units: Range;
  /** What some units take, on any scale. Without this they are taken to be alike. */
  weightOf?(units: Range): number;
  /** As for a `Search`. */
  readonly loneUnits?: readonly number[];
  readonly countsAtEnd?: boolean;
  /** Does one unit. Each step gives the items that it found, such as rows or halves. */
  steps(unit: number): Flow<number>;
}

/** What a sample may use. */
export interface Allowance {
  readonly seconds: number;
  /** A unit that has not shown its pace by then may go on up to this. */
  readonly mostSeconds: number;
  readonly gauge: Gauge;
  readonly signal?: AbortSignal;
}

/** For the whole work, in one thread. */
export interface Sampled {
  readonly seconds: number;
  /** Whether a unit showed no progress at all, so that the work may take far longer. */
  readonly isLowerBound: boolean;
  readonly items: number;
  /** About how far the number of items may be off. */
  readonly doubt: number;
  readonly secondsPerItem: number;
}

/** One unit, scaled up from the share of it that was done. */
interface Visit {
  readonly unit: number;
  readonly weight: number;
  readonly share: number;
  readonly seconds: number;
  readonly items: number;
}

/** A sample leaves each unit soon enough to see so many, or so many of those that tell their items only at their end. */
const LEAST_VISITS = 32;
const LEAST_WHOLE_VISITS = 4;
/** The share of the time that the lone units may take. */
const LONE_SHARE = 0.6;
/** V8 compiles the loops in this share of a sample, so it is not timed. */
const WARMING_SHARE = 1 / 3;
/** A sample ends early once it has run so long, and both its time and its items are so close. */
const LEAST_SECONDS = 0.3;
const CLOSE_SHARE = 0.03;
/** Items in fewer units than this say little about the units that were not seen. */
const FEW_UNITS = 5;
/** The units of some searches are dealt by the golden ratio, and a sample must not keep step with them. */
const STRIDE_SHARE = Math.SQRT2 - 1;

/** A pace needs two marks of progress. For the second, a unit may pass the deadline by so much. */
const GRACE_SECONDS = 0.1;
/** A unit that is left is not whole, whatever its gauge says. */
const ALMOST = 0.999;

const now = () => performance.now() / 1000;

function weightOf(work: Work, units: Range): number {
  return work.weightOf?.(units) ?? units.to - units.from;
}

/** Does units for so many seconds each, from their first progress on. */
function visitorOf(work: Work, { gauge, signal, mostSeconds }: Allowance) {
  const deadline = now() + mostSeconds;
  const [pause, random] = [pauser(signal), seededRandom(3)];
  return async (unit: number, seconds: number): Promise<Visit> => {
    Object.assign(gauge, { share: 0, start: random() });
    const weight = weightOf(work, { from: unit, to: unit + 1 });
    const began = now();
    // What a unit costs to start does not grow with it. So its pace counts from its first progress, and once it is warm.
    let [first, warm] = [began, { time: began, share: 0 }];
    let items = 0;
    try {
      for await (const found of work.steps(unit)) {
        items += found;
        await pause();
        const [time, { share }] = [now(), gauge];
        if (warm.share === 0) first = time;
        const end = Math.min(first + seconds, Math.max(first, deadline) + GRACE_SECONDS);
        if (share > warm.share && time <= first + WARMING_SHARE * (end - first)) warm = { time, share };
        const patience = share > 0 ? Math.max(deadline, end + GRACE_SECONDS) : deadline;
        if (time < (share > warm.share ? end : patience)) continue;
        const pace = share > warm.share ? (time - warm.time) / (share - warm.share) : (time - began) / share;
        const whole = time - began + (share > 0 ? pace * (1 - share) : 0);
        return { unit, weight, share: Math.min(share, ALMOST), seconds: whole, items: items / (share || 1) };
      }
      return { unit, weight, share: 1, seconds: now() - began, items };
    } finally {
      Object.assign(gauge, { share: 0, start: 0 });
    }
  };
}

/**
 * The sum of a quantity over units of some weight in all, from those that were visited. Neighbouring units are much
 * alike, so the differences between neighbours give its error.
 */
function scaleUp(visits: readonly Visit[], quantity: 'seconds' | 'items', weight: number) {
  const seen = sumOf(visits.map((visit) => visit.weight));
  const factor = seen > 0 ? weight / seen : 1;
  const total = factor * sumOf(visits.map((visit) => visit[quantity]));
  const offsets = visits
    .toSorted((a, b) => a.unit - b.unit)
    .map((visit) => visit[quantity] - (total * visit.weight) / (weight || 1));
  const variance = sumOf(offsets.slice(1).map((offset, i) => (offset - offsets[i]) ** 2)) / 2;
  const unseen = Math.max(0, 1 - sumOf(visits.map((visit) => visit.weight * visit.share)) / (weight || 1));
  return { total, factor, error: factor * Math.sqrt(variance * unseen) };
}

const isWhole = (visit: Visit) => visit.share === 1;

/** The items of so many units that are alike, with so much weight in all. */
function itemsOf(work: Work, visits: readonly Visit[], units: number, weight: number) {
  const telling = visits.filter((visit) => (work.countsAtEnd ? isWhole(visit) : visit.share > 0));
  const { total, factor, error } = scaleUp(telling, 'items', weight);
  if (telling.filter(isWhole).length === units) return { items: total, doubt: 0 };
  if (telling.length === 0) return { items: 0, doubt: Number.POSITIVE_INFINITY };
  const hits = telling.filter((visit) => visit.items > 0);
  if (hits.length >= FEW_UNITS) return { items: total, doubt: error };
  // Where every unit was seen, only its share is in doubt. Otherwise the next unit could double the largest.
  const least = Math.max(...telling.map((visit) => 1 / visit.share));
  const largest = telling.length === units ? 0 : Math.max(0, ...hits.map((visit) => visit.items));
  return { items: total, doubt: error + factor * Math.max(least, largest) };
}

export async function sample(work: Work, allowance: Allowance): Promise<Sampled> {
  const { from, to } = work.units;
  const began = now();
  const deadline = began + allowance.seconds;
  const visit = visitorOf(work, allowance);

  const loneUnits = new Set(work.loneUnits?.filter((unit) => unit >= from && unit < to));
  const count = to - from - loneUnits.size;
  const loneEnd = began + (count > 0 ? LONE_SHARE : 1) * allowance.seconds;
  const lone: Visit[] = [];
  // Most lone units are quick, so each may take more than an even share of what is left.
  for (const unit of loneUnits)
    lone.push(await visit(unit, Math.max(0, loneEnd - now()) / Math.sqrt(loneUnits.size - lone.length)));
  const weight = weightOf(work, work.units) - sumOf(lone.map((each) => each.weight));

  const visits: Visit[] = [];
  /** A unit that showed no progress tells only that it is long. */
  function timed(): Visit[] {
    const telling = visits.filter(({ share }) => share > 0);
    return telling.length === count ? telling : telling.slice(Math.floor(WARMING_SHARE * telling.length));
  }
  function conclude() {
    const parts = [itemsOf(work, visits, count, weight), ...lone.map((each) => itemsOf(work, [each], 1, each.weight))];
    const time = scaleUp(timed().length > 0 ? timed() : [...lone, ...visits], 'seconds', weight);
    const seconds = time.total + sumOf(lone.map((each) => each.seconds));
    const [items, doubt] = [sumOf(parts.map((part) => part.items)), sumOf(parts.map((part) => part.doubt))];
    return { seconds, items, doubt, isClose: time.error <= CLOSE_SHARE * seconds && doubt <= CLOSE_SHARE * items };
  }

  const slice =
    Math.max(deadline - now(), (1 - LONE_SHARE) * allowance.seconds) /
    Math.min(count, work.countsAtEnd ? LEAST_WHOLE_VISITS : LEAST_VISITS);
  const stride = scatteringStride(to - from, STRIDE_SHARE);
  let look = began + LEAST_SECONDS;
  for (let offset = Math.floor((to - from) / 2); visits.length < count; offset = (offset + stride) % (to - from)) {
    if (loneUnits.has(from + offset)) continue;
    visits.push(await visit(from + offset, slice));
    if (now() > deadline) break;
    if (now() < look || visits.length < LEAST_VISITS) continue;
    if (conclude().isClose) break;
    look = now() + LEAST_SECONDS;
  }

  const all = [...lone, ...timed()];
  const secondsPerItem = sumOf(all.map((each) => each.seconds)) / sumOf(all.map((each) => each.items));
  return {
    ...conclude(),
    isLowerBound: (count > 0 && timed().length === 0) || lone.some(({ share }) => share === 0),
    secondsPerItem: Number.isFinite(secondsPerItem) ? secondsPerItem : 0,
  };
}
