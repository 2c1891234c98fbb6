// The groups of options that commands share, and what they turn into.

import { type Command, Option } from 'commander';
import type { Destination } from '../disk/output.js';
import { fail } from '../errors.js';
import type { Lets } from '../problem/formula/scope.js';
import type { Mode } from '../math/symmetry.js';
import { memoryOf, mostListedModes } from '../plan/budget.js';
import { prepareProblem } from '../plan/prepare.js';
import { defineProblem, type ProblemOptions } from '../problem/define.js';
import { SPHERE } from '../problem/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { chooseStyle, FORMATS, type RowStyle } from '../formats/rows/style.js';
import type { RunOptions } from '../run/run.js';
import { readModeFile } from '../formats/tables/mode-file.js';
import { withDegrees } from '../formats/tables/headers.js';
import { countDestinationOf, destinationOf, type OutputFlags, openInput, spareStore } from './paths.js';
import { fitHeap } from './heap.js';
import { terminal } from './terminal.js';

export type ProblemFlags = Omit<ProblemOptions, 'modes'> & { modes?: string; collinear?: boolean };
export type RowFlags = Partial<RowStyle> & OutputFlags;
export type JobFlags = ProblemFlags & RunOptions & OutputFlags;

type Group = (command: Command) => void;

function group(title: string, options: () => Option[]): Group {
  return (command) => {
    for (const option of options()) command.addOption(option.helpGroup(`${title}:`));
  };
}

/** A condition that is given twice must not replace the first. */
function both(condition: string, earlier?: string): string {
  return earlier === undefined ? condition : `(${earlier}) and (${condition})`;
}

function withLet(definition: string, earlier: Lets = {}): Lets {
  const [, name, value] = /^\s*([^=]*?)\s*=(.*)$/s.exec(definition) ?? [];
  if (!name) fail(`--let must be NAME=VALUE, such as h=0.4, but is "${definition}"`);
  if (Object.hasOwn(earlier, name)) fail(`--let defines ${name} twice; keep one of the two`);
  return { ...earlier, [name]: value };
}

export const LET = () =>
  new Option('--let <NAME=VALUE>', 'a name for the formulas and conditions, such as g=9.81; may be repeated').argParser(
    withLet,
  );

export const PROBLEM = group('Problem', () => [
  new Option('-D, --size <N|NxM>', 'the modes with |m| <= N and |n| <= M'),
  new Option('--radius <R>', 'the modes with |k| <= R'),
  new Option('--inner-radius <r>', 'the modes with |k| > r'),
  new Option('--modes <file>', 'a list of m,n; - is standard input'),
  new Option(
    '--where <condition>',
    'the modes that meet a condition in m, n and k, such as "m > 0 and n < 8"',
  ).argParser(both),
  LET(),
  new Option('--zero-mode', '(0, 0) is a mode too'),
  new Option('--aspect <Lx:Ly>', 'the ratio of the sides of the torus, such as 4:3 or sqrt(2):1 (default: 1:1)'),
  new Option(
    '--dispersion <law>',
    'gravity (default), capillary, acoustic, schrodinger, rossby, rossby-sphere, a power of |k| such as 3/2, or a formula in k, kx and ky',
  ),
  new Option(
    '--kind <kinds>',
    'two-class, one-class-angle, scale, near, angle, one-class, exact or all (default), with commas',
  ),
  new Option('--shape <shapes>', 'only the scale quartets that are collinear, trident or other, with commas'),
]);

/** The rows beyond exact quartets, of which the stages know nothing. */
export const RESONANCE = group('Problem', () => [
  new Option('--waves <N>', '3 for triads, or 4 (default) for quartets'),
  new Option('--detuning <X>', 'also the near rows, whose frequencies miss by at most X'),
  new Option('--relative-detuning <X>', 'the same with X times the least frequency of the row'),
]);

export const COLLINEAR = group('Problem', () => [
  new Option(
    '--no-collinear',
    'leave out the scale quartets that lie on one line: they have no coupling for gravity waves, so exchange no energy',
  ),
]);

export const LADDER = group('Detunings', () => [
  new Option('--limits <N>', 'so many detunings, from --detuning (default: 0.1) downwards (default: 8)'),
  new Option('--ratio <R>', 'the ratio of each to the next (default: 10)'),
]);

export const MEMORY = group('Resources', () => [
  new Option('--memory <size>', 'the peak resident memory of the process (default: 256M, least: 96M)'),
  new Option('-q, --quiet', 'no progress bar and no closing line'),
]);

export const RESOURCES: Group = (command) => {
  MEMORY(command);
  group('Resources', () => [
    new Option('--threads <N>', 'at most this many threads (default: the cores granted)'),
    new Option('-T, --temp-dir <dir>', 'where buckets go when they do not fit in memory'),
    new Option('--max-disk <size>', 'the most disk for buckets; a larger job makes several passes'),
  ])(command);
};

export const METHOD = group('Resources', () => [
  new Option(
    '--method <method>',
    'for angle quartets: spill, direct, or auto (default), which spills unless that repeats work',
  ),
]);

export const STORE = group('Resources', () => [
  new Option('--store <dir>', 'keep the buckets and the progress there, and resume from them'),
  new Option('--checkpoint <seconds>', 'the time between checkpoints of a store (default: 2)'),
]);

export const SHARD = group('Resources', () => [
  new Option('--shard <I/N>', 'only part I of N, with I from 0'),
  new Option('--dry-run', 'print the expected rows, output size, disk, method and time, and stop'),
]);

export const OUTPUT = group('Output', () => [
  new Option('-o, --output <file>', 'write there; it appears only when complete'),
]);

export const ROW_STYLE = group('Output', () => [
  new Option('--format <format>', 'default: by the extension of -o, or csv').choices(FORMATS),
  new Option('--no-header', 'leave out the header of csv and tsv'),
  new Option('--label', 'add the kind of each row'),
  new Option('--label-shape', 'add the shape of each scale quartet'),
]);

export const MEASURES = group('Output', () => [
  new Option('--label-detuning', 'add the detuning of each row'),
  new Option('--label-coupling', "add Zakharov's coupling T of each gravity quartet"),
]);

export const JSON_OUTPUT = group('Output', () => [new Option('--json', 'print JSON')]);

/** Adds a subcommand with groups of options, and examples at the end of its help. */
export function define(parent: Command, usage: string, summary: string, groups: Group[], examples: string[]): Command {
  const command = parent.command(usage).description(summary);
  for (const add of groups) add(command);
  return command
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`)
    .hook('preAction', () => {
      terminal.offers = (flag) => command.options.some(({ long, short }) => flag === long || flag === short);
      fitHeap(memoryOf(command.opts()));
      spareStore(command.opts().store, command.opts());
      terminal.isQuiet = command.opts().quiet === true;
    });
}

export function readModes(path: string, flags: JobFlags): Promise<Iterable<Mode>> {
  return readModeFile(
    openInput(path, 'the list of modes', flags),
    mostListedModes(flags),
    terminal.warn,
    flags.zeroMode,
    String(flags.dispersion).trim().toLowerCase() === SPHERE ? withDegrees(['m', 'n']) : undefined,
  );
}

export async function problemOptionsOf(flags: ProblemFlags & RunOptions): Promise<ProblemOptions & RunOptions> {
  return {
    ...runOptionsOf(flags),
    noCollinear: flags.collinear === false,
    modes: flags.modes === undefined ? undefined : await readModes(flags.modes, flags),
  };
}

export async function problemOf(flags: ProblemFlags & RunOptions): Promise<Problem> {
  const options = await problemOptionsOf(flags);
  return prepareProblem(defineProblem(options), options);
}

export function runOptionsOf<Flags extends RunOptions>(flags: Flags): Flags {
  return { ...flags, onProgress: terminal.onProgress, onWarning: terminal.warn };
}

/** For a command that lists rows, or with --count counts them. */
export function outputOf(flags: RowFlags & { count?: boolean }): [RowStyle, Destination] {
  if (flags.count) return [chooseStyle({}), countDestinationOf(flags)];
  const style = chooseStyle(flags, flags.output);
  if (!flags.output && terminal.showsData && (style.format === 'npy' || style.format === 'msgpack')) {
    fail(`${style.format} is binary and standard output is a terminal; use -o FILE or a pipe`);
  }
  return [style, destinationOf(flags)];
}

/** A command that lists rows takes --json only beside an option that makes it print something else. */
export function refuseStrayJson(json: boolean | undefined, hasPartner: boolean | undefined, partner: string): void {
  if (json && !hasPartner) fail(`--json goes with ${partner}; for rows in JSON use --format json`);
}
