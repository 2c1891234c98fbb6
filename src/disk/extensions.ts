// What the name of an output file promises about its content.

import { fail } from '../errors.js';
import { typeByExtension } from './file-types.js';

const FORMATS = {
  csv: 'csv',
  tsv: 'tsv',
  tab: 'tsv',
  json: 'json',
  ndjson: 'ndjson',
  jsonl: 'ndjson',
  msgpack: 'msgpack',
  mpk: 'msgpack',
  npy: 'npy',
  svg: 'svg',
  svgz: 'svg',
} as const;

type Named = (typeof FORMATS)[keyof typeof FORMATS];

/** The format that a name promises, which must be one of those offered. Names such as *.txt promise none. */
export function formatByName<Format extends string>(path = '', offered: readonly Format[]): Format | undefined {
  const extension = /\.([^./\\]+)$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
  const foreign = typeByExtension(extension);
  if (foreign) fail(`wavesieve cannot write ${path}, which would be ${foreign.name}`, foreign.write);
  if (!Object.hasOwn(FORMATS, extension)) return undefined;
  const format: Named = FORMATS[extension as keyof typeof FORMATS];
  if (offered.includes(format as Format)) return format as Format;
  fail(`this output cannot be ${format}, as the name ${path} says`, `name it *.${offered.join(' or *.')}`);
}

/** One number is true to any of these. */
export const COUNT_FORMATS = ['txt', 'json', 'ndjson', 'csv', 'tsv'];
