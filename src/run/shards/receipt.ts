// A shard's output is plain rows or a plain number, so a receipt beside it says what it is and that it is whole.

import { readFileSync, statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { writeText } from '../../disk/output.js';
import { isSpecial } from '../../disk/output-path.js';
import type { Written } from '../../disk/store.js';
import { attempt, fail } from '../../errors.js';
import type { RowStyle } from '../../formats/rows/style.js';
import type { Kind } from '../../math/row.js';
import { keysOfShard, type Shard } from '../../plan/shard.js';
import type { Range } from '../../problem/domain/domain.js';
import { type Counts, hasClassKinds } from '../../problem/problem.js';
import { checkVersion, type ProblemRecord, recordOf, versionOf } from '../../problem/record.js';
import type { Run } from '../run.js';

export const RECEIPT_SUFFIX = '.receipt';
/** A problem may have a thousand laws, and a condition that repeats them. */
const MOST_RECEIPT_BYTES = 2 ** 18;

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

export type Receipt = CountReceipt | RowReceipt;

function partOf({ shard, problem, plan }: Run): Part {
  const [units = { from: 0, to: 0 }, ...laterUnits] = plan.units;
  return {
    ...(shard as Shard),
    problem: recordOf(problem),
    keys: plan.pipeline?.keys ?? (hasClassKinds(problem) ? keysOfShard(problem, shard) : { from: 0, to: 0 }),
    units,
    ...(laterUnits.length > 0 && { laterUnits }),
  };
}

export function countReceipt(run: Run, counts: Counts, json: boolean): CountReceipt {
  return {
    ...partOf(run),
    counts: Object.fromEntries(run.problem.kinds.map((kind) => [kind, String(counts[kind])])),
    json,
  };
}

export function rowReceipt(run: Run, style: RowStyle, { rows, bytes, crc32 }: Written): RowReceipt {
  return { ...partOf(run), style, rows, bytes, crc32 };
}

function seal(receipt: Receipt): string {
  return JSON.stringify({
    wavesieve: 'shard',
    version: versionOf(receipt.problem),
    crc32: crc32(JSON.stringify(receipt)),
    receipt,
  });
}

/** A name that leaves no room for its receipt should fail before the work, not after it. */
export function checkReceiptName(output: string): void {
  isSpecial(output + RECEIPT_SUFFIX);
}

export function writeReceipt(output: string, receipt: Receipt): Promise<void> {
  return writeText(output + RECEIPT_SUFFIX, `${seal(receipt)}\n`);
}

/** What `count` prints. As JSON, the counts of a shard carry their own receipt. */
export function countText(counts: Counts, json: boolean, receipt?: CountReceipt): string {
  if (!json) return `${counts.total}\n`;
  const fields = Object.entries(counts).map(([name, count]) => `"${name}":${count}`);
  return `{${[...fields, ...(receipt ? [`"shard":${seal(receipt)}`] : [])].join(',')}}\n`;
}

function readSmallJson(path: string): Record<string, unknown> | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const text = stats.size <= MOST_RECEIPT_BYTES ? attempt(`read ${path}`, () => readFileSync(path, 'utf8')) : '';
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

export function readReceipt(output: string): Receipt {
  const own = readSmallJson(output) ?? fail(`${output} is missing`, 'run that shard');
  const sealed = own.shard === undefined ? readSmallJson(output + RECEIPT_SUFFIX) : Object(own.shard);
  if (!sealed) {
    fail(
      `${output} is unfinished or not a shard, as it has no ${output}${RECEIPT_SUFFIX}`,
      'write each shard with `--shard I/N -o FILE`',
    );
  }
  if (sealed.wavesieve === 'shard') checkVersion(sealed.version, `the receipt of ${output}`);
  if (sealed.wavesieve !== 'shard' || sealed.crc32 !== crc32(JSON.stringify(sealed.receipt ?? null))) {
    fail(`the receipt of ${output} is damaged`, 'run that shard again');
  }
  return sealed.receipt;
}
