import { LISTED_MODE_BYTES, MAX_NORM } from '../../config.js';
import type { Input } from '../../disk/input.js';
import { fail, type Warn } from '../../errors.js';
import { grown } from '../../math/integers.js';
import { type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import { formatCount } from '../../problem/quantities.js';
import { readTable } from './table-reader.js';

/** Reads a list of modes. They are held packed, as a pair of numbers each would take ten times the memory. */
export async function readModeFile(
  input: Input,
  mostModes: number,
  warn?: Warn,
  keepsZero = false,
  columns: readonly string[] = ['m', 'n'],
): Promise<Iterable<Mode>> {
  let packed = new Float64Array(1024);
  let [length, zeroLine] = [0, 0];
  for await (const rows of readTable(input, columns, { onWarning: warn })) {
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
    }
  }
  if (zeroLine)
    warn?.(`${input.name}, line ${zeroLine}: (0, 0) is not a mode and is skipped`, 'add --zero-mode to keep it');
  if (length === 0) fail(`${input.name} lists no mode`, 'give one m,n on each line');
  const modes = function* (): Generator<Mode> {
    for (const mode of packed.subarray(0, length)) yield [mOf(mode), nOf(mode)];
  };
  return Object.assign({ [Symbol.iterator]: modes }, { length });
}
