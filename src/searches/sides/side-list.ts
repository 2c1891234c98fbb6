// The sides with one total: every choice of modes for up to three terms. Two loops choose the first two, and the last
// is looked up.

import { clamp, firstIndex } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import type { Problem } from '../../problem/problem.js';
import { mostModesOf } from '../pairs/choose-source.js';
import { type Ticks, ticksOf } from '../pairs/ticks.js';
import type { Momenta } from './momenta.js';
import { MOST_TERMS, type Split, sidesPerTotal, type Term } from './splits.js';

/** A chunk is handed on once it has so many sides. */
export const CHUNK_SIDES = 2048;
/** What a thread holds for each mode of a table and its sets, and for each side of a chunk. */
export const TABLE_MODE_BYTES = 96;
export const SIDE_BYTES = Int32Array.BYTES_PER_ELEMENT * PAIR;

/** Some modes in the order of their positions. */
export interface ModeSet {
  /** Their numbers in the table. */
  readonly numbers: Int32Array;
  readonly positions: Int32Array | Float64Array;
  readonly ticks: Int32Array;
  /** For each position from the least on, and for the end: the first mode that is not before it. Scattered modes have none. */
  readonly starts?: Int32Array;
}

/** The first mode of a set that is not before a position. */
function firstFrom({ positions, starts }: ModeSet, position: number): number {
  if (starts) return starts[clamp(position - positions[0], 0, starts.length - 1) | 0];
  return firstIndex(0, positions.length, (mode) => positions[mode] >= position);
}

/** A list of fewer than three terms is filled up with this one mode, which adds nothing. */
const NOTHING: ModeSet = {
  numbers: Int32Array.of(0),
  positions: Int32Array.of(0),
  ticks: Int32Array.of(0),
  starts: Int32Array.of(0, 1),
};

/** No table has more modes. Unless scattered, they are sorted by position·MOST_MODES + number, which is exact in a double. */
const MOST_MODES = 2 ** 24;
/** The code of a side is an unsigned 32-bit integer. */
const MOST_CODES = 2 ** 32;

/** Whether so many modes can be numbered, and the sides of the lists that take their plain terms from some of them. */
export function canNumber(splits: readonly Split[], modes: number, plainModes: number, momenta: Momenta): boolean {
  const codesOf = (terms: readonly Term[]) => sidesPerTotal(terms, plainModes) * momenta.mostPerPosition;
  return modes <= MOST_MODES && splits.flat().every((terms) => codesOf(terms) <= MOST_CODES);
}

/** Modes that are not of use are left out. */
export function* modeTableOf(
  problem: Problem,
  momenta: Momenta,
  isOfUse?: (m: number, n: number) => boolean,
): Generator<number, ModeTable> {
  const ticks = yield* ticksOf(problem, true);
  const [ms, ns, tickOf] = [0, 1, 2].map(() => new Int32Array(mostModesOf(problem)));
  const placed = new Float64Array(ms.length);
  const isScattered = momenta.liveTotals !== undefined;
  let count = 0;
  yield* ticks.each((m, n, tick) => {
    ms[count] = m;
    ns[count] = n;
    tickOf[count] = tick;
    placed[count] = isScattered ? momenta.positionOf(m, n) : momenta.positionOf(m, n) * MOST_MODES + count;
    count++;
  }, isOfUse);
  const keys = placed.subarray(0, count);
  const order = isScattered
    ? new Int32Array(count).map((_, mode) => mode).sort((a, b) => keys[a] - keys[b] || a - b)
    : Int32Array.from(keys.sort().map((key) => key - MOST_MODES * Math.floor(key / MOST_MODES)));
  const inOrder = (values: Int32Array) => order.map((mode) => values[mode]);
  return new ModeTable(momenta, ticks, inOrder(ms), inOrder(ns), inOrder(tickOf));
}

/** All modes, numbered in the order of their positions. */
export class ModeTable {
  constructor(
    readonly momenta: Momenta,
    readonly ticks: Ticks,
    readonly ms: Int32Array,
    readonly ns: Int32Array,
    private readonly tickOf: Int32Array,
  ) {}

  /** Writes the modes with some numbers as a row. */
  write(numbers: Int32Array, row: Int32Array): Int32Array {
    for (let place = 0; place < numbers.length; place++) {
      row[2 * place] = this.ms[numbers[place]];
      row[2 * place + 1] = this.ns[numbers[place]];
    }
    return row;
  }

  setOf(isIn: (m: number, n: number) => boolean): ModeSet {
    const { ms, ns } = this;
    const numbers = ms.map((_, number) => number).filter((number) => isIn(ms[number], ns[number]));
    const positionOf = (number: number) => this.momenta.positionOf(ms[number], ns[number]);
    const ticks = numbers.map((number) => this.tickOf[number]);
    if (this.momenta.liveTotals !== undefined)
      return { numbers, ticks, positions: Float64Array.from(numbers, positionOf) };
    const positions = numbers.map(positionOf);
    const starts = new Int32Array(numbers.length > 0 ? positions[numbers.length - 1] - positions[0] + 2 : 1);
    for (const position of positions) starts[position - positions[0] + 1]++;
    for (let at = 1; at < starts.length; at++) starts[at] += starts[at - 1];
    return { numbers, positions, starts, ticks };
  }
}

export interface Sides {
  /**
   * For each side its tick, and its code. The code is (first·middles + second)·mostPerPosition + which, as an unsigned
   * number: the first two modes fix the position of the last, and `which` picks one of the modes there.
   */
  readonly records: Int32Array;
  count: number;
  /** Those of their total. */
  aliases: readonly number[];
  /** About the share of the total's sides that these and all before them are. */
  share: number;
}

export function sideList(table: ModeTable, terms: readonly Term[], setOf: (term: Term) => ModeSet) {
  const { momenta } = table;
  const missing = MOST_TERMS - terms.length;
  const [head, middle, last] = [...Array<ModeSet>(missing).fill(NOTHING), ...terms.map(setOf)];
  const [headSign, middleSign, lastSign] = [...Array<number>(missing).fill(1), ...terms.map(({ sign }) => sign)];
  const [, middleFollows, lastFollows] = [
    ...Array<boolean>(missing).fill(false),
    ...terms.map(({ follows, place }, i) => follows && terms[i - 1]?.place === place - 1),
  ];
  // Where modes share positions, a middle mode may have many sides, so only some are taken at a time.
  const piece = momenta.mostPerPosition > 1 ? Math.ceil(CHUNK_SIDES / momenta.mostPerPosition) : middle.numbers.length;
  const room = CHUNK_SIDES + piece * momenta.mostPerPosition;
  const records = new Int32Array(PAIR * room);
  const chunk: Sides = { records, count: 0, aliases: [], share: 0 };
  const [middles, crowd] = [middle.numbers.length, momenta.mostPerPosition];
  const middleTicks = middle.ticks.map((tick) => middleSign * tick);
  const lastTicks = last.ticks.map((tick) => lastSign * tick);
  const [leastLast, mostLast] = [last.positions[0] ?? 0, last.positions.at(-1) ?? 0];

  /** The middle modes that can follow one first mode, and what they and the last must add up to. */
  const span = { from: 0, to: 0, rest: 0 };

  function findSpan(first: number, alias: number): void {
    const rest = alias - headSign * head.positions[first];
    // The last term is the rest less the middle one, so the middle may run only as far as that stays inside the last
    // set. If the last mode may not come before the middle one, the middle also takes at most half of the rest.
    const one = middleSign * (rest - lastSign * leastLast);
    const other = middleSign * (rest - lastSign * mostLast);
    const most = Math.min(
      Math.max(one, other),
      lastFollows ? Math.floor((middleSign * rest) / 2) : Number.MAX_SAFE_INTEGER,
    );
    span.from = Math.max(firstFrom(middle, Math.min(one, other)), middleFollows ? first : 0);
    span.to = Math.max(span.from, firstFrom(middle, most + 1));
    span.rest = rest;
  }

  /** The choices of a first and a middle mode. */
  function countChoices(aliases: readonly number[]): number {
    let choices = 0;
    for (const alias of aliases) {
      for (let first = 0; first < head.numbers.length; first++) {
        findSpan(first, alias);
        choices += span.to - span.from;
      }
    }
    return choices;
  }

  function addStretch(first: number, rest: number, from: number, to: number): void {
    // Several lists share this code, so V8 knows none of their values. As locals they are checked once.
    const out = records;
    const starts = last.starts as Int32Array;
    const { positions } = middle;
    const headTick = Math.imul(headSign, head.ticks[first]);
    const origin = (Math.imul(lastSign, rest) - leastLast) | 0;
    const slope = Math.imul(lastSign, middleSign);
    const step = crowd | 0;
    const follows = lastFollows ? 1 : 0;
    const seconds = middleTicks;
    const thirds = lastTicks;
    let code = Math.imul(Math.imul(first, middles) + from, step);
    let at = chunk.count << 1;
    for (let second = from; second < to; second++, code = (code + step) | 0) {
      const offset = (origin - Math.imul(slope, positions[second])) | 0;
      const start = starts[offset];
      const end = starts[(offset + 1) | 0];
      for (let third = Math.max(start, Math.imul(follows, second)); third < end; third++) {
        out[at] = (headTick + seconds[second] + thirds[third]) | 0;
        out[at + 1] = (code + third - start) | 0;
        at = (at + PAIR) | 0;
      }
    }
    chunk.count = at >> 1;
  }

  /** The same for scattered modes, whose last term is found by bisection. */
  function addScattered(first: number, rest: number, from: number, to: number): void {
    for (let second = from; second < to; second++) {
      const position = lastSign * (rest - middleSign * middle.positions[second]);
      const start = firstFrom(last, position);
      for (let third = Math.max(start, lastFollows ? second : 0); last.positions[third] === position; third++) {
        records[PAIR * chunk.count] = headSign * head.ticks[first] + middleTicks[second] + lastTicks[third];
        records[PAIR * chunk.count++ + 1] = (first * middles + second) * crowd + third - start;
      }
    }
  }

  /** The sides of a total, in one chunk that is filled again and again. */
  function* chunks(total: number): Generator<Sides> {
    chunk.count = 0;
    if (middle.numbers.length === 0 || last.numbers.length === 0) return;
    chunk.aliases = momenta.aliasesOf(total);
    let [done, choices] = [0, 0];
    for (const alias of chunk.aliases) {
      for (let first = 0; first < head.numbers.length; first++) {
        findSpan(first, alias);
        const { to, rest } = span;
        for (let from = span.from; from < to; from += piece) {
          const end = Math.min(to, from + piece);
          if (last.starts) addStretch(first, rest | 0, from | 0, end | 0);
          else addScattered(first, rest, from, end);
          done += end - from;
          if (chunk.count < CHUNK_SIDES) continue;
          choices ||= countChoices(chunk.aliases);
          chunk.share = done / choices;
          yield chunk;
          chunk.count = 0;
        }
      }
    }
    chunk.share = 1;
    yield chunk;
  }

  const sets = [head, middle, last];
  const places = Int32Array.from(terms, ({ place }) => place);
  const chosen = new Int32Array(MOST_TERMS);

  /** Writes the numbers of the modes of a side to their places. */
  function decode({ records, aliases }: Sides, side: number, numbers: Int32Array): void {
    const code = records[PAIR * side + 1] >>> 0;
    const both = crowd === 1 ? code : Math.floor(code / crowd);
    const first = missing > 0 ? 0 : Math.floor(both / middles);
    const second = both - first * middles;
    const taken = headSign * head.positions[first] + middleSign * middle.positions[second];
    // Just one alias leaves the position of a mode.
    for (let i = 0; i < aliases.length; i++) {
      const position = lastSign * (aliases[i] - taken);
      if (position < leastLast || position > mostLast) continue;
      const start = firstFrom(last, position);
      if (last.positions[start] !== position) continue;
      chosen[2] = start + code - both * crowd;
      break;
    }
    chosen[0] = first;
    chosen[1] = second;
    for (let term = missing; term < MOST_TERMS; term++)
      numbers[places[term - missing]] = sets[term].numbers[chosen[term]];
  }

  /** About the range of their ticks. */
  const tickSpan = terms.length * table.ticks.most;
  return { tickSpan, places, chunks, decode };
}

export type SideList = ReturnType<typeof sideList>;
