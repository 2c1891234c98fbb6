// The one way in which time is measured before a job: do some of its real units, from all over, and scale up.
// A unit that takes too long is left, and its gauge tells how much of it was done.

import type { Flow, Gauge } from '../flow/search.js';
import { scatteringStride } from '../math/integers.js';
import { sumOf } from '../math/sum.js';
import { seededRandom } from '../pipeline/sample.js';
import type { Range } from '../problem/domain/domain.js';
import { type Clock, pauser } from './pauses.js';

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

/** A sample aims at `seconds`. A unit that has not shown its pace by then may go on up to `mostSeconds`. */
export type Allowance = { seconds: number; mostSeconds: number; gauge: Gauge; now: Clock; signal?: AbortSignal };

/** For the whole work, in one thread. */
export interface Sampled {
  readonly seconds: number;
  /** Whether a unit showed no progress at all, so that the work may take far longer. */
  readonly isLowerBound: boolean;
  readonly items: number;
  /** About how far the number of items may be off. */
  readonly doubt: number;
}

/** One unit. Its seconds and its items are scaled up from the share of it that was done. */
type Visit = Record<'unit' | 'weight' | 'share' | 'seconds' | 'items', number>;

/** The time is cut into so many slices, and a unit is left when its slice is over, so that at least so many are seen. */
const SLICES = 32;
/** A unit that tells its items only at its end must be done whole, so such units get fewer and longer slices. */
const LONG_SLICES = 4;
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

const weightOf = (work: Work, units: Range) => work.weightOf?.(units) ?? units.to - units.from;
const total = (visits: readonly Visit[], quantity: keyof Visit) => sumOf(visits.map((visit) => visit[quantity]));

/** Does a unit for so many seconds from its first progress on, or until the deadline if it shows none. */
async function visitOf(
  work: Work,
  unit: number,
  seconds: number,
  deadline: number,
  allowance: Allowance,
): Promise<Visit> {
  const { gauge, now, signal } = allowance;
  const [pause, began] = [pauser(signal), now()];
  // What a unit costs to start does not grow with it. So its pace counts from a mark of progress early in its slice.
  let [end, mark, items] = [deadline, { time: began, share: 0 }, 0];
  const visit = { unit, weight: weightOf(work, { from: unit, to: unit + 1 }) };
  for await (const found of work.steps(unit)) {
    items += found;
    await pause();
    const [time, { share }] = [now(), gauge];
    if (share > 0 && mark.share === 0) end = Math.min(time + seconds, Math.max(time, deadline) + LEAST_SECONDS / 3);
    if (share > mark.share && (mark.share === 0 || time < end - (1 - WARMING_SHARE) * seconds)) mark = { time, share };
    if (time < (share > mark.share ? end : Math.max(end, deadline))) continue;
    const pace = share > mark.share ? (time - mark.time) / (share - mark.share) : (time - began) / share;
    const rest = share > 0 ? pace * (1 - share) : 0;
    // A unit that is left is not whole, whatever its gauge says.
    return { ...visit, share: Math.min(share, 0.999), seconds: time - began + rest, items: items / (share || 1) };
  }
  return { ...visit, share: 1, seconds: now() - began, items };
}

/** The sum of a quantity over units of some weight in all. Neighbours are much alike, so their differences give its error. */
function scaleUp(visits: readonly Visit[], quantity: 'seconds' | 'items', weight: number) {
  const factor = weight / total(visits, 'weight') || 1;
  const sum = Number.isFinite(factor) ? factor * total(visits, quantity) : 0;
  const offsets = visits
    .toSorted((a, b) => a.unit - b.unit)
    .map((visit) => visit[quantity] - (sum * visit.weight) / (weight || 1));
  const variance = sumOf(offsets.slice(1).map((offset, i) => (offset - offsets[i]) ** 2)) / 2;
  const unseen = Math.max(0, 1 - sumOf(visits.map((visit) => visit.weight * visit.share)) / (weight || 1));
  return { sum, factor, error: factor * Math.sqrt(variance * unseen) || 0 };
}

/** The items of so many units that are alike, with so much weight in all. */
function itemsOf(work: Work, visits: readonly Visit[], units: number, weight: number): [items: number, doubt: number] {
  const telling = visits.filter(({ share }) => (work.countsAtEnd ? share === 1 : share > 0));
  const { sum, factor, error } = scaleUp(telling, 'items', weight);
  if (total(telling, 'share') === units) return [sum, 0];
  if (telling.length === 0) return [0, Number.POSITIVE_INFINITY];
  if (telling.filter(({ items }) => items > 0).length >= FEW_UNITS) return [sum, error];
  // Where every unit was seen, only its share is in doubt. Otherwise the next unit could double the largest.
  const surprises = telling.flatMap(({ share, items }) => [1 / share, telling.length === units ? 0 : items]);
  return [sum, error + factor * surprises.reduce((most, each) => Math.max(most, each))];
}

export async function sample(work: Work, allowance: Allowance): Promise<Sampled> {
  const [{ from, to }, { gauge, now, seconds, mostSeconds }] = [work.units, allowance];
  const [began, random] = [now(), seededRandom(3)];
  function visit(unit: number, slice: number): Promise<Visit> {
    Object.assign(gauge, { share: 0, start: random() });
    const visiting = visitOf(work, unit, slice, began + mostSeconds, allowance);
    return visiting.finally(() => Object.assign(gauge, { share: 0, start: 0 }));
  }

  const loneUnits = new Set(work.loneUnits?.filter((unit) => unit >= from && unit < to));
  const [lone, visits, count] = [[] as Visit[], [] as Visit[], to - from - loneUnits.size];
  const loneEnd = began + (count > 0 ? LONE_SHARE : 1) * seconds;
  // Most lone units are quick, so each may take more than an even share of what is left.
  for (const unit of loneUnits)
    lone.push(await visit(unit, Math.max(0, loneEnd - now()) / Math.sqrt(loneUnits.size - lone.length)));
  const weight = weightOf(work, work.units) - total(lone, 'weight');

  function conclude() {
    // A unit that showed no progress tells only that it is long.
    const telling = visits.filter(({ share }) => share > 0);
    const timed = telling.slice(telling.length === count ? 0 : Math.floor(WARMING_SHARE * telling.length));
    const time = scaleUp(timed.length > 0 ? timed : [...lone, ...visits], 'seconds', weight);
    const parts = [itemsOf(work, visits, count, weight), ...lone.map((each) => itemsOf(work, [each], 1, each.weight))];
    const [items, doubt] = [0, 1].map((i) => sumOf(parts.map((part) => part[i])));
    const seconds = time.sum + total(lone, 'seconds');
    const isLowerBound = (count > 0 && timed.length === 0) || lone.some(({ share }) => share === 0);
    const isClose = time.error <= CLOSE_SHARE * seconds && doubt <= CLOSE_SHARE * items;
    return { seconds, items, doubt, isLowerBound, isClose };
  }

  const slice =
    Math.max(began + seconds - now(), (1 - LONE_SHARE) * seconds) /
    Math.min(count, work.countsAtEnd ? LONG_SLICES : SLICES);
  const stride = scatteringStride(to - from, STRIDE_SHARE);
  let look = began + LEAST_SECONDS;
  for (let offset = Math.floor((to - from) / 2); visits.length < count; offset = (offset + stride) % (to - from)) {
    if (loneUnits.has(from + offset)) continue;
    visits.push(await visit(from + offset, slice));
    const isDue = now() >= look && visits.length >= SLICES;
    if (now() > began + seconds || (isDue && conclude().isClose)) break;
    if (isDue) look = now() + LEAST_SECONDS;
  }
  return conclude();
}
