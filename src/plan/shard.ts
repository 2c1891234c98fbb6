import { MAX_SHARDS } from '../config.js';
import { fail } from '../errors.js';
import type { Fold } from '../math/modes.js';
import { Layout } from '../pipeline/layout.js';
import type { Range } from '../problem/domain/domain.js';
import type { Problem } from '../problem/problem.js';
import { parseInteger } from '../problem/quantities.js';
import { surveyQuartets } from './survey.js';

export interface Shard {
  readonly index: number;
  readonly count: number;
}

export function parseShardCount(given: number | string, name: string): number {
  const count = parseInteger(given, name, 1);
  return count <= MAX_SHARDS ? count : fail(`${name} must be at most ${MAX_SHARDS}, but is ${count}`);
}

export function parseShard(given: string | readonly number[]): Shard {
  const parts = typeof given === 'string' ? given.split('/') : given;
  if (parts.length !== 2) fail(`--shard must be I/N, such as 0/16, but is "${given}"`);
  const index = parseInteger(parts[0], 'the I of --shard I/N', 0);
  const count = parseShardCount(parts[1], 'the N of --shard I/N');
  if (index >= count) fail(`--shard ${index}/${count} does not exist`, `I runs from 0 to ${count - 1}`);
  return { index, count };
}

/** A range of points with an even share of the rows. It depends on the domain and the number of shards alone. */
export function keysOfShard(problem: Problem, shard?: Shard, fold?: Fold): Range {
  if (!shard) return new Layout(problem, fold).keys;
  const { index, count } = shard;
  const edges = surveyQuartets(problem, Math.min(50_000, 2000 + 100 * count)).split(count);
  return { from: edges[index], to: edges[index + 1] };
}

export function unitsOfShard(units: number, { index, count }: Shard = { index: 0, count: 1 }): Range {
  return { from: Math.floor((index * units) / count), to: Math.floor(((index + 1) * units) / count) };
}
