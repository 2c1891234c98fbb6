// Reads a list of modes, or a table of their frequencies.

import { MAX_BRANCH_VALUE, MAX_NORM } from '../../config.js';
import type { Input } from '../../disk/input.js';
import { fail, onceEach } from '../../errors.js';
import { COLUMNS, type Column } from '../../math/mode-form.js';
import { GivenModes } from '../../problem/listed/given-modes.js';
import { formatCount } from '../../problem/quantities.js';
import { type Columns, furtherIn, type Header } from './headers.js';
import { checkHeader, columnsUnder, type ListExpectation, unnamedLayoutsOf, warnOfUnnamed } from './mode-columns.js';
import type { Request, Row, TableHooks } from './reading.js';
import { readTable } from './table-reader.js';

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
  const [{ expectation, mostBytes }, { name }] = [reading, input];
  const { isTable, line } = expectation;
  const onWarning = reading.onWarning && onceEach(reading.onWarning);
  const keepsZero = reading.keepsZero || isTable;
  const spelled = (columns: Columns) => columns.map((column) => (column === 'n' && reading.hasDegrees ? 'l' : column));
  const watcher = lineWatcher(name, reading);
  let list: GivenModes | undefined;
  /** Whether the file has nothing but frequencies, so that each line is a branch. */
  let isNumbered = false;
  let unnamed: Columns | undefined;
  let zeroLine = 0;

  function onChoice(inFile: Columns, header?: Header): void {
    if (header) checkHeader(header, inFile, expectation, name, onWarning);
    else unnamed = inFile;
    isNumbered = String(inFile) === 'omega';
    const has = (column: Column) =>
      ['m', 'n'].includes(column) || inFile.includes(column) || (column === 'b' && isNumbered);
    const columns = COLUMNS.filter(has);
    const further = header ? [...furtherIn(header, expectation.further).keys()] : [];
    list ??= new GivenModes(columns, isTable, `${name}, line`, Int32Array, further);
    const [here, before] = [
      [...columns, ...further],
      [...list.columns, ...list.further.keys()],
    ].map(String);
    if (here !== before)
      fail(`here a mode has ${here}, but before it has ${before}`, 'give all modes the same columns');
  }

  function add({ line: place, values, omega, further }: Row, list: GivenModes): void {
    const [m, n, p] = [Number(values[0]), Number(values[1]), Number(values[2])];
    const b = isNumbered ? list.length + 1 : Number(values[3]);
    const norm = m * m + n * n + p * p;
    if (norm > MAX_NORM)
      fail(
        `${name}, line ${place}: (${values.slice(0, p ? 3 : 2).join(', ')}) passes the largest norm supported, 2^48 = ${formatCount(MAX_NORM)}`,
        'remove it',
      );
    if (Math.abs(b) > MAX_BRANCH_VALUE)
      fail(`${name}, line ${place}: the branch ${b} is not within ±1e9`, 'number the branches anew');
    if (norm === 0 && !keepsZero) {
      zeroLine ||= place;
      return;
    }
    list.add({ m, n, p, b, omega }, place, further);
    if (list.bytesAtWork > mostBytes)
      fail(
        `${name} lists over ${formatCount(list.length - 1)} modes, more than the budget holds`,
        `raise --memory by ${2 * Math.ceil(list.bytesAtWork / list.length)} bytes for each further mode`,
      );
    watcher.add(place, m, n);
  }

  const request: Request = {
    columns: spelled(COLUMNS),
    layouts: unnamedLayoutsOf(expectation).map(spelled),
    columnsUnder: (header) => spelled(columnsUnder(header, expectation)),
    further: expectation.further,
    onChoice,
  };
  for await (const rows of readTable(input, request, { onWarning, keepsZero, line }))
    for (const row of rows) add(row, list as GivenModes);
  watcher.end();
  if (unnamed) warnOfUnnamed(unnamed, expectation, name, onWarning);
  if (zeroLine)
    onWarning?.(
      `${name}, line ${zeroLine}: (0, 0${list?.columns.includes('p') ? ', 0' : ''}) is not a mode and is skipped`,
      'add --zero-mode to keep it',
    );
  if (!list?.length)
    fail(
      `${name} lists no mode`,
      `give one ${isTable ? request.layouts[0] : (line ?? request.layouts[0])} on each line`,
    );
  return list;
}
