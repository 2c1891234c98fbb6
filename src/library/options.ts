// Every option, declared once for the command line, the library and Python. Its name is its flag in camel or snake case.

import { fail } from '../errors.js';
import { FORMATS } from '../formats/rows/style.js';
import { STREAM_FORMATS } from '../formats/streams/stream-writer.js';
import { TABLE_FORMATS } from '../formats/tables/table-writer.js';
import type { Lets } from '../problem/formula/scope.js';
import { NAMED_LAWS } from '../problem/laws/named-laws.js';

/** What a caller must give. The library has only the options with a type. */
interface Type {
  readonly words: string;
  readonly inPython: string;
  fits(value: unknown): boolean;
  /** Whether it lists modes, and so may be a file or a table. */
  readonly isList?: true;
}

const type = (words: string, inPython: string, fits: Type['fits']): Type => ({ words, inPython, fits });
const isScalar = (value: unknown) => ['number', 'string', 'bigint'].includes(typeof value);
const isList = (value: unknown) => Array.isArray(value) && value.length > 0 && value.every(isScalar);
const isIterable = (value: unknown) => typeof value === 'object' && Symbol.iterator in Object(value);

const isText = (value: unknown) => typeof value === 'string';
const isSome = (value: unknown) => isScalar(value) || isList(value);
const isNames = (value: unknown) =>
  typeof value === 'object' && !isIterable(value) && Object.values(Object(value)).every(isScalar);

const NUMBER = type('a number or its text', 'number or str', isScalar);
const PAIR = type('a number, two or three of them, or their text', 'number, tuple or str', isSome);
const WHOLES_OR_TEXT = type("an array of whole numbers, or text such as '1..5'", 'list of int, or str', isSome);
const WORDS = type('a string or an array of strings', 'str or list of str', (value) => isText(value) || isList(value));
const TEXT = type('a string', 'str', isText);
const CONDITIONS = { ...WORDS, fits: (value: unknown) => [value].flat().every(isText) };
const PATH = type('a path as a string', 'path', isText);
const PART = type("'I/N' or [I, N]", 'tuple or str', WORDS.fits);
const SWITCH = type('true or false', 'bool', (value) => typeof value === 'boolean' || value === 0 || value === 1);
const MODES: Type = {
  words: 'a path, or an iterable of modes such as [m, n], or on a line of numbers',
  inPython: 'path, array, dict of columns or DataFrame',
  fits: (value) => isText(value) || isIterable(value),
  isList: true,
};
const MODE = type('a mode such as [m, n]', 'tuple', (value) => typeof value === 'number' || typeof value === 'object');
const NAMES = type('an object of numbers and formulas', 'dict', isNames);
const WEIGHTS = type(
  'a formula, or an object of formulas by their names',
  'str, list of str or dict',
  (value) => isSome(value) || isNames(value),
);
const CALLBACK = type('a function', 'function', (value) => typeof value === 'function');
const SIGNAL = type('an AbortSignal', 'none', (value) => typeof Object(value).throwIfAborted === 'function');

// The commands. `stages` and `solveBatches` are the library's alone.
const both = (name: string) => [`stats ${name}`, `plot ${name}`];
const STATS = ['growth', 'multiplicity', 'sum', 'histogram', 'detuning', 'deficiency'].map((name) => `stats ${name}`);
const MAPS = ['growth', 'multiplicity', 'sum', 'histogram', 'detuning', 'cascade'].map((name) => `plot ${name}`);
const ROW_PLOTS = ['triads', 'quartets', 'quintets', 'sextets'].map((noun) => `plot ${noun}`);
const TABLES = [...STATS, 'clusters', 'invariants', 'cascade', 'pump', 'paper', 'modes'];
const STUDIES = [...STATS, ...MAPS, 'clusters', 'invariants', 'cascade'];
const WHOLES = ['solve', 'solveBatches', 'count'];
const PUMPS = ['pump', 'plot pump'];
/** These choose among the kinds of row. A pump tries all. */
const CHOOSERS = [...WHOLES, 'partners', 'closest', 'verify', 'slurm', 'stages', 'modes', ...STUDIES];
const SOLVERS = [...CHOOSERS, ...PUMPS];
const PROBLEMS = [...SOLVERS, 'classes'];
const RUNNERS = [...SOLVERS, 'paper', 'join'];
const STORERS = [...WHOLES, ...STUDIES, 'paper'];
const RESUMERS = [...STORERS, 'closest'];
const SHARDED_STUDIES = ['stats multiplicity', 'stats sum', 'stats detuning', 'closest'];
const STREAMERS = ['classes', 'decompose', 'deficiency'];
const MEASURERS = ['solve', 'partners', 'closest', 'slurm'];
const LISTERS = [...MEASURERS, 'join', 'scale'];
const MODE_TABLES = ['stats multiplicity', 'stats sum', 'clusters', 'invariants', 'cascade', 'modes'];
const CASCADES = ['cascade', 'plot cascade'];
const SUMS = [...both('sum'), 'slurm'];
const ALL = [...RUNNERS, ...STREAMERS, ...ROW_PLOTS, 'spill', 'scale', 'merge'];
const allBut = (...names: string[]) => ALL.filter((name) => !names.includes(name));

interface Traits {
  readonly choices?: readonly string[];
  /** The options that it cannot stand beside. */
  readonly conflicts?: readonly string[];
  /** For an option that may be repeated: its value so far, with one more. */
  readonly gather?: (value: string, earlier: never) => unknown;
  readonly isRequired?: true;
  /** What stands between the parts of its value, if that is no comma. */
  readonly joiner?: string;
}

/** A flag without dashes is the library's alone. A flag has several entries where its meaning depends on the command. */
type Entry = readonly [
  flag: string,
  type: Type | undefined,
  commands: readonly string[],
  help: string,
  traits?: Traits,
];

function withOneMore(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function withLet(definition: string, earlier: Lets = {}): Lets {
  const [, name, value] = /^\s*([^=]*?)\s*=(.*)$/s.exec(definition) ?? [];
  if (!name) fail(`--let must be NAME=VALUE, such as h=0.4, but is "${definition}"`);
  if (Object.hasOwn(earlier, name)) fail(`--let defines ${name} twice`, 'keep one of the two');
  return { ...earlier, [name]: value };
}

const LAWS = Object.keys(NAMED_LAWS).join(', ');
const CLI = undefined;

// biome-ignore format: one option to a line
const ENTRIES: Record<string, readonly Entry[]> = {
  'Problem': [
    ['-D, --size <N|NxM>', PAIR, PROBLEMS, 'the modes with |m| <= N and |n| <= M; NxMxP is in space, with |p| <= P', { joiner: 'x' }],
    ['-D, --size <N>', PAIR, ['paper'], 'the modes with |m|, |n| <= N (default: 1000)'],
    ['-D, --size <Nx0>', PAIR, ROW_PLOTS, 'the modes lie on a line, so each may be one number; with three sides, in space', { joiner: 'x' }],
    ['--grid <N|NxM>', PAIR, [...PROBLEMS, ...ROW_PLOTS], 'the modes of an FFT of that size, from -N/2 to N/2 - 1; NxMxP is in space', { joiner: 'x' }],
    ['--radius <R>', NUMBER, PROBLEMS, 'the modes with |k| <= R'],
    ['--inner-radius <r>', NUMBER, PROBLEMS, 'the modes with |k| > r'],
    ['--modes <file>', MODES, PROBLEMS, 'a list of m,n or on a line of m, perhaps with p, b and omega'],
    ['--modes <file>', MODES, ROW_PLOTS, 'the frequencies of --dispersion table'],
    ['--branches <list>', WHOLES_OR_TEXT, [...PROBLEMS, ...ROW_PLOTS], 'the values of b, which tell waves of one k apart, such as -1,0,1 or 1..5'],
    ['--where <condition>', CONDITIONS, PROBLEMS, 'the modes that meet a condition, such as "m > 0 and omega < 8", or the rows, as in "b1 == b3" or "coupling != 0"', { gather: withOneMore }],
    ['--coupling <formula>', NUMBER, SOLVERS, 'your own coupling, such as "sqrt(k1*k2*k3)"; its mean over the orders of a row is taken'],
    ['--zero-mode', SWITCH, [...PROBLEMS, ...ROW_PLOTS], 'k = 0 is a mode too, on every branch'],
    ['--aspect <Lx:Ly>', PAIR, [...PROBLEMS, ...ROW_PLOTS], 'the ratio of the sides of the torus or basin, such as 4:3, sqrt(2):1 or 2:2:1 (default: 1:1)', { joiner: ':' }],
    ['--box <L|LxM>', PAIR, [...PROBLEMS, ...ROW_PLOTS], 'the sides of the torus or basin in any unit; then k = 2 pi (m/Lx, n/Ly); LxMxH is in space', { joiner: 'x' }],
    ['--dispersion <law>', NUMBER, [...PROBLEMS, ...ROW_PLOTS], `${LAWS}, a power of |k| such as 3/2, a formula, or "F; G" with one for each branch (default: gravity)`],
    ['--let <NAME=VALUE>', NAMES, [...PROBLEMS, ...ROW_PLOTS], 'a name for formulas and conditions, such as g=9.81', { gather: withLet }],
    ['--waves <N|P:Q>', NUMBER, [...SOLVERS, ...ROW_PLOTS], '3 for triads, 4 (default) for quartets, 5, 6, or the waves on each side, such as 3:1', { joiner: ':' }],
    ['--umklapp', SWITCH, [...SOLVERS, ...ROW_PLOTS], 'momentum holds modulo the --grid, as on a lattice'],
    ['--umklapp-along <axes>', WORDS, [...SOLVERS, ...ROW_PLOTS], 'the same along some axes only, such as x', { gather: withOneMore }],
    ['--walls <axes>', WORDS, [...SOLVERS, ...ROW_PLOTS], 'the axes that end in walls, such as x or xy; their modes are standing, with m >= 0 and kx = pi m/Lx', { gather: withOneMore }],
    ['--unconserved <indices>', WORDS, [...SOLVERS, ...ROW_PLOTS], 'the indices that are mere labels and need not add up, such as n or n,p', { gather: withOneMore }],
    ['--detuning <X>', NUMBER, SOLVERS, 'also the near rows, whose frequencies miss by at most X'],
    ['--relative-detuning <X>', NUMBER, SOLVERS, 'the same with X times the least frequency of the row; 1% is 0.01'],
    ['--kind <kinds>', WORDS, [...CHOOSERS, 'classes'], 'two-class, one-class-angle, scale, near, angle, one-class, exact or all (default), with commas'],
    ['--kind <kinds>', CLI, ['join'], 'two-class, one-class-angle or angle (default: as the store was asked)'],
    ['--shape <shapes>', WORDS, [...CHOOSERS, 'classes', 'scale'], 'only the scale quartets that are collinear, trident or other, with commas'],
    ['--no-collinear', SWITCH, CHOOSERS, 'leave out the scale quartets on one line, which exchange no energy in deep water'],
  ],
  'Starting set': [
    ['--from-radius <R>', NUMBER, CASCADES, 'the modes with |k| <= R'],
    ['--from-inner-radius <r>', NUMBER, CASCADES, 'the modes with |k| > r'],
    ['--from-where <condition>', CONDITIONS, CASCADES, 'the modes that meet a condition, such as "1 <= omega <= 2"', { gather: withOneMore }],
    ['--from <file>', MODES, CASCADES, 'a list of modes, as for --modes'],
  ],
  'Pump': [
    ['pump', MODE, ['plot pump'], 'the mode that is driven'],
    ['--damping <formula>', NUMBER, PUMPS, 'the rate at which the amplitude of a mode decays, such as "2*nu*k^2" (default: 0)'],
    ['--energy <E>', NUMBER, PUMPS, 'the strength of the pump: its mean energy for unit area or volume, and unit density'],
    ['--steepness <kA>', NUMBER, PUMPS, 'the same on water: its wave number times its peak elevation'],
  ],
  'Question': [
    ['--count', CLI, ['partners', 'join', 'scale', 'slurm'], 'count the rows instead of listing them'],
    ['--study <study>', CLI, ['slurm'], 'do stats multiplicity, stats sum, stats detuning or closest, with its options', { choices: ['multiplicity', 'sum', 'detuning', 'closest'], conflicts: ['count'] }],
    ['--cluster <N>', NUMBER, ['solve', 'solveBatches'], 'only the rows of one cluster, as the command clusters numbers them'],
    ['--weight <[NAME=]formula>', WEIGHTS, SUMS, 'what each order of a row adds to its k1, such as "coupling^2*gauss(detuning, 0.1)"', { gather: withOneMore }],
    ['--at <file>', MODES, SUMS, 'only the sums of a list of modes, as for --modes; without b, on every branch'],
    ['--at-where <condition>', CONDITIONS, SUMS, 'only those of the modes that meet a condition', { gather: withOneMore }],
    ['--column <name>', TEXT, ['plot sum'], 'draw only this column, such as sum3 (default: all, or in a map the first)'],
    ['--map', SWITCH, ['plot sum'], 'draw a map of the modes, and not the sums against omega'],
    ['--top <K>', NUMBER, ['closest', 'pump', 'slurm'], 'so many rows (default: 10)'],
    ['--top <K>', NUMBER, ['cascade'], 'so many rows of --escape (default: 1)'],
    ['--relative', SWITCH, ['closest', 'cascade', 'slurm'], 'go by the detuning over the least frequency of the row'],
    ['--distinct', SWITCH, ['closest', 'cascade', 'slurm'], 'one row of each set of reflections'],
    ['--complete', SWITCH, ['verify'], 'also report duplicates and missing rows of the domain'],
    ['--max-missing <N>', NUMBER, ['verify'], 'name at most this many missing rows (default: 1000)'],
    ['--step <N>', NUMBER, both('growth'), 'the distance between sizes (default: a twentieth of the domain)'],
    ['--bin <W>', NUMBER, both('histogram'), 'the width of a bin (default: 100, or in a plot one that suits it)'],
    ['--limits <N>', NUMBER, [...both('detuning'), 'slurm'], 'so many detunings, from --detuning (default: 0.1) downwards (default: 8)'],
    ['--ratio <R>', NUMBER, [...both('detuning'), 'slurm'], 'the ratio of each to the next (default: 10)'],
    ['--per-mode', CLI, ['clusters', 'cascade'], 'list each mode with its cluster, or its generation'],
    ['--graph <cluster>', CLI, ['clusters'], 'export one cluster as a Graphviz graph', { conflicts: ['perMode', 'format', 'physical'] }],
    ['--basis', CLI, ['invariants'], 'list the whole coefficients of each invariant'],
    ['--escape', CLI, ['cascade'], 'list the rows of least detuning that leave the starting set', { conflicts: ['perMode'] }],
  ],
  'Resources': [
    ['--memory <size>', NUMBER, ALL, 'the peak resident memory of the process (default: 256M, least: 96M)'],
    ['--threads <N>', NUMBER, [...RUNNERS, 'scale'], 'at most this many threads (default: the cores granted)'],
    ['-T, --temp-dir <dir>', PATH, RUNNERS, 'where buckets go when they do not fit in memory'],
    ['--max-disk <size>', NUMBER, RUNNERS, 'the most disk for buckets; a larger job makes several passes'],
    ['--max-disk <size>', CLI, ['spill'], 'stop rather than write more than this'],
    ['--method <method>', TEXT, [...STORERS, 'verify', 'slurm'], 'for angle quartets: spill, direct, or auto (default), which spills unless that repeats work'],
    ['--store <dir>', PATH, RESUMERS, 'keep the buckets and the progress there, and resume from them'],
    ['--checkpoint <seconds>', NUMBER, RESUMERS, 'the least seconds between checkpoints of a store (default: 2)'],
    ['--shard <I/N>', PART, WHOLES, 'only part I of N, with I from 0', { joiner: '/' }],
    ['--shard <I/N>', PART, SHARDED_STUDIES, 'only part I of N, with I from 0; merge puts the parts together', { joiner: '/' }],
    ['--dry-run', CLI, RESUMERS, 'only estimate the rows, output size, disk, method and time'],
    ['-q, --quiet', CLI, ALL, 'show no progress and no summary'],
    ['signal', SIGNAL, ALL, 'aborts the call'],
    ['onProgress', CALLBACK, ALL, 'is told how far the call has come'],
    ['onWarning', CALLBACK, ALL, 'is given each warning'],
    ['onFinding', CALLBACK, ['verify'], 'is given each row that fails'],
    ['onGeneration', CALLBACK, ['cascade'], 'is given each generation as it ends'],
  ],
  'Slurm': [
    ['--shards <N>', CLI, ['slurm'], 'the number of shards', { isRequired: true }],
    ['-o, --output <dir>', CLI, ['slurm'], 'the folder for the scripts, the shards and the result; all nodes must see it', { isRequired: true }],
    ['--throttle <N>', CLI, ['slurm'], 'run at most this many shards at once'],
    ['--print', CLI, ['slurm'], 'write the scripts and print them, but submit nothing'],
    ['--sbatch <option>', CLI, ['slurm'], 'an option for sbatch, like those after --', { gather: withOneMore }],
  ],
  'Output': [
    ['-o, --output <file>', CLI, allBut('slurm', 'spill', 'merge'), 'write there; it appears only when complete'],
    ['-o, --output <file>', PATH, ['merge'], 'write the whole there; it appears only when complete'],
    ['--format <format>', CLI, LISTERS, 'default: by the extension of -o, or csv', { choices: FORMATS }],
    ['--format <format>', CLI, TABLES, 'default: by the extension of -o, or csv', { choices: TABLE_FORMATS, conflicts: ['json'] }],
    ['--format <format>', CLI, ['merge'], 'for a study; default: by the extension of -o, or as the shards are', { choices: FORMATS, conflicts: ['json'] }],
    ['--format <format>', CLI, STREAMERS, 'default: ndjson on a terminal, otherwise msgpack', { choices: STREAM_FORMATS }],
    ['--json', CLI, [...TABLES, 'count', 'partners', 'verify', 'join', 'merge', 'slurm'], 'write JSON'],
    ['--json', CLI, ['solve', 'closest', ...MAPS], 'write the estimate of --dry-run as JSON'],
    ['--no-json', CLI, ['merge'], 'write the total alone, even if the shards are JSON'],
    ['--no-header', CLI, LISTERS, 'leave out the header of csv and tsv'],
    ['--label', CLI, LISTERS, 'add the kind of each row'],
    ['--label-shape', CLI, LISTERS, 'add the shape of each scale quartet'],
    ['--label-detuning', SWITCH, [...MEASURERS, 'cascade'], 'add the detuning of each row'],
    ['--label-coupling', SWITCH, [...MEASURERS, 'cascade'], 'add the coupling of each row: that of its law, or --coupling'],
    ['--physical', SWITCH, [...LISTERS, ...MODE_TABLES, 'pump'], 'add kx, ky, in space kz, and omega of each mode, in the units of --box'],
    ['--named', CLI, [...LISTERS, ...TABLES, 'merge'], 'in npy, give each column a field with its name, even if all are whole numbers'],
    ['--title <text>', TEXT, [...MAPS, 'plot pump', ...ROW_PLOTS], 'a title of your own; an empty one leaves it out'],
    ['--unit <name>', TEXT, [...MAPS, 'plot pump', ...ROW_PLOTS], 'the unit of length of --box, such as m or cm, for the labels'],
  ],
};

export interface DeclaredOption extends Traits {
  readonly name: string;
  readonly flag: string;
  readonly type?: Type;
  readonly commands: readonly string[];
  readonly help: string;
  readonly heading: string;
}

export const OPTIONS: readonly DeclaredOption[] = Object.entries(ENTRIES).flatMap(([heading, entries]) =>
  entries.map(([flag, type, commands, help, traits]) => {
    const name = flag.replace(/^.*--| .*$/g, '').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    return { name, flag, type, commands, help, heading, ...traits };
  }),
);

/** Whether a flag as a message names it, such as -D or --size, is this option's. */
export function hasFlag(option: DeclaredOption, flag: string): boolean {
  return option.flag.split(/[ ,]+/).includes(flag);
}

/** Whether its flag takes no value. */
export function isSwitch({ flag }: DeclaredOption): boolean {
  return !flag.includes('<');
}

export function optionsOf(command: string): DeclaredOption[] {
  return OPTIONS.filter(({ commands }) => commands.includes(command));
}
