// Our own rows in MessagePack, checked against their trailer.

import { crc32 } from 'node:zlib';
import { encode } from '@msgpack/msgpack';
import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { KINDS, SHAPES } from '../../math/row.js';
import { QUARTETS } from '../../problem/process.js';
import { checkRecord, checkVersion } from '../../problem/record.js';
import { encodingOf, packedArrayHead } from '../rows/encoding.js';
import { chooseStyle } from '../rows/style.js';
import { headerOf } from './headers.js';
import { toInteger } from './numbers.js';
import type { Reading, Row } from './reading.js';

const ROWS_PER_BATCH = 512;

/** The decoder does not show the bytes of a row, so the checksum is taken over the row spelled again. */
function rowSummer(coordinates: number, width: number): (row: unknown[], checksum: number) => number {
  const { number, real } = encodingOf(chooseStyle({ format: 'msgpack' }), { process: QUARTETS, normM: 1, normN: 1 });
  const words = new Map([null, ...KINDS, ...SHAPES].map((word) => [word as unknown, encode(word)]));
  const [head, bytes] = [packedArrayHead(width), new Uint8Array(2048)];
  const view = new DataView(bytes.buffer);
  return (row, checksum) => {
    let at = head.copy(bytes);
    for (const [column, cell] of row.entries()) {
      if (typeof cell === 'number') at = (column < coordinates ? number : real)(view, at, cell);
      else for (const byte of words.get(cell) ?? []) bytes[at++] = byte;
    }
    return crc32(bytes.subarray(0, at), checksum);
  };
}

export async function* packedRows(input: Input, reading: Reading): AsyncGenerator<Row[]> {
  const { name, request, hooks } = reading;
  const [columns] = reading.layouts;
  const objects = input.objects();
  const header = Object((await objects.next()).value);
  const truncated = () => fail(`${name} is truncated: it ends before its trailer`, 'write it again');
  if (header.wavesieve === undefined) truncated();
  const coordinates = Array.isArray(header.columns)
    ? header.columns.filter((name: unknown) => /^[mnpb]\d$/.test(String(name)))
    : [];
  if (coordinates.length > 0 && !request.columnsUnder) request.onChoice?.(columns, headerOf(coordinates));
  if (String(coordinates) !== String(columns).replaceAll('l', 'n'))
    fail(
      `${name} holds ${JSON.stringify(header.wavesieve)}, not rows of ${columns.join(',')}`,
      'check --waves',
      coordinates.includes('b1') !== columns.includes('b1') && '--branches',
      'that it is the right file',
    );
  checkVersion(header.version, name);
  hooks.onProblem?.(checkRecord(header.problem, name));
  const sum = rowSummer(columns.length, header.columns.length);
  let [rows, count, checksum]: [Row[], number, number] = [[], 0, 0];
  for await (const object of objects) {
    if (Array.isArray(object) && object.length === header.columns.length) {
      const values = reading.at(++count, () => columns.map((_, column) => toInteger(object[column])));
      checksum = sum(object, checksum);
      if (rows.push({ line: count, values, detuning: object[header.columns.indexOf('detuning')] }) < ROWS_PER_BATCH)
        continue;
      yield rows;
      rows = [];
      continue;
    }
    const trailer = Object(object);
    const fits = trailer.wavesieve === 'end' && trailer.rows === count && trailer.crc32 === checksum;
    if (!fits || !(await objects.next()).done)
      fail(`${name} is corrupt: its rows do not match its trailer`, 'write it again');
    return yield rows;
  }
  truncated();
}
