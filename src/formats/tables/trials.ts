// Reads the start of a table on trial, to learn which columns it has before it is read in earnest.

import { Readable } from 'node:stream';
import { KIB } from '../../config.js';
import { Input } from '../../disk/input.js';
import { WavesieveError } from '../../errors.js';
import { NPY_MAGIC } from '../rows/npy.js';
import type { Row, TableHooks } from './reading.js';
import { readTable } from './table-reader.js';

/** So much of a file decides. */
const TRIAL_BYTES = 64 * KIB;

export class Trials {
  /** The head of an npy file, or else the start as text. */
  readonly text: string;
  readonly isNpy: boolean;

  static async of(input: Input): Promise<Trials> {
    return new Trials((await input.peek(TRIAL_BYTES)).subarray(0, 2 * TRIAL_BYTES));
  }

  private constructor(private readonly start: Buffer) {
    this.isNpy = start.subarray(0, NPY_MAGIC.length).equals(NPY_MAGIC);
    this.text = start.toString('latin1', 0, this.isNpy ? start.indexOf('}') : TRIAL_BYTES).replaceAll('\0', '');
  }

  /** The numbers in a row of an npy array that has more than one axis. */
  get npyWidth(): number | undefined {
    const shape = this.isNpy ? /'shape': *\(\d+, *(\d[\d, ]*)\)/.exec(this.text)?.[1].match(/\d+/g) : undefined;
    return shape?.reduce((size, side) => size * Number(side), 1);
  }

  /** The first rows with these columns. There are none if it cannot be read so. */
  async firstRows(columns: readonly string[], hooks: TableHooks = {}): Promise<Row[]> {
    const found: Row[] = [];
    try {
      for await (const rows of readTable(new Input(Readable.from([this.start]), ''), columns, hooks))
        if (found.push(...rows.slice(0, 2)) > 1) break;
    } catch (error) {
      if (!(error instanceof WavesieveError)) throw error;
    }
    return found;
  }

  async fits(columns: readonly string[]): Promise<boolean> {
    return this.npyWidth === undefined ? (await this.firstRows(columns)).length > 0 : this.npyWidth === columns.length;
  }

  /** The cells of its header, if that names all of one of these sets of columns. */
  async header(...choices: readonly (readonly string[])[]): Promise<readonly string[] | undefined> {
    let found: readonly string[] | undefined;
    const onHeader = (cells: readonly string[]) => {
      found ??= cells;
    };
    for (const columns of this.npyWidth === undefined ? choices : [])
      if (!found) await this.firstRows(columns, { onHeader });
    return found;
  }
}
