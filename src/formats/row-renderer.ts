// Writes rows into a buffer. Most rows come in blocks that pair one half with a run of others, and a block differs from
// the last only in a few digits of that one half. So it is made by copying the last block and stamping those digits.
//
// The renderer is a closure over arrays that never change, which V8 compiles into its loops at twice the speed.
import { CHUNK_BYTES } from '../config.js';
import type { Filler } from '../flow/turns.js';
import { QUARTET } from '../math/quartet.js';
import type { Point } from '../problem/point.js';
import type { RowEncoding } from './row-encoding.js';
import { columnSpeller, OVERRUN_BYTES, sizesOf } from './spelling.js';

/** A block with fewer rows is spelled number by number. */
const LEAST_BLOCK_ROWS = 3;

export interface RowRenderer extends Filler {
  readonly mostRowBytes: number;
  /** The rows that are sure to fit. */
  room(): number;
  quartet(quartets: Int32Array, start: number, label: number): void;
  /** Forgets the last point, or its last image. */
  turn(): void;
  /** The rows L + R′ = R + L′ of one half with each partner in [from, to). There must be room for them. */
  block(point: Point, half: number, from: number, to: number, label: number): void;
}

export function rowRenderer(
  encoding: RowEncoding,
  domain: { maxM: number; maxN: number },
  mostHalves = 0,
): RowRenderer {
  const reach = Math.max(domain.maxM, domain.maxN);
  const { mostModeBytes, mostEndingBytes } = sizesOf(encoding, reach);
  const mostRowBytes = 4 * mostModeBytes + mostEndingBytes;
  // After the rows lie the pieces: each half of the point spelled as k1, k2, k3 and k4.
  const pieceWords = Math.max(3, Math.ceil(mostModeBytes / 4));
  const pieceBytes = 4 * pieceWords;
  const buffer = new ArrayBuffer(CHUNK_BYTES + 4 * mostHalves * pieceBytes + OVERRUN_BYTES);
  const bytes = new Uint8Array(buffer);
  const words = new Int32Array(buffer);
  const view = new DataView(buffer);
  const lengths = new Uint8Array(4 * mostHalves);
  const { putNumber, putEnding } = columnSpeller(encoding, reach, view);
  // For each partner, where k1 and k3 lie from the start of the block.
  const firstAt = new Int32Array(mostHalves);
  const thirdAt = new Int32Array(mostHalves);
  // The partners at which runs start. In a run each row is laid out like the one two before it, as mirrors alternate.
  const runs = new Int32Array(mostHalves + 1);
  const last = { half: -1, from: 0, to: 0, label: 0, start: 0, runs: 0 };
  const filled = { length: 0, rows: 0, hasPieces: false };

  const pieceAt = (piece: number) => CHUNK_BYTES + piece * pieceBytes;
  const putMode = (at: number, place: number, m: number, n: number) =>
    putNumber(putNumber(at, 2 * place, m), 2 * place + 1, n);

  function putPiece(at: number, piece: number): number {
    const word = pieceAt(piece) >> 2;
    view.setInt32(at, words[word], true);
    view.setInt32(at + 4, words[word + 1], true);
    view.setInt32(at + 8, words[word + 2], true);
    if (pieceWords > 3) for (let i = 3; i < pieceWords; i++) view.setInt32(at + 4 * i, words[word + i], true);
    return at + lengths[piece];
  }

  /** k1 and k4 are the modes L of their halves; k2 and k3 are the modes R. */
  function spellPieces({ m, n, dm, dn, countWithWitnesses }: Point): void {
    for (let piece = 0; piece < 4 * countWithWitnesses; piece++) {
      const isRight = (piece ^ (piece >> 1)) & 1;
      const at = pieceAt(piece);
      lengths[piece] = putMode(at, piece & 3, m[piece >> 2] - isRight * dm, n[piece >> 2] - isRight * dn) - at;
    }
    filled.hasPieces = true;
  }

  function spellRow({ m, n, dm, dn }: Point, half: number, partner: number, label: number): void {
    let at = filled.length;
    for (let place = 0; place < 4; place++) {
      const isRight = (place ^ (place >> 1)) & 1;
      const which = place & 1 ? partner : half;
      at = putMode(at, place, m[which] - isRight * dm, n[which] - isRight * dn);
    }
    filled.length = putEnding(at, label);
  }

  function assemble(half: number, from: number, to: number, label: number, start: number): void {
    let at = filled.length;
    let runCount = last.runs;
    for (let partner = from; partner < to; partner++) {
      const second = 4 * partner + 1;
      const repeats =
        runCount > 0 &&
        (partner - runs[runCount - 1] < 2 ||
          (lengths[second] === lengths[second - 8] && lengths[second + 2] === lengths[second - 6]));
      if (!repeats) runs[runCount++] = partner;
      firstAt[partner] = at - start;
      at = putPiece(putPiece(at, 4 * half), second);
      thirdAt[partner] = at - start;
      at = putEnding(putPiece(putPiece(at, 4 * half + 2), second + 2), label);
    }
    runs[runCount] = to;
    last.runs = runCount;
    filled.length = at;
  }

  function repeatsLast(half: number, from: number, to: number, label: number): boolean {
    if (last.half < 0 || from !== last.from || to < last.to || label !== last.label) return false;
    const first = lengths[4 * half];
    const third = lengths[4 * half + 2];
    return first === lengths[4 * last.half] && third === lengths[4 * last.half + 2] && first >= 4 && third >= 4;
  }

  /** The offset of a word within a piece that covers the next byte in which it differs from another piece, or −1. */
  function nextChange(piece: number, other: number, from: number): number {
    const length = lengths[piece];
    for (let at = from; at < length; at++) {
      if (bytes[pieceAt(piece) + at] !== bytes[pieceAt(other) + at]) return Math.min(at, length - 4);
    }
    return -1;
  }

  /** Writes one word of k1 and one of k3 into every row of a block. */
  function stamp(start: number, half: number, first: number, third: number): void {
    const firstWord = view.getInt32(pieceAt(4 * half) + first, true);
    const thirdWord = view.getInt32(pieceAt(4 * half + 2) + third, true);
    const runCount = last.runs;
    for (let run = 0; run < runCount; run++) {
      const partner = runs[run];
      const origin = firstAt[partner] + first;
      const toThird = thirdAt[partner] + third - origin;
      let rows = runs[run + 1] - partner;
      let at = start + origin;
      if (rows > 1) {
        const toMirror = firstAt[partner + 1] + first - origin;
        const toMirrorThird = thirdAt[partner + 1] + third - origin;
        const period = rows > 2 ? firstAt[partner + 2] + first - origin : 0;
        for (; rows > 1; rows -= 2, at = (at + period) | 0) {
          view.setInt32(at, firstWord, true);
          view.setInt32((at + toThird) | 0, thirdWord, true);
          view.setInt32((at + toMirror) | 0, firstWord, true);
          view.setInt32((at + toMirrorThird) | 0, thirdWord, true);
        }
      }
      if (rows === 0) continue;
      view.setInt32(at, firstWord, true);
      view.setInt32(at + toThird, thirdWord, true);
    }
  }

  function restamp(half: number): void {
    const start = filled.length;
    bytes.copyWithin(start, last.start, start);
    filled.length += start - last.start;
    let first = nextChange(4 * half, 4 * last.half, 0);
    let third = nextChange(4 * half + 2, 4 * last.half + 2, 0);
    while (first >= 0 || third >= 0) {
      stamp(start, half, Math.max(first, 0), Math.max(third, 0));
      if (first >= 0) first = nextChange(4 * half, 4 * last.half, first + 4);
      if (third >= 0) third = nextChange(4 * half + 2, 4 * last.half + 2, third + 4);
    }
  }

  function block(point: Point, half: number, from: number, to: number, label: number): void {
    filled.rows += to - from;
    if (!filled.hasPieces && to - from < LEAST_BLOCK_ROWS) {
      for (let partner = from; partner < to; partner++) spellRow(point, half, partner, label);
      return;
    }
    if (!filled.hasPieces) spellPieces(point);
    const start = filled.length;
    const repeats = repeatsLast(half, from, to, label);
    if (repeats) restamp(half);
    else last.runs = 0;
    assemble(half, repeats ? last.to : from, to, label, start);
    last.half = half;
    last.from = from;
    last.to = to;
    last.label = label;
    last.start = start;
  }

  function quartet(quartets: Int32Array, start: number, label: number): void {
    let at = filled.length;
    for (let column = 0; column < QUARTET; column++) at = putNumber(at, column, quartets[start + column]);
    filled.length = putEnding(at, label);
    filled.rows++;
  }

  return {
    mostRowBytes,
    block,
    quartet,
    room: () => ((CHUNK_BYTES - OVERRUN_BYTES - filled.length) / mostRowBytes) | 0,
    turn() {
      filled.hasPieces = false;
      last.half = -1;
    },
    take() {
      const taken = { bytes: bytes.subarray(0, filled.length), rows: filled.rows };
      filled.length = 0;
      filled.rows = 0;
      last.half = -1;
      return taken;
    },
  };
}
