// What stands between a caller and the code that the command line shares: options are checked on the way in, and
// messages name the library's options on the way out.

import { type Advice, adviceOf, explainMemory, fail, OPTION, onceEach, WavesieveError, wordAdvice } from '../errors.js';
import type { RowTable } from '../formats/tables/row-table.js';
import { withGatheredModes } from '../problem/listed/gather.js';
import { nearestName } from '../spelling.js';
import { optionsOfCall } from './calls.js';
import { readLists, type WithPaths } from './lists.js';
import { hasFlag, OPTIONS } from './options.js';
import { type QuartetSource, withRows } from './sources.js';
import type { CheckedOptions } from './types.js';

const TYPED = OPTIONS.filter(({ type }) => type);

function reword(advice: Advice, call: string): string {
  const offers = (flag: string) => optionsOfCall(call).some((option) => option.type && hasFlag(option, flag));
  return wordAdvice(advice, offers).replace(OPTION, (text, flag) => {
    const option = flag && TYPED.find((each) => hasFlag(each, flag));
    return option ? `\`${option.name}\`` : text;
  });
}

/** Why a name is ignored. It may be a slip for a known name with the same letters, or nearly. */
function excuseFor(name: string): string {
  if (TYPED.some((option) => option.name === name)) return `this call takes no \`${name}\`, so it is ignored`;
  const known = nearestName(
    name,
    TYPED.map((option) => option.name),
  );
  return `there is no option \`${name}\`, so it is ignored${known ? `; did you mean \`${known}\`?` : ''}`;
}

/** A copy of the options. Any other name is only warned of, as callers may keep their own fields beside ours. */
function checked(given: unknown, call: string): WithPaths<CheckedOptions> {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    fail('the options must be an object, such as { size: 50 }');
  const source = given as Record<string, unknown>;
  const options: Record<string, unknown> = {};
  for (const { name, type } of optionsOfCall(call)) {
    const value = source[name] ?? undefined;
    if (!type || value === undefined) continue;
    const found = Array.isArray(value) ? 'another array' : `of type ${typeof value}`;
    if (!type.fits(value)) fail(`\`${name}\` must be ${type.words}, but is ${found}`);
    options[name] = value;
  }
  // The statistic of a shard would look like that of the whole.
  const isStatistic = optionsOfCall(call).some(({ name }) => name === 'dryRun') && call !== 'paper';
  if (isStatistic && (source.shard ?? undefined) !== options.shard)
    fail(
      'only count and solve take a shard, and the studies multiplicity, sums, detunings and closest',
      'leave it out',
    );
  const onWarning = options.onWarning as ((message: string) => void) | undefined;
  const warn = onWarning ?? ((message: string) => process.emitWarning(message, 'WavesieveWarning'));
  for (const [name, value] of Object.entries(source))
    if (!(name in options) && (value ?? undefined) !== undefined) warn(excuseFor(name));
  options.onWarning = onceEach((...advice) => warn(reword(advice, call)));
  // An iterable may last for one reading only.
  return typeof options.modes === 'string' ? options : withGatheredModes(options);
}

function reworded(caught: unknown, call: string): unknown {
  const error = explainMemory(caught);
  if (error instanceof WavesieveError) error.message = reword(adviceOf(error), call);
  return error;
}

/** For a call that returns at once, and so cannot have read its files. */
export function guardNow<T>(call: string, options: unknown, work: (options: WithPaths<CheckedOptions>) => T): T {
  try {
    return work(checked(options, call));
  } catch (error) {
    throw reworded(error, call);
  }
}

async function rewording<T>(call: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw reworded(error, call);
  }
}

export function guard<T>(call: string, options: unknown, work: (options: CheckedOptions) => Promise<T>): Promise<T> {
  return rewording(call, async () => work(await readLists(checked(options, call))));
}

/** For a call that reads rows, whose header may say that the listed modes are in space. */
export function guardRows<T>(
  call: string,
  source: QuartetSource,
  options: unknown,
  work: (table: RowTable, options: CheckedOptions) => Promise<T>,
): Promise<T> {
  return rewording(call, () => {
    const given = checked(options, call);
    return withRows(source, async (table) => work(table, await readLists({ ...given, rowsHaveP: table.hasP })));
  });
}

export async function* guardEach<T>(
  call: string,
  options: unknown,
  work: (options: CheckedOptions) => AsyncIterable<T> | Promise<AsyncIterable<T>>,
): AsyncGenerator<T> {
  try {
    yield* await work(await readLists(checked(options, call)));
  } catch (error) {
    throw reworded(error, call);
  }
}
