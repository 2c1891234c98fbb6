// How each output format spells a row. In all of them a row is its pieces end to end, with no state between rows.
import { encode } from '@msgpack/msgpack';
import { formatByName } from '../disk/extensions.js';
import { fail } from '../errors.js';
import { LABELS } from '../math/labels.js';
import { COLUMNS } from '../math/quartet.js';

export const FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'msgpack', 'npy'] as const;
export type Format = (typeof FORMATS)[number];

export interface RowStyle {
  readonly format: Format;
  readonly header: boolean;
  /** Whether rows carry their kind, and the shape of a scale quartet. */
  readonly label: boolean;
  readonly labelShape: boolean;
}

export interface RowEncoding {
  /** What comes before each column, at most 8 bytes. */
  readonly before: readonly Uint8Array[];
  /** What ends a row, for each label. */
  readonly endings: readonly Uint8Array[];
  /** Writes an integer and returns its end. */
  readonly number: (view: DataView, at: number, value: number) => number;
}

/** Each row of a JSON array starts with a comma. In the first, that byte becomes the opening bracket. */
export const JSON_COMMA = 0x2c;
export const JSON_OPENER = 0x5b;

export function chooseStyle(options: Partial<RowStyle>, path?: string): RowStyle {
  const { header = true, label = false, labelShape = false } = options;
  const format = options.format ?? formatByName(path, FORMATS) ?? 'csv';
  if (!FORMATS.includes(format)) fail(`--format cannot be "${format}"; use ${FORMATS.join(', ')}`);
  if (format === 'npy' && (label || labelShape)) {
    fail('an npy file holds only the eight integers; use another format for labels, or one file for each --kind');
  }
  return { format, header, label, labelShape };
}

export function columnsOf(style: RowStyle): string[] {
  return [...COLUMNS, ...(style.label ? ['kind'] : []), ...(style.labelShape ? ['shape'] : [])];
}

export function writeDecimal(view: DataView, start: number, value: number): number {
  if (value < 0) view.setUint8(start, 0x2d);
  const first = value < 0 ? start + 1 : start;
  let rest = Math.abs(value) | 0;
  let end = first + 1;
  for (let limit = 10; rest >= limit; limit *= 10) end++;
  for (let at = end - 1; at >= first; at--) {
    const next = (rest / 10) | 0;
    view.setUint8(at, 0x30 + rest - 10 * next);
    rest = next;
  }
  return end;
}

/** MessagePack's fixint, int 16 or int 32. */
function writePacked(view: DataView, at: number, value: number): number {
  if (value >= -32 && value < 128) {
    view.setInt8(at, value);
    return at + 1;
  }
  const isShort = value >= -0x8000 && value < 0x8000;
  view.setUint8(at, isShort ? 0xd1 : 0xd2);
  if (isShort) view.setInt16(at + 1, value);
  else view.setInt32(at + 1, value);
  return at + (isShort ? 3 : 5);
}

function writeInt32(view: DataView, at: number, value: number): number {
  view.setInt32(at, value, true);
  return at + 4;
}

export function encodingOf(style: RowStyle): RowEncoding {
  const columns = columnsOf(style);
  const extras = LABELS.map(({ kind, shape = null }) => [
    ...(style.label ? [kind] : []),
    ...(style.labelShape ? [shape] : []),
  ]);
  const text = (pieces: string[]) => pieces.map((piece) => Buffer.from(piece));
  switch (style.format) {
    case 'csv':
    case 'tsv': {
      const separator = style.format === 'csv' ? ',' : '\t';
      return {
        before: text(COLUMNS.map((_, column) => (column === 0 ? '' : separator))),
        endings: text(extras.map((words) => `${['', ...words].join(separator)}\n`)),
        number: writeDecimal,
      };
    }
    case 'json':
    case 'ndjson': {
      const [open, close] = style.format === 'json' ? [',\n{', '}'] : ['{', '}\n'];
      const field = (word: string | null, i: number) => `,"${columns[COLUMNS.length + i]}":${JSON.stringify(word)}`;
      return {
        before: text(COLUMNS.map((name, column) => `${column === 0 ? open : ','}"${name}":`)),
        endings: text(extras.map((words) => `${words.map(field).join('')}${close}`)),
        number: writeDecimal,
      };
    }
    case 'msgpack':
      return {
        before: COLUMNS.map((_, column) => Uint8Array.from(column === 0 ? [0x90 + columns.length] : [])),
        endings: extras.map((words) => Buffer.concat(words.map((word) => encode(word)))),
        number: writePacked,
      };
    case 'npy':
      // The library reads labelled rows in this encoding: the label's index is then a ninth integer.
      return {
        before: text(COLUMNS.map(() => '')),
        endings: LABELS.map((_, label) => Uint8Array.from(style.label ? [label, 0, 0, 0] : [])),
        number: writeInt32,
      };
  }
}
