// Reads a list of modes, or a table of their frequencies.

import { LISTED_MODE_BYTES, MAX_BRANCH_VALUE, MAX_NORM, TABLED_MODE_BYTES } from '../../config.js';
import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { COLUMNS } from '../../math/mode-form.js';
import { GivenModes } from '../../problem/listed/given-modes.js';
import { formatCount } from '../../problem/quantities.js';
import { readRows } from './line-tables.js';
import type { ListExpectation } from './mode-columns.js';
import { modeColumnsIn, PLAIN_COLUMNS } from './mode-columns.js';
import type { Row, TableHooks } from './reading.js';

export interface ModeReading extends Pick<TableHooks, 'onWarning' | 'keepsZero'> {
  /** The memory that the modes may take. */
  readonly mostBytes: number;
  readonly expectation: ListExpectation;
  /** Whether n is a degree on the sphere. */
  readonly hasDegrees?: boolean;
  /** Whether a line may cut a list of the plane, as any bound on a domain may. */
  readonly mayCut?: boolean;
}

/** Watches for modes that are off the line of the domain. */
function lineWatcher(name: string, { expectation: { line }, mayCut, onWarning }: ModeReading) {
  let [offLine, hasOnLine] = ['', false];
  return {
    add(place: number, m: number, n: number): void {
      const [across, along] = line === 'n' ? [m, n] : [n, m];
      if (line && across !== 0) offLine ||= `line ${place}: (${m}, ${n})`;
      else hasOnLine ||= along !== 0;
    },
    end(): void {
      if (!offLine) return;
      const cause = `${name}, ${offLine} is not on the line of the domain, as ${line === 'm' ? 'n' : 'm'} is not 0`;
      const remedy = `give one number for each mode, or name that column ${line} in a header`;
      if (!mayCut || !hasOnLine) fail(cause, remedy);
      onWarning?.(`${cause}, so such modes are left out`, `if that is not meant, ${remedy}`);
    },
  };
}

export async function readModeFile(input: Input, reading: ModeReading): Promise<GivenModes> {
  const { expectation, onWarning } = reading;
  const { isTable, line } = expectation;
  const keepsZero = reading.keepsZero || isTable;
  const inFile = await modeColumnsIn(input, expectation, onWarning).catch(async (error) => {
    await input.close();
    throw error;
  });
  const columns = COLUMNS.filter((column) => PLAIN_COLUMNS.includes(column) || inFile.includes(column));
  const wanted = [
    ...inFile.map((column) => (column === 'n' && reading.hasDegrees ? 'l' : column)),
    ...(isTable ? ['omega'] : []),
  ];
  const hooks = { onWarning, keepsZero, line: inFile === PLAIN_COLUMNS && !isTable ? line : undefined };
  const modeBytes = isTable ? TABLED_MODE_BYTES : LISTED_MODE_BYTES;
  const mostModes = Math.floor(reading.mostBytes / modeBytes);
  const [list, watcher] = [new GivenModes(columns, isTable, `${input.name}, line`), lineWatcher(input.name, reading)];
  const [places, mode] = [columns.map((column) => inFile.indexOf(column)), columns.map(() => 0)];
  const indices = columns.filter((column) => column !== 'b').length;
  let zeroLine = 0;

  function add({ line: place, values, omega }: Row): void {
    let norm = 0;
    for (let i = 0; i < mode.length; i++) mode[i] = places[i] < 0 ? 0 : Number(values[places[i]]);
    for (let i = 0; i < indices; i++) norm += mode[i] * mode[i];
    if (norm > MAX_NORM)
      fail(
        `${input.name}, line ${place}: (${values.join(', ')}) passes the largest norm supported, 2^48 = ${formatCount(MAX_NORM)}`,
        'remove it',
      );
    if (Math.abs(mode[indices] ?? 0) > MAX_BRANCH_VALUE)
      fail(`${input.name}, line ${place}: the branch ${mode[indices]} is not within ±1e9`, 'number the branches anew');
    if (norm === 0 && !keepsZero) {
      zeroLine ||= place;
      return;
    }
    if (list.length >= mostModes)
      fail(
        `${input.name} lists over ${formatCount(mostModes)} modes, more than the budget holds`,
        `raise --memory by ${2 * modeBytes} bytes for each further mode`,
      );
    list.add(mode, place, omega);
    watcher.add(place, mode[0], mode[1]);
  }

  for await (const rows of readRows(input, wanted, hooks)) for (const row of rows) add(row);
  watcher.end();
  if (zeroLine)
    onWarning?.(
      `${input.name}, line ${zeroLine}: (${Array(indices).fill(0).join(', ')}) is not a mode and is skipped`,
      'add --zero-mode to keep it',
    );
  if (list.length === 0) fail(`${input.name} lists no mode`, `give one ${hooks.line ?? wanted} on each line`);
  return list;
}
