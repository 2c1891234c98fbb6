// What the commands that print a table share.

import { type Command, Option } from 'commander';
import type { CascadeStart } from '../studies/start.js';
import { formatByName } from '../disk/extensions.js';
import { fail } from '../errors.js';
import type { ProblemOptions } from '../problem/define.js';
import type { RunOptions } from '../run/run.js';
import { TABLE_FORMATS, type Table, type TableFormat, writeTable } from '../formats/tables/table-writer.js';
import { destinationOf } from './paths.js';
import {
  COLLINEAR,
  type JobFlags,
  JSON_OUTPUT,
  METHOD,
  OUTPUT,
  PROBLEM,
  problemOptionsOf,
  RESONANCE,
  RESOURCES,
  readModes,
  runOptionsOf,
  STORE,
} from './flags.js';

export type TableFlags = JobFlags & { json?: boolean; format?: TableFormat };
export type StartFlags = Omit<CascadeStart, 'from'> & { from?: string };

export function TABLE_OUTPUT(command: Command): void {
  OUTPUT(command);
  JSON_OUTPUT(command);
  const format = new Option('--format <format>', 'default: by the extension of -o, or csv');
  command.addOption(format.choices(TABLE_FORMATS).conflicts('json').helpGroup('Output:'));
}

export const TABLE_GROUPS = [PROBLEM, RESONANCE, COLLINEAR, RESOURCES, METHOD, STORE, TABLE_OUTPUT];

export function printTable(flags: TableFlags, table: Table): Promise<void> {
  const format = flags.json ? 'json' : (flags.format ?? formatByName(flags.output, TABLE_FORMATS) ?? 'csv');
  return writeTable(destinationOf(flags), table, format);
}

export function START(command: Command): void {
  command
    .optionsGroup('Starting set:')
    .option('--from-radius <R>', 'the modes with |k| <= R')
    .option('--from-inner-radius <r>', 'the modes with |k| > r')
    .option('--from <file>', 'a list of m,n; - is standard input')
    .optionsGroup('Options:');
}

/** The options of a problem and of its starting set, with both lists read. */
export async function cascadeOptionsOf(
  flags: StartFlags & JobFlags,
): Promise<ProblemOptions & CascadeStart & RunOptions> {
  if (flags.from === '-' && flags.modes === '-')
    fail('--from and --modes cannot both read standard input; put one in a file');
  const from = flags.from === undefined ? undefined : await readModes(flags.from, flags);
  return runOptionsOf({ ...(await problemOptionsOf(flags)), from });
}
