import { fail } from '../errors.js';
import { toInteger } from '../formats/cells.js';
import { Input } from '../formats/input.js';
import { readTable } from '../formats/table-reader.js';
import type { Row } from '../formats/text-table.js';
import { COLUMNS, QUARTET } from '../math/quartet.js';
import type { Quartet } from '../runner/quartets.js';

type Given = Pick<Quartet, 'k1' | 'k2' | 'k3' | 'k4'> | ArrayLike<number | bigint>;

/** The path of a file in any format that `solve` writes, or quartets as objects or as their eight integers. */
export type QuartetSource = string | Iterable<Given> | AsyncIterable<Given>;

export async function* rowsFrom(source: QuartetSource): AsyncGenerator<Row[]> {
  if (typeof source === 'string') return yield* readTable(Input.open(source), COLUMNS);
  let line = 0;
  for await (const given of source) {
    const values = 'k1' in given ? [...given.k1, ...given.k2, ...given.k3, ...given.k4] : Array.from(given);
    line++;
    if (values.length !== QUARTET) fail(`row ${line} has ${values.length} numbers; a quartet has ${QUARTET}`);
    yield [{ line, values: values.map(toInteger) }];
  }
}
