// The one reader of users' tables: lists of modes and lists of quartets, in text, npy or MessagePack.
import { crc32 } from 'node:zlib';
import { MAX_LINE_BYTES } from '../config.js';
import { fail, messageOf } from '../errors.js';
import { type Integer, toInteger } from './cells.js';
import { checkVersion } from './header.js';
import type { Input } from './input.js';
import { NPY_MAGIC, npyHeadBytes, parseNpyHead } from './npy.js';
import { encodingOf, LABELS } from './row-encoding.js';
import { type Row, TextTable } from './text-table.js';

const ROWS_PER_BATCH = 512;

function rowOf(cells: unknown[], line: number, name: string): Row {
  try {
    return { line, values: cells.map<Integer>(toInteger) };
  } catch (error) {
    fail(`${name}, row ${line}: ${messageOf(error)}`);
  }
}

async function* textRows(input: Input, columns: readonly string[]): AsyncGenerator<Row[]> {
  const table = new TextTable(columns, input.name);
  for await (const lines of input.lines()) {
    for (let start = 0; start < lines.length; start += ROWS_PER_BATCH) {
      const rows: Row[] = [];
      for (const line of lines.slice(start, start + ROWS_PER_BATCH)) table.add(line, rows);
      yield rows;
    }
  }
  table.end();
}

async function* npyRows(input: Input, columns: readonly string[]): AsyncGenerator<Row[]> {
  const take = async (length: number) => {
    const bytes = await input.peek(length);
    if (bytes.length < length) fail(`${input.name} is truncated: it ends before its last row; write it again`);
    return bytes.subarray(0, length);
  };
  const head = await take(Math.min(MAX_LINE_BYTES, npyHeadBytes(await take(12))));
  const { rows, cellBytes, cell } = parseNpyHead(head, columns.length, input.name);
  input.skip(head.length);
  for (let done = 0; done < rows; done += ROWS_PER_BATCH) {
    const length = Math.min(ROWS_PER_BATCH, rows - done);
    const bytes = await take(length * columns.length * cellBytes);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const cellsOf = (row: number) =>
      columns.map((_, column) => cell(view, (row * columns.length + column) * cellBytes));
    yield Array.from({ length }, (_, row) => rowOf(cellsOf(row), done + row + 1, input.name));
    input.skip(bytes.length);
  }
  if ((await input.peek(1)).length > 0) fail(`${input.name} goes on after its last row; write it again`);
}

/** The decoder does not show the bytes of a row, so the checksum is taken over the row spelled again. */
function rowSummer(columns: readonly unknown[]): (row: unknown[], checksum: number) => number {
  const [label, labelShape] = [columns.includes('kind'), columns.includes('shape')];
  const { before, endings, number } = encodingOf({ format: 'msgpack', header: true, label, labelShape });
  const bytes = new Uint8Array(128);
  const view = new DataView(bytes.buffer);
  bytes.set(before[0]);
  return (row, checksum) => {
    let at = before[0].length;
    for (let column = 0; column < before.length; column++) at = number(view, at, Number(row[column]));
    const fits = LABELS.findIndex(
      ({ kind, shape = null }) => (!label || kind === row[before.length]) && (!labelShape || shape === row.at(-1)),
    );
    const ending = endings[fits] ?? [];
    bytes.set(ending, at);
    return crc32(bytes.subarray(0, at + ending.length), checksum);
  };
}

async function* packedRows(input: Input, columns: readonly string[]): AsyncGenerator<Row[]> {
  const { name } = input;
  const objects = input.objects();
  const header = Object((await objects.next()).value);
  if (header.wavesieve !== undefined && (header.wavesieve !== 'quartets' || header.columns?.[0] !== columns[0])) {
    fail(`${name} holds ${header.wavesieve}, not rows of ${columns.join(',')}; check that it is the right file`);
  }
  if (header.wavesieve) checkVersion(header.version, name);
  const sum = rowSummer(header.columns ?? []);
  let [rows, count, checksum]: [Row[], number, number] = [[], 0, 0];
  for await (const object of objects) {
    if (Array.isArray(object) && object.length === header.columns.length) {
      checksum = sum(object, checksum);
      if (rows.push(rowOf(object.slice(0, columns.length), ++count, name)) < ROWS_PER_BATCH) continue;
      yield rows;
      rows = [];
      continue;
    }
    const trailer = Object(object);
    if (
      trailer.wavesieve !== 'end' ||
      trailer.rows !== count ||
      trailer.crc32 !== checksum ||
      !(await objects.next()).done
    ) {
      fail(`${name} is corrupt: its rows do not match its trailer; write it again`);
    }
    return yield rows;
  }
  fail(`${name} is truncated: it ends before its trailer; write it again`);
}

/** Streams the named columns of a table, as batches of rows. */
export async function* readTable(input: Input, columns: readonly string[]): AsyncGenerator<Row[]> {
  try {
    if ((await input.peek(NPY_MAGIC.length)).subarray(0, NPY_MAGIC.length).equals(NPY_MAGIC))
      yield* npyRows(input, columns);
    else yield* ((await input.isMessagePack()) ? packedRows : textRows)(input, columns);
  } finally {
    await input.close();
  }
}
