// Spells the rows of a batch with all their images, by the loop in wasm/images.ts. The renderer can do without it.

import { KIB } from '../../config.js';
import type { RowBatch } from '../../flow/search.js';
import { layOut, loadLoops, MODULE_BYTES } from '../../flow/webassembly.js';
import { periodOf } from '../../math/axes.js';
import { haveSameReflections, RowImages, reflectionsIn } from '../../math/images.js';
import { formOf } from '../../math/mode-form.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf, wavesOf } from '../../problem/process.js';
import type { RowEncoding } from './encoding.js';

// These two are the loop's.
const ENTRY_BYTES = 16;
const ENDING_BYTES = 256;
const MOST_TABLE_BYTES = 512 * KIB;
/** So many integers of a batch are copied in at a time, and so many bytes of text are copied out. All images of a row fit. */
const PIECE = 2048;
const TEXT_BYTES = 32 * KIB;
export const SPELLER_BYTES = MODULE_BYTES + MOST_TABLE_BYTES;

interface Loops {
  layOut(...addresses: number[]): void;
  shape(...numbers: number[]): void;
  spell(records: number, count: number, images: number, start: number): number;
}

/** For numbers up to a reach, and rows of at most so many bytes. There is none if their spellings would take too much room. */
export function loadBatchSpeller(problem: Problem, encoding: RowEncoding, reach: number, mostRowBytes: number) {
  const { before, endings, number } = encoding;
  const [form, stride] = [formOf(problem), coordinatesOf(problem) + 1];
  const { parts, choices } = new RowImages(form, wavesOf(problem));
  // Columns with the same text before them share their entries.
  const texts = [...new Set(before.map((text) => text.join()))];
  const spanBytes = ENTRY_BYTES * (2 * reach + 1);
  const sizes = {
    parts: parts.byteLength,
    choices: choices.length,
    zeros: Int32Array.BYTES_PER_ELEMENT * before.length,
    endings: ENDING_BYTES * endings.length,
    branches: Int32Array.BYTES_PER_ELEMENT * form.branches.length,
    reflections: form.reflections.length,
    table: texts.length * spanBytes,
    piece: Int32Array.BYTES_PER_ELEMENT * PIECE,
    text: TEXT_BYTES,
  };
  const [starts, end] = layOut(sizes);
  const loaded = sizes.table <= MOST_TABLE_BYTES ? loadLoops<Loops>('images', end) : undefined;
  if (!loaded) return undefined;
  const { buffer, loops } = loaded;
  const [bytes, view, piece] = [
    new Uint8Array(buffer),
    new DataView(buffer),
    new Int32Array(buffer, starts.piece, PIECE),
  ];

  const zeros = before.map((text) => starts.table + texts.indexOf(text.join()) * spanBytes + ENTRY_BYTES * reach);
  for (const [column, zero] of zeros.entries()) {
    if (zeros.indexOf(zero) < column) continue;
    for (let value = -reach, at = zero - ENTRY_BYTES * reach; value <= reach; value++, at += ENTRY_BYTES) {
      bytes.set(before[column], at);
      bytes[at + ENTRY_BYTES - 1] = number(view, at + before[column].length, value) - at;
    }
  }
  for (const [label, ending] of endings.entries())
    bytes.set([ending.length, ...ending], starts.endings + ENDING_BYTES * label);
  bytes.set(choices, starts.choices);
  new Int32Array(buffer, starts.zeros).set(zeros);
  new Int32Array(buffer, starts.branches).set(form.branches);
  loops.layOut(starts.parts, starts.choices, starts.zeros, starts.endings, starts.branches, starts.reflections);
  const edges = [0, 1, 2].map((axis) => periodOf(problem, axis) || 1).map((points) => (points % 2 ? 0 : -points / 2));
  loops.shape(wavesOf(problem), before.length, ...form.digitBits, ...edges);

  /** Spells records from a place on, as far as they come to at most so many rows. The text lasts until the next call. */
  return (rows: RowBatch, from: number, room: number): { text: Uint8Array; rows: number; next: number } => {
    const mostRows = Math.min(room, Math.floor(TEXT_BYTES / mostRowBytes));
    const length = Math.min(rows.length - from, stride * Math.min(mostRows, Math.floor(PIECE / stride)));
    piece.set(rows.subarray(from, from + length));
    let [at, written, done] = [starts.text, 0, 0];
    // Each round takes the records that share their reflections.
    for (let count = 1; count > 0 && done < length; ) {
      const tag = piece[done + stride - 1];
      const reflections = reflectionsIn(tag);
      const most = Math.min((length - done) / stride, Math.floor((mostRows - written) / reflections.length));
      for (count = 0; count < most && haveSameReflections(piece[done + stride * (count + 1) - 1], tag); ) count++;
      for (let i = 0; i < reflections.length; i++) bytes[starts.reflections + i] = reflections[i];
      at = loops.spell(starts.piece + Int32Array.BYTES_PER_ELEMENT * done, count, reflections.length, at);
      written += count * reflections.length;
      done += count * stride;
    }
    return { text: bytes.subarray(starts.text, at), rows: written, next: from + done };
  };
}
