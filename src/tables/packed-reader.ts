// Our own rows in MessagePack, checked against their trailer.
import { crc32 } from 'node:zlib';
import type { Input } from '../disk/input.js';
import { fail } from '../errors.js';
import { LABELS } from '../math/labels.js';
import type { ProblemRecord } from '../problem/record.js';
import { checkRecord, checkVersion } from '../problem/record.js';
import { encodingOf } from '../rows/encoding.js';
import type { Reading, Row } from './rows.js';
import { toInteger } from './rows.js';

const ROWS_PER_BATCH = 512;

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

export async function* packedRows(
  input: Input,
  reading: Reading,
  onProblem?: (problem: ProblemRecord) => void,
): AsyncGenerator<Row[]> {
  const { name, columns } = reading;
  const objects = input.objects();
  const header = Object((await objects.next()).value);
  const truncated = () => fail(`${name} is truncated: it ends before its trailer; write it again`);
  if (header.wavesieve === undefined) truncated();
  if (header.wavesieve !== 'quartets' || !Array.isArray(header.columns) || header.columns[0] !== columns[0]) {
    fail(
      `${name} holds ${JSON.stringify(header.wavesieve)}, not rows of ${columns.join(',')}; check that it is the right file`,
    );
  }
  checkVersion(header.version, name);
  onProblem?.(checkRecord(header.problem, name));
  const sum = rowSummer(header.columns);
  let [rows, count, checksum]: [Row[], number, number] = [[], 0, 0];
  for await (const object of objects) {
    if (Array.isArray(object) && object.length === header.columns.length) {
      const values = reading.at(++count, () => columns.map((_, column) => toInteger(object[column])));
      checksum = sum(object, checksum);
      if (rows.push({ line: count, values }) < ROWS_PER_BATCH) continue;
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
  truncated();
}
