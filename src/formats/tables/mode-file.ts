import { LISTED_MODE_BYTES, MAX_NORM } from '../../config.js';
import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { grown } from '../../math/integers.js';
import { type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import { type Line, lineOf } from '../../problem/problem.js';
import { formatCount } from '../../problem/quantities.js';
import { readRows } from './line-tables.js';
import type { TableHooks } from './reading.js';

export interface ModeReading extends Pick<TableHooks, 'onWarning' | 'line' | 'keepsZero'> {
  readonly mostModes: number;
  readonly columns?: readonly string[];
  /** Whether the line may cut a list of the plane, as any bound on a domain may. */
  readonly mayCut?: boolean;
}

export interface ModeFile extends Iterable<Mode> {
  readonly length: number;
  /** The line that all its modes lie on, if they do. */
  readonly line?: Line;
}

/** Reads a list of modes. They are held packed, as a pair of numbers each would take ten times the memory. */
export async function readModeFile(input: Input, reading: ModeReading): Promise<ModeFile> {
  const { mostModes, onWarning, keepsZero, columns = ['m', 'n'] } = reading;
  let packed = new Float64Array(1024);
  let [length, zeroLine, maxM, maxN] = [0, 0, 0, 0];
  // Where the first mode off the line is, and whether any but (0, 0) is on it.
  let [offLine, hasOnLine] = ['', false];
  for await (const rows of readRows(input, columns, reading)) {
    for (const { line, values } of rows) {
      const [m, n] = values.map(Number);
      if (m * m + n * n > MAX_NORM) {
        fail(
          `${input.name}, line ${line}: (${values.join(', ')}) passes the largest norm supported, 2^48 = ${formatCount(MAX_NORM)}`,
          'remove it',
        );
      }
      if (m === 0 && n === 0 && !keepsZero) {
        zeroLine ||= line;
        continue;
      }
      if (length >= mostModes) {
        fail(
          `${input.name} lists over ${formatCount(mostModes)} modes, more than the budget holds`,
          `raise --memory by ${2 * LISTED_MODE_BYTES} bytes for each further mode`,
        );
      }
      if (length === packed.length) packed = grown(packed);
      packed[length++] = packMode(m, n);
      [maxM, maxN] = [Math.max(maxM, Math.abs(m)), Math.max(maxN, Math.abs(n))];
      const [across, along] = reading.line === 'n' ? [m, n] : [n, m];
      if (reading.line && across !== 0) offLine ||= `line ${line}: (${m}, ${n})`;
      else hasOnLine ||= along !== 0;
    }
  }
  if (offLine) {
    const cause = `${input.name}, ${offLine} is not on the line of the domain, as ${reading.line === 'm' ? 'n' : 'm'} is not 0`;
    const remedy = `give one number for each mode, or name that column ${reading.line} in a header`;
    if (!reading.mayCut || !hasOnLine) fail(cause, remedy);
    onWarning?.(`${cause}, so such modes are left out`, `if that is not meant, ${remedy}`);
  }
  if (zeroLine)
    onWarning?.(`${input.name}, line ${zeroLine}: (0, 0) is not a mode and is skipped`, 'add --zero-mode to keep it');
  if (length === 0) fail(`${input.name} lists no mode`, `give one ${reading.line ?? 'm,n'} on each line`);
  const modes = function* (): Generator<Mode> {
    for (const mode of packed.subarray(0, length)) yield [mOf(mode), nOf(mode)];
  };
  return { [Symbol.iterator]: modes, length, line: lineOf({ maxM, maxN }) };
}
