// A user's table of rows, whose header may say what a mode is made of.

import { Readable } from 'node:stream';
import { KIB } from '../../config.js';
import { Input } from '../../disk/input.js';
import { WavesieveError } from '../../errors.js';
import { type Columns, canonical, type Header, thirdIn } from './headers.js';
import type { Row, TableHooks } from './reading.js';
import { readTable } from './table-reader.js';

export interface RowTable {
  /** Whether its header names a third component. */
  readonly hasP: boolean;
  /** Whether it names a branch. */
  readonly hasB: boolean;
  read(columns: Columns, hooks: TableHooks): AsyncIterable<Row[]>;
}

/** A header stands within so much of a file. */
const START_BYTES = 64 * KIB;

/** The header that names a first mode, if there is one. The input is left at its start, and its faults to the real reading. */
async function peekHeader(input: Input): Promise<Header | undefined> {
  const start = new Input(Readable.from([(await input.peek(START_BYTES)).subarray(0, START_BYTES)]), '');
  let found: Header | undefined;
  const onChoice = (_: Columns, header?: Header) => {
    found ??= header;
  };
  try {
    for await (const _ of readTable(start, { columns: [], layouts: [['m1', 'n1'], ['m1'], ['n1']], onChoice }))
      if (found) break;
  } catch (error) {
    if (!(error instanceof WavesieveError)) throw error;
  }
  return found;
}

export async function openRowTable(input: Input): Promise<RowTable> {
  const header = await peekHeader(input);
  const [names, third] = [header?.names.map(canonical) ?? [], header && thirdIn(header, '1')];
  const hasB = names.includes('b1');
  return {
    hasP: third === 'sure' || (third === 'doubtful' && names.includes('p2')),
    hasB,
    read(columns, hooks) {
      if (hasB && !columns.includes('b1'))
        hooks.onWarning?.(
          `${input.name}: the columns b1, b2 and so on are not used`,
          'if they are branches, add --branches',
        );
      return readTable(input, columns, hooks);
    },
  };
}
