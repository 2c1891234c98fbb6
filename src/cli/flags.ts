// Commands with their declared options, and what those options turn into.

import { type Command, Option } from 'commander';
import type { Destination } from '../disk/output.js';
import { spareStore } from '../disk/spare.js';
import { fail } from '../errors.js';
import { chooseStyle, type RowStyle } from '../formats/rows/style.js';
import { openRowTable } from '../formats/tables/row-table.js';
import { type Counting, checkCountName } from '../library/deliver.js';
import { readLists } from '../library/lists.js';
import { type DeclaredOption, hasFlag, optionsOf } from '../library/options.js';
import type { Hints } from '../problem/listed/expectation.js';
import type { GivenMode, GivenModes } from '../problem/listed/given-modes.js';
import type { ProblemOptions } from '../problem/options/define.js';
import { parseInteger } from '../problem/quantities.js';
import type { RunOptions } from '../run/run.js';
import type { CascadeStart } from '../studies/cascade/start.js';
import { destinationOf, type OutputFlags, openInput, outputOfFlags } from './paths.js';
import { terminal } from './terminal.js';

export type RowFlags = Partial<RowStyle> & OutputFlags;
export type JobFlags = Omit<ProblemOptions, 'modes'> &
  Omit<CascadeStart, 'from'> &
  RunOptions &
  OutputFlags & {
    modes?: string;
    from?: string;
    at?: string;
    collinear?: boolean;
    json?: boolean;
    dryRun?: boolean;
  } & Pick<Hints, 'rowsHaveP'>;

/** Whether a message may advise an option: the command has it, and none that was given rules it out. */
function offersOf(options: readonly DeclaredOption[], given: Record<string, unknown>): (flag: string) => boolean {
  const isBarred = (name: string) => options.some((other) => given[other.name] && other.conflicts?.includes(name));
  return (flag) => options.some((option) => hasFlag(option, flag) && !isBarred(option.name));
}

/** Of two values for one option, the last wins. */
function warnIfRepeated(command: Command, option: Option): void {
  let earlier: string | undefined;
  command.on(`option:${option.name()}`, (value: string) => {
    if (earlier !== undefined && earlier !== value)
      terminal.warn(`${option.long} is given twice, so "${value}" replaces "${earlier}"`, 'give it once');
    earlier = value;
  });
}

/** Adds a subcommand with the options that are declared for it, and examples at the end of its help. */
export function define(parent: Command, usage: string, summary: string, ...examples: string[]): Command {
  const command = parent.command(usage).description(summary);
  const options = optionsOf(parent.parent ? `${parent.name()} ${command.name()}` : command.name());
  for (const { flag, type, help, heading, choices, conflicts = [], gather, isRequired = false } of options) {
    if (!flag.startsWith('-')) continue;
    const option = new Option(flag, help + (gather ? '; may be repeated' : type?.isList ? '; - is standard input' : ''))
      .helpGroup(`${heading}:`)
      .conflicts([...conflicts])
      .makeOptionMandatory(isRequired);
    if (choices) option.choices(choices);
    command.addOption(gather ? option.argParser<unknown>(gather as (value: string) => unknown) : option);
    if (!gather && option.required) warnIfRepeated(command, option);
  }
  return command
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`)
    .hook('preAction', () => {
      terminal.offers = offersOf(options, command.opts());
      spareStore(command.opts().store, outputOfFlags(command.opts()));
      terminal.isQuiet = command.opts().quiet === true;
    });
}

export function parseMode(text: string): GivenMode {
  const parts = text.replace(/^\s*[([{](.*)[)\]}]\s*$/, '$1').split(',');
  if (parts.length === 1) return parseInteger(parts[0], 'the mode');
  if (parts.length > 4)
    fail(`a mode is written M,N, such as -20,15, and then P in space and B on a branch, but this is "${text}"`);
  return parts.map((part, i) => parseInteger(part, ['M', 'N'][i] ?? 'each part of the mode'));
}

export function withHooks<Flags extends RunOptions>(flags: Flags): Flags {
  return { ...flags, onProgress: terminal.onProgress, onWarning: terminal.warn };
}

/** The options as the library has them, with the lists of modes read. */
export type ReadOptions<Flags> = Omit<Flags, 'from' | 'at' | 'modes'> & {
  noCollinear: boolean;
  from?: GivenModes;
  at?: GivenModes;
  modes?: GivenModes;
};

export async function readOptions<Flags extends JobFlags>(flags: Flags): Promise<ReadOptions<Flags>> {
  const options = { ...withHooks(flags), noCollinear: flags.collinear === false };
  return (await readLists(options, (path) => openInput(path, 'the list of modes', flags))) as ReadOptions<Flags>;
}

/** For a command that reads rows, whose header may say that they are in space. */
export async function readRowsAndOptions(path: string, what: string, flags: JobFlags) {
  if (path === '-' && flags.modes === '-')
    fail(`${what} and --modes cannot both come on standard input`, 'put one in a file');
  const table = await openRowTable(openInput(path, what, flags));
  return { table, options: await readOptions({ ...flags, rowsHaveP: table.hasP }) };
}

/** For a command that lists rows, or with --count counts them. */
export function outputOf(flags: RowFlags & Counting & { dryRun?: boolean }): [RowStyle, Destination] {
  if (flags.count) {
    checkCountName(flags);
    return [chooseStyle({}), destinationOf(flags)];
  }
  const style = chooseStyle(flags, flags.output);
  if (!flags.output && !flags.dryRun && terminal.showsData && (style.format === 'npy' || style.format === 'msgpack'))
    fail(`${style.format} is binary and standard output is a terminal`, 'use -o FILE or a pipe');
  return [style, destinationOf(flags)];
}

/** Some commands take --json only beside an option that makes them print something else. */
export function refuseStrayJson(json: boolean | undefined, hasPartner: boolean | undefined, partner: string): void {
  if (json && !hasPartner) fail(`--json goes with ${partner}`, 'for rows in JSON use --format json');
}
