// What the commands that print a table share.
import type { Command } from 'commander';
import type { CascadeStart } from '../analysis/cascade.js';
import { fail } from '../errors.js';
import { type Table, writeTable } from '../formats/table-writer.js';
import type { RunOptions } from '../runner/run.js';
import { destinationOf, type JobFlags, JSON_OUTPUT, OUTPUT, PROBLEM, RESOURCES, readModes, STORE } from './options.js';

export type TableFlags = JobFlags & { json?: boolean };
export type StartFlags = Omit<CascadeStart, 'from'> & { from?: string };

export const TABLE_GROUPS = [PROBLEM, RESOURCES, STORE, OUTPUT, JSON_OUTPUT];

export function printTable(flags: TableFlags, table: Table): Promise<void> {
  return writeTable(destinationOf(flags), table, flags.json);
}

export function START(command: Command): void {
  command
    .optionsGroup('Starting set:')
    .option('--from-radius <R>', 'the modes with |k| <= R')
    .option('--from-inner-radius <r>', 'the modes with |k| > r')
    .option('--from <file>', 'a list of m,n; - is standard input')
    .optionsGroup('Options:');
}

export async function startOf(flags: StartFlags & JobFlags): Promise<CascadeStart & RunOptions> {
  if (flags.from === '-' && flags.modes === '-')
    fail('--from and --modes cannot both read standard input; put one in a file');
  return { ...flags, from: flags.from === undefined ? undefined : await readModes(flags.from, flags) };
}
