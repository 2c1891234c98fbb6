// Kinds of files that wavesieve neither reads nor writes, known by their first bytes or by their names.

import { fail } from '../errors.js';

export interface FileType {
  readonly name: string;
  /** Matches the first bytes, as Latin-1 text. */
  readonly magic: RegExp;
  readonly extensions: readonly string[];
  /** How to get a table out of such a file, whose path is FILE, and how to make one from a table. */
  readonly read: string;
  readonly write: string;
}

export const FROM_Q_POINTS =
  'make a table with a line m,n,p,b,omega for each q-point and band, where m, n and p are q times the mesh, as `wavesieve.mesh_table` does in Python';

const BY_CONVERTING = 'write a plain format such as *.csv or *.npy, and convert that';

const wordsIn = (text: string): string[] => text.match(/\S+/g) ?? [];

function other(name: string, extensions: string, magic: RegExp, read: string, write = BY_CONVERTING): FileType {
  return { name, magic, extensions: wordsIn(extensions), read, write };
}

function compressed(tool: string, extensions: string, magic: RegExp): FileType {
  const write = `name it *.gz, or pipe the output through \`${tool}\``;
  return other(`${tool}-compressed`, extensions, magic, `unpack it with \`${tool} -dc FILE > rows.csv\``, write);
}

/** pandas has the functions read_FORMAT and to_FORMAT. */
function byPandas(name: string, extensions: string, magic: RegExp, format: string): FileType {
  const read = `convert it with \`python3 -c "import pandas; pandas.DataFrame(pandas.read_${format}('FILE')).to_csv('rows.csv', index=False)"\``;
  const write = `write *.csv, and convert that with \`pandas.read_csv(…).to_${format}(…)\``;
  return other(name, extensions, magic, read, write);
}

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are the magic bytes of binary files
const WORKBOOK = /^(\xd0\xcf\x11\xe0|PK\x03\x04.{26}(\[Content|mimetype|_rels|xl\/|docProps))/s;
const FILE_TYPES: readonly FileType[] = [
  compressed('xz', 'xz lzma', /^\xfd7zXZ\0/),
  compressed('bzip2', 'bz2', /^BZh\d(1AY&SY|\x17rE8P)/),
  compressed('zstd', 'zst zstd', /^\x28\xb5\x2f\xfd/),
  compressed('lz4', 'lz4', /^\x04\x22\x4d\x18/),
  other(
    'a MATLAB file',
    'mat',
    /^MATLAB \d\.\d MAT-file/,
    "convert it in MATLAB or Octave with `c = struct2cell(load('FILE')); dlmwrite('rows.csv', c{1}, 'precision', 16)`",
  ),
  other('a NumPy archive (npz)', 'npz', /^PK\x03\x04.{26}[^\0]*\.npy/s, 'unpack its .npy files with `unzip FILE`'),
  byPandas('a workbook', 'xlsx xls ods', WORKBOOK, 'excel'),
  other('a zip archive', 'zip', /^PK\x03\x04/, 'unpack it with `unzip FILE`'),
  other('a 7-Zip archive', '7z', /^7z\xbc\xaf/, 'unpack it with `7z x FILE`'),
  other('a tar archive', 'tar tgz', /^.{257}ustar/s, 'unpack it with `tar -xf FILE`'),
  other(
    'an HDF5 file',
    'h5 hdf5 hdf jld2',
    /^\x89HDF\r\n/,
    'convert it with `h5dump -y -w 0 -d DATASET -o rows.csv FILE`',
  ),
  other('a NetCDF file', 'nc', /^CDF[\x01\x02\x05]/, 'print the variable with `ncdump -v NAME FILE`'),
  byPandas('a Parquet file', 'parquet pq', /^PAR1\x15/, 'parquet'),
  byPandas('an Arrow file', 'arrow feather', /^ARROW1\0/, 'feather'),
  byPandas('a Python pickle', 'pkl pickle', /^\x80[\x02-\x05]/, 'pickle'),
  other(
    'an R data file',
    'rds rdata rda',
    /^(RDX\d\n)?X\n\0\0\0/,
    "convert it with `Rscript -e \"write.csv(readRDS('FILE'), 'rows.csv')\"`",
  ),
  other(
    'an SQLite database',
    'sqlite db duckdb',
    /^SQLite format 3\0/,
    "convert it with `sqlite3 -csv -header FILE 'SELECT * FROM NAME' > rows.csv`",
  ),
  other('a FITS file', 'fits', /^SIMPLE {2}= /, 'save its table as CSV with astropy'),
  other(
    'a picture or a document',
    'png pdf eps ps jpg jpeg gif tif tiff webp',
    /^(%PDF-\d|\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a)/,
    'give a table of numbers instead',
    'write a plot as *.svg, and convert that with rsvg-convert or Inkscape',
  ),
  other(
    "phonopy's list of q-points and bands",
    '',
    /^(mesh: *\[|nqpoint: *\d)/,
    `${FROM_Q_POINTS}; it must be the whole mesh, as \`phonopy --nomeshsym\` gives`,
  ),
  other('in UTF-32', '', /^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'convert it with `iconv -f UTF-32 -t UTF-8 FILE > rows.csv`'),
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

/** Enough for every magic. */
export const MAGIC_BYTES = 262;

export function typeByContent(start: Buffer): FileType | undefined {
  const text = start.toString('latin1', 0, MAGIC_BYTES);
  return FILE_TYPES.find(({ magic }) => magic.test(text));
}

/** The extensions of our own formats. The first of each is its name. */
const FORMATS = ['csv', 'tsv tab', 'json', 'ndjson jsonl', 'msgpack mpk', 'npy', 'svg svgz'].map(wordsIn);

/** The format that a name promises, which must be one of those offered. Names such as *.txt promise none. */
export function formatByName<Format extends string>(path = '', offered: readonly Format[]): Format | undefined {
  const extension = /\.([^./\\]+)$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
  const foreign = FILE_TYPES.find(({ extensions }) => extensions.includes(extension));
  if (foreign) fail(`wavesieve cannot write ${path}, which would be ${foreign.name}`, foreign.write);
  const format = FORMATS.find((extensions) => extensions.includes(extension))?.[0] as Format | undefined;
  if (format === undefined || offered.includes(format)) return format;
  fail(`this output cannot be ${format}, as the name ${path} says`, `name it *.${offered.join(' or *.')}`);
}

/** One number is true to any of these. */
export const COUNT_FORMATS = ['txt', 'json', 'ndjson', 'csv', 'tsv'];
