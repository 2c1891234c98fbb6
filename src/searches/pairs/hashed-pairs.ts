// The pairs of a sparse domain, at a cost that follows its modes. The residue (a·m + n) mod P of a sum is the sum of
// the residues of its modes. So the sums of one residue are a unit, whose pairs are found without looking at any other.

import { bitLength, firstIndex, scatteringStride } from '../../math/integers.js';
import { hashOf } from '../../math/modes.js';
import { factor } from '../../math/primes.js';
import type { Range } from '../../problem/domain/domain.js';
import { LEAST_UNITS } from '../scatter.js';
import { PAIRS_PER_UNIT, type PairPlan, type PairSource } from './pair-source.js';
import type { Ticks } from './ticks.js';

/** Fewer than in a grid, as all the pairs of a unit are held at once. */
const HELD_PAIRS = PAIRS_PER_UNIT / 10;
/** A unit may hold this many times its share of the pairs. One that has more is taken in several ranges of sums. */
const MOST_EXCESS = 1.5;
const HELD_PAIR_BYTES = 32;
const MODE_BYTES = 40;
/** m·SUM_SPAN + n orders the modes, and adds up as they do. */
const SUM_SPAN = 2 ** 27;
const NONE = -1;

// Each pair that a unit holds takes HELD integers. The first two are its modes.
const FIRST = 0;
const SECOND = 1;
/** Pairs with the same sum form a linked list, in the order in which they were made. This is the link, or NONE at the end. */
const NEXT = 2;
/** The pair that heads a list also points to its end, where the next pair is added. Any other pair has NONE here. */
const LAST = 3;
const HELD = 4;

export function hashedPairs(modes: number): PairPlan {
  const pairs = (modes * modes) / 2;
  let units = Math.max(2, Math.floor(Math.min(modes / 2, Math.max(LEAST_UNITS, pairs / HELD_PAIRS))));
  while (factor(units).length > 1) units++;
  const mostHeld = Math.ceil(Math.max(modes, 2 * HELD_PAIRS, (MOST_EXCESS * pairs) / units));
  const multiplier = scatteringStride(units);
  const residueOf = (m: number, n: number) => (((multiplier * m + n) % units) + units) % units;

  function* open(ticks: Ticks): Generator<number, PairSource> {
    const starts = new Int32Array(units + 2);
    for (const _ of ticks.each((m, n) => starts[residueOf(m, n) + 2]++)) yield 0.5;
    for (let residue = 2; residue < starts.length; residue++) starts[residue] += starts[residue - 1];
    const [ms, ns, tickOf] = [0, 1, 2].map(() => new Int32Array(starts[units + 1]));
    yield* ticks.each((m, n, tick) => {
      const mode = starts[residueOf(m, n) + 1]++;
      [ms[mode], ns[mode], tickOf[mode]] = [m, n, tick];
    });
    return sourceOf(starts, ms, ns, tickOf);
  }

  /** The modes go by residue, and those of each start at `starts`. */
  function sourceOf(starts: Int32Array, ms: Int32Array, ns: Int32Array, tickOf: Int32Array): PairSource {
    const seconds = new Int32Array(ms.length);
    const sum = new Int32Array(2);
    const held = new Int32Array(HELD * mostHeld);
    const table = new Int32Array(2 << bitLength(mostHeld));
    const orderOf = (mode: number) => ms[mode] * SUM_SPAN + ns[mode];
    /** The modes of each residue, by `orderOf`. Only a crowded unit needs them so. */
    let ordered = new Int32Array(0);
    const orderAt = (at: number) => orderOf(ordered[at]);
    let head = 0;

    /**
     * Visits each mode with its partners, which are the modes whose residue and its own add up to the unit. They are the
     * modes from `from` to `to`. Given a range of sums, they are those places of `ordered` whose sum lies in that range.
     */
    function eachStretch(
      unit: number,
      range: Range | undefined,
      visit: (mode: number, from: number, to: number) => void,
    ): void {
      for (let residue = 0; residue < units; residue++) {
        const other = residue <= unit ? unit - residue : unit + units - residue;
        const [from, to] = [starts[other], starts[other + 1]];
        for (let i = starts[residue]; other >= residue && from < to && i < starts[residue + 1]; i++) {
          const reaching = (edge: number) => firstIndex(from, to, (at) => orderAt(at) + orderOf(i) >= edge);
          if (range) visit(i, reaching(range.from), reaching(range.to));
          else visit(i, Math.max(i, from), to);
        }
      }
    }

    /** Ranges of sums whose pairs can be held. Modes that are spaced by the number of units all fall into one unit. */
    function* rangesOf(unit: number, range?: Range): Generator<Range | undefined> {
      let [count, least, most] = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      eachStretch(unit, range, (mode, from, to) => {
        count += to - from;
        if (!range || from === to) return;
        least = Math.min(least, orderOf(mode) + orderAt(from));
        most = Math.max(most, orderOf(mode) + orderAt(to - 1));
      });
      if (count <= mostHeld) return yield range;
      if (!range) {
        const residueAt = (mode: number) => residueOf(ms[mode], ns[mode]);
        ordered = ms.map((_, mode) => mode).sort((a, b) => residueAt(a) - residueAt(b) || orderOf(a) - orderOf(b));
        return yield* rangesOf(unit, { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY });
      }
      const middle = Math.ceil(least / 2 + most / 2);
      yield* rangesOf(unit, { from: least, to: middle });
      yield* rangesOf(unit, { from: middle, to: most + 1 });
    }

    function gather(unit: number, range: Range | undefined, isWanted: (x: number, y: number) => boolean): number {
      let length = 0;
      eachStretch(unit, range, (i, from, to) => {
        for (let at = from; at < to; at++) {
          const j = range ? ordered[at] : at;
          if (j < i || !isWanted(ms[i] + ms[j], ns[i] + ns[j])) continue;
          held[length + FIRST] = i;
          held[length + SECOND] = j;
          length += HELD;
        }
      });
      return length;
    }

    const xOf = (at: number) => ms[held[at + FIRST]] + ms[held[at + SECOND]];
    const yOf = (at: number) => ns[held[at + FIRST]] + ns[held[at + SECOND]];

    function link(length: number): void {
      const entries = 2 << bitLength(length / HELD);
      table.fill(NONE, 0, entries);
      for (let at = 0; at < length; at += HELD) {
        const x = xOf(at);
        const y = yOf(at);
        let entry = hashOf(x, y, entries - 1);
        while (table[entry] !== NONE && (xOf(table[entry]) !== x || yOf(table[entry]) !== y))
          entry = (entry + 1) & (entries - 1);
        held[at + NEXT] = NONE;
        held[at + LAST] = NONE;
        if (table[entry] === NONE) table[entry] = at;
        else held[held[table[entry] + LAST] + NEXT] = at;
        held[table[entry] + LAST] = at;
      }
    }

    function* sums(unit: number, isWanted: (x: number, y: number) => boolean, leastPairs: number): Generator<void> {
      for (const range of rangesOf(unit)) {
        const length = gather(unit, range, isWanted);
        link(length);
        for (head = 0; head < length; head += HELD) {
          if (held[head + LAST] === NONE || (leastPairs > 1 && held[head + NEXT] === NONE)) continue;
          sum[0] = xOf(head);
          sum[1] = yOf(head);
          yield;
        }
      }
    }

    const tickAt = (at: number) => tickOf[held[at + FIRST]] + tickOf[held[at + SECOND]];

    return {
      sums,
      sum,
      firstTick: (mode) => tickOf[mode],
      secondOf: (mode) => seconds[mode],
      eachMode(visit) {
        for (let mode = 0; mode < ms.length; mode++) visit(mode, ms[mode], ns[mode]);
      },
      countPairs() {
        let count = 0;
        for (let at = head; at !== NONE; at = held[at + NEXT]) count++;
        return count;
      },
      fill(out) {
        let length = 0;
        for (let at = head; at !== NONE; at = held[at + NEXT]) {
          out[length++] = tickAt(at);
          out[length++] = held[at + FIRST];
          seconds[held[at + FIRST]] = held[at + SECOND];
        }
        return length;
      },
      find(target, gap) {
        const out: number[] = [];
        for (let at = head; at !== NONE; at = held[at + NEXT])
          if (Math.abs(tickAt(at) - target) <= gap) out.push(held[at + FIRST]);
        return out;
      },
      write(mode, row, at) {
        row[at] = ms[mode];
        row[at + 1] = ns[mode];
        row[at + 2] = sum[0] - ms[mode];
        row[at + 3] = sum[1] - ns[mode];
      },
    };
  }

  const bytes = MODE_BYTES * modes + HELD_PAIR_BYTES * Math.min(mostHeld, pairs);
  return { units, numbers: modes, bytes, nanosecondsPerPair: 30, skips: false, zeroUnit: 0, open };
}
