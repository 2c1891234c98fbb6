// A shard's output is plain rows or a plain number, so a receipt beside it says what it is and that it is whole.

import { readFileSync, statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { bytesOfFile } from '../../disk/input.js';
import { writeText } from '../../disk/output.js';
import { isSpecial } from '../../disk/output-path.js';
import type { Written } from '../../disk/store.js';
import { attempt, fail, ifPossible } from '../../errors.js';
import type { RowStyle } from '../../formats/rows/style.js';
import type { TableFile } from '../../formats/tables/table-cursor.js';
import type { Kind } from '../../math/row.js';
import { keysOfShard, type Shard } from '../../plan/shard.js';
import type { Range } from '../../problem/domain/domain.js';
import { type Counts, type Coupling, hasClasses, type Problem } from '../../problem/problem.js';
import {
  checkVersion,
  FORMULA_VERSION,
  type ProblemRecord,
  recordOf,
  STUDY_VERSION,
  versionOf,
} from '../../problem/record.js';
import type { Box } from '../../problem/wave-numbers.js';
import type { Run } from '../run.js';

export const RECEIPT_SUFFIX = '.receipt';
/** A problem may have a thousand laws, and a condition that repeats them. A receipt of its own may have rows too. */
const MOST_COUNT_BYTES = 2 ** 18;
const MOST_RECEIPT_BYTES = 2 ** 29;

interface Part extends Shard {
  readonly problem: ProblemRecord;
  /** The points, and the units of the first search and of any others. Those of consecutive shards must meet. */
  readonly keys: Range;
  readonly units: Range;
  readonly laterUnits?: readonly Range[];
}

export interface CountReceipt extends Part {
  readonly counts: Partial<Record<Kind, string>>;
  readonly json: boolean;
}

export interface RowReceipt extends Part, Pick<Written, 'rows' | 'bytes' | 'crc32'> {
  readonly style: RowStyle;
}

/** What all shards of a study have in common besides their problem. */
interface Output {
  /** The study and its settings, in words. */
  readonly study: string;
  /** The physical columns and the couplings depend on it, and the problem alone may not tell it. */
  readonly box?: Box;
}

export interface TableOutput extends Output {
  /** `summed` has the columns that add up. */
  readonly table: TableFile & { readonly summed: readonly string[] };
}

export interface RankedOutput extends Output {
  /** `depth` is that of the water, for Zakharov's coupling. As it may be infinite, it is text. Any other `coupling` is given. */
  readonly ranked: {
    readonly top: number;
    readonly style: RowStyle;
    readonly depth?: string;
    readonly coupling?: Coupling;
  };
}

export type ByMode = Readonly<Record<string, string>>;

/** The closest rows of a shard as a `RowBatch` in base64, and what a list says of each of their modes. */
export interface Cargo {
  readonly rows: string;
  readonly frequencies?: ByMode;
  readonly further?: Readonly<Record<string, ByMode>>;
}

interface StudyPart extends Part {
  /** Of the whole file, before any compression. */
  readonly size: number;
  readonly crc32: number;
  readonly rows: number;
}

export type TableReceipt = StudyPart & TableOutput;
export type RankedReceipt = StudyPart & RankedOutput & { readonly cargo?: Cargo };
export type Receipt = CountReceipt | RowReceipt | TableReceipt | RankedReceipt;

/** The size of a file before any compression, and the checksum of each part into which some offsets cut it. */
export async function checksumsOf(path: string, cuts: number[] = []): Promise<{ size: number; sums: number[] }> {
  const edges = [0, ...cuts, Number.POSITIVE_INFINITY];
  const sums = edges.slice(1).fill(0);
  let size = 0;
  for await (const bytes of bytesOfFile(path)) {
    for (const part of sums.keys()) {
      const piece = bytes.subarray(Math.max(0, edges[part] - size), Math.max(0, edges[part + 1] - size));
      if (piece.length > 0) sums[part] = crc32(piece, sums[part]);
    }
    size += bytes.length;
  }
  return { size, sums };
}

const NONE: Range = { from: 0, to: 0 };

function partOf(problem: Problem, shard: Shard, keys: Range, [units = NONE, ...laterUnits]: readonly Range[]): Part {
  return { ...shard, problem: recordOf(problem), keys, units, ...(laterUnits.length > 0 && { laterUnits }) };
}

function partOfRun({ shard, problem, plan }: Run): Part {
  const keys = plan.pipeline?.keys ?? (hasClasses(problem) ? keysOfShard(problem, shard) : NONE);
  return partOf(problem, shard as Shard, keys, plan.units);
}

export function countReceipt(run: Run, counts: Counts, json: boolean): CountReceipt {
  const decimals = Object.fromEntries(run.problem.kinds.map((kind) => [kind, String(counts[kind])]));
  return { ...partOfRun(run), counts: decimals, json };
}

export function rowReceipt(run: Run, style: RowStyle, { rows, bytes, crc32 }: Written): RowReceipt {
  return { ...partOfRun(run), style, rows, bytes, crc32 };
}

/** The oldest version whose readers can merge such shards. */
function versionOfReceipt(receipt: Receipt): number {
  const style = 'ranked' in receipt ? receipt.ranked.style : 'style' in receipt ? receipt.style : undefined;
  const hasRealSums = 'table' in receipt && receipt.table.summed.some((name) => receipt.table.types?.[name]);
  if (hasRealSums || style?.couplingFormula || ('ranked' in receipt && receipt.ranked.coupling)) return FORMULA_VERSION;
  return Math.max(versionOf(receipt.problem), 'study' in receipt ? STUDY_VERSION : 1);
}

function seal(receipt: Receipt): string {
  const version = versionOfReceipt(receipt);
  return JSON.stringify({ wavesieve: 'shard', version, crc32: crc32(JSON.stringify(receipt)), receipt });
}

/** A name that leaves no room for its receipt should fail before the work, not after it. */
export function checkReceiptName(output: string): void {
  isSpecial(output + RECEIPT_SUFFIX);
}

export function writeReceipt(output: string, receipt: Receipt): Promise<void> {
  return writeText(output + RECEIPT_SUFFIX, `${seal(receipt)}\n`);
}

/** For the file that a study has just written. */
export async function writeStudyReceipt(
  path: string,
  { problem, shard, plan }: Run,
  written: (TableOutput | (RankedOutput & { cargo: Cargo })) & { rows: number },
): Promise<void> {
  const part = partOf(problem, shard as Shard, plan.pipeline?.keys ?? NONE, plan.units);
  const { size, sums } = await checksumsOf(path);
  await writeReceipt(path, { ...part, size, crc32: sums[0], ...written });
}

/** What `count` prints. As JSON, the counts of a shard carry their own receipt. */
export function countText(counts: Counts, json: boolean, receipt?: CountReceipt): string {
  if (!json) return `${counts.total}\n`;
  const fields = Object.entries(counts).map(([name, count]) => `"${name}":${count}`);
  return `{${[...fields, ...(receipt ? [`"shard":${seal(receipt)}`] : [])].join(',')}}\n`;
}

function readJson(path: string, mostBytes: number): Record<string, unknown> | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const text = stats.size <= mostBytes ? attempt(`read ${path}`, () => readFileSync(path, 'utf8')) : '';
  return Object(ifPossible(() => JSON.parse(text)));
}

export function readReceipt(output: string): Receipt {
  const own = readJson(output, MOST_COUNT_BYTES) ?? fail(`${output} is missing`, 'run that shard');
  const sealed = own.shard === undefined ? readJson(output + RECEIPT_SUFFIX, MOST_RECEIPT_BYTES) : Object(own.shard);
  if (!sealed)
    fail(
      `${output} is unfinished or not a shard, as it has no ${output}${RECEIPT_SUFFIX}`,
      'write each shard with `--shard I/N -o FILE`',
    );
  if (sealed.wavesieve === 'shard') checkVersion(sealed.version, `the receipt of ${output}`);
  if (sealed.wavesieve !== 'shard' || sealed.crc32 !== crc32(JSON.stringify(sealed.receipt ?? null)))
    fail(`the receipt of ${output} is damaged`, 'run that shard again');
  return sealed.receipt;
}
