// A user's table of rows, whose header may say what a mode is made of.

import type { Input } from '../../disk/input.js';
import { canonical, thirdIn } from './headers.js';
import { readRows } from './line-tables.js';
import type { Row, TableHooks } from './reading.js';
import { Trials } from './trials.js';

export interface RowTable {
  /** Whether its header names a third component. */
  readonly hasP: boolean;
  /** Whether it names a branch. */
  readonly hasB: boolean;
  read(columns: readonly string[], hooks: TableHooks): AsyncIterable<Row[]>;
}

export async function openRowTable(input: Input): Promise<RowTable> {
  const header = (await (await Trials.of(input)).header(['m1', 'n1'], ['m1'], ['n1'])) ?? [];
  const third = thirdIn(header, '1');
  const hasP = third === 'sure' || (third === 'doubtful' && header.map(canonical).includes('p2'));
  const hasB = header.map(canonical).includes('b1');
  return {
    hasP,
    hasB,
    read(columns, hooks) {
      if (hasB && !columns.includes('b1'))
        hooks.onWarning?.(
          `${input.name}: the columns b1, b2 and so on are not used`,
          'if they are branches, add --branches',
        );
      return readRows(input, columns, hooks);
    },
  };
}
