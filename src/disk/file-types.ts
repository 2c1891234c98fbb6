// Kinds of files that wavesieve neither reads nor writes, known by their first bytes or by their names.

import { fail } from '../errors.js';

export interface FileType {
  readonly name: string;
  /** Matches the first bytes, as Latin-1 text. */
  readonly magic: RegExp;
  readonly extensions: readonly string[];
  /** How to get a table out of such a file, and how to make one from a table. */
  readonly read: (path: string) => string;
  readonly write: string;
}

export const FROM_Q_POINTS =
  'make a table with a line m,n,p,b,omega for each q-point and band, where m, n and p are q times the mesh';

const MAT_TO_CSV = (path: string) =>
  `convert it in MATLAB or Octave with \`c = struct2cell(load('${path}')); dlmwrite('rows.csv', c{1}, 'precision', 16)\``;

function compressed(tool: string, magic: RegExp, ...extensions: string[]): FileType {
  return {
    name: `${tool}-compressed`,
    magic,
    extensions,
    read: (path) => `unpack it with \`${tool} -dc ${path} > rows.csv\``,
    write: `name it *.gz, or pipe the output through \`${tool}\``,
  };
}

function byPandas(name: string, reader: string, writer: string, magic: RegExp, ...extensions: string[]): FileType {
  return {
    name,
    magic,
    extensions,
    read: (path) =>
      `convert it with \`python3 -c "import pandas; pandas.DataFrame(pandas.${reader}('${path}')).to_csv('rows.csv', index=False)"\``,
    write: `write *.csv, and convert that with \`pandas.read_csv(…).${writer}(…)\``,
  };
}

function other(name: string, read: FileType['read'], magic: RegExp, ...extensions: string[]): FileType {
  return { name, magic, extensions, read, write: 'write a plain format such as *.csv or *.npy, and convert that' };
}

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are the magic bytes of binary files
const FILE_TYPES: readonly FileType[] = [
  compressed('xz', /^\xfd7zXZ\0/, 'xz', 'lzma'),
  compressed('bzip2', /^BZh\d(1AY&SY|\x17rE8P)/, 'bz2'),
  compressed('zstd', /^\x28\xb5\x2f\xfd/, 'zst', 'zstd'),
  compressed('lz4', /^\x04\x22\x4d\x18/, 'lz4'),
  other('a MATLAB file', MAT_TO_CSV, /^MATLAB \d\.\d MAT-file/, 'mat'),
  other(
    'a NumPy archive (npz)',
    (path) => `unpack its .npy files with \`unzip ${path}\``,
    /^PK\x03\x04.{26}[^\0]*\.npy/s,
    'npz',
  ),
  byPandas(
    'a workbook',
    'read_excel',
    'to_excel',
    /^(\xd0\xcf\x11\xe0|PK\x03\x04.{26}(\[Content|mimetype|_rels|xl\/|docProps))/s,
    'xlsx',
    'xls',
    'ods',
  ),
  other('a zip archive', (path) => `unpack it with \`unzip ${path}\``, /^PK\x03\x04/, 'zip'),
  other('a 7-Zip archive', (path) => `unpack it with \`7z x ${path}\``, /^7z\xbc\xaf/, '7z'),
  other('a tar archive', (path) => `unpack it with \`tar -xf ${path}\``, /^.{257}ustar/s, 'tar', 'tgz'),
  other(
    'an HDF5 file',
    (path) => `convert it with \`h5dump -y -w 0 -d DATASET -o rows.csv ${path}\``,
    /^\x89HDF\r\n/,
    'h5',
    'hdf5',
    'hdf',
    'jld2',
  ),
  other('a NetCDF file', (path) => `print the variable with \`ncdump -v NAME ${path}\``, /^CDF[\x01\x02\x05]/, 'nc'),
  byPandas('a Parquet file', 'read_parquet', 'to_parquet', /^PAR1\x15/, 'parquet', 'pq'),
  byPandas('an Arrow file', 'read_feather', 'to_feather', /^ARROW1\0/, 'arrow', 'feather'),
  byPandas('a Python pickle', 'read_pickle', 'to_pickle', /^\x80[\x02-\x05]/, 'pkl', 'pickle'),
  other(
    'an R data file',
    (path) => `convert it with \`Rscript -e "write.csv(readRDS('${path}'), 'rows.csv')"\``,
    /^(RDX\d\n)?X\n\0\0\0/,
    'rds',
    'rdata',
    'rda',
  ),
  other(
    'an SQLite database',
    (path) => `convert it with \`sqlite3 -csv -header ${path} 'SELECT * FROM NAME' > rows.csv\``,
    /^SQLite format 3\0/,
    'sqlite',
    'db',
    'duckdb',
  ),
  other('a FITS file', () => 'save its table as CSV with astropy', /^SIMPLE {2}= /, 'fits'),
  {
    name: 'a picture or a document',
    magic: /^(%PDF-\d|\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a)/,
    extensions: ['png', 'pdf', 'eps', 'ps', 'jpg', 'jpeg', 'gif', 'tif', 'tiff', 'webp'],
    read: () => 'give a table of numbers instead',
    write: 'write a plot as *.svg, and convert that with rsvg-convert or Inkscape',
  },
  other(
    "phonopy's list of q-points and bands",
    () => `${FROM_Q_POINTS}; it must be the whole mesh, as \`phonopy --nomeshsym\` gives`,
    /^(mesh: *\[|nqpoint: *\d)/,
  ),
  other(
    'in UTF-32',
    (path) => `convert it with \`iconv -f UTF-32 -t UTF-8 ${path} > rows.csv\``,
    /^(\xff\xfe\0\0|\0\0\xfe\xff)/,
  ),
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

/** Enough for every magic. */
export const MAGIC_BYTES = 262;

export function typeByContent(start: Buffer): FileType | undefined {
  const text = start.toString('latin1', 0, MAGIC_BYTES);
  return FILE_TYPES.find(({ magic }) => magic.test(text));
}

function typeByExtension(extension: string): FileType | undefined {
  return FILE_TYPES.find(({ extensions }) => extensions.includes(extension));
}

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
