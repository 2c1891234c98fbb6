// What stands between a caller and the code that the command line shares: options are checked on the way in, and
// messages name the library's options on the way out.

import { type Advice, adviceOf, explainMemory, fail, OPTION, onceEach, WavesieveError, wordAdvice } from '../errors.js';
import { withGatheredModes } from '../problem/listed/gather.js';
import { nearestName } from '../spelling.js';
import { type DeclaredOption, hasFlag, OPTIONS, optionsOf } from './options.js';

const TYPED = OPTIONS.filter(({ type }) => type);

/** One command may be several calls. These take the options of their command, but for some. */
const PARTIAL_CALLS: Partial<Record<string, readonly [command: string, ...without: string[]]>> = {
  cascade: ['cascade', 'top', 'distinct'],
  cascadeModes: ['cascade', 'top', 'distinct', 'onGeneration'],
  cascadeEscape: ['cascade', 'onGeneration'],
  clusters: ['clusters', 'physical'],
  clusterModes: ['clusters'],
  invariants: ['invariants', 'physical'],
  invariantBasis: ['invariants'],
};

function optionsOfCall(call: string): DeclaredOption[] {
  const [command, ...without] = PARTIAL_CALLS[call] ?? [call];
  return optionsOf(command).filter(({ name }) => !without.includes(name));
}

function reword(advice: Advice, command: string): string {
  const offers = (flag: string) => optionsOfCall(command).some((option) => option.type && hasFlag(option, flag));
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
function checked<Options>(given: Options, command: string): Options {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    fail('the options must be an object, such as { size: 50 }');
  const source = given as Record<string, unknown>;
  const options: Record<string, unknown> = {};
  for (const { name, type } of optionsOfCall(command)) {
    const value = source[name] ?? undefined;
    if (!type || value === undefined) continue;
    const found = Array.isArray(value) ? 'another array' : `of type ${typeof value}`;
    if (!type[1](value)) fail(`\`${name}\` must be ${type[0]}, but is ${found}`);
    options[name] = value;
  }
  // The statistic of a shard would look like that of the whole.
  const isStatistic = optionsOfCall(command).some(({ name }) => name === 'dryRun') && command !== 'paper';
  if (isStatistic && (source.shard ?? undefined) !== options.shard)
    fail('only count and solve take a shard', 'leave it out');
  const onWarning = options.onWarning as ((message: string) => void) | undefined;
  const warn = onWarning ?? ((message: string) => process.emitWarning(message, 'WavesieveWarning'));
  for (const [name, value] of Object.entries(source))
    if (!(name in options) && (value ?? undefined) !== undefined) warn(excuseFor(name));
  // An iterable may last for one reading only.
  return withGatheredModes({
    ...options,
    onWarning: onceEach((...advice) => warn(reword(advice, command))),
  }) as Options;
}

function reworded(caught: unknown, command: string): unknown {
  const error = explainMemory(caught);
  if (error instanceof WavesieveError) error.message = reword(adviceOf(error), command);
  return error;
}

/** `command` is the one whose options the call takes, or the name of a partial call. */
export function guardNow<Options, T>(command: string, options: Options, work: (options: Options) => T): T {
  try {
    return work(checked(options, command));
  } catch (error) {
    throw reworded(error, command);
  }
}

export async function guard<Options, T>(
  command: string,
  options: Options,
  work: (options: Options) => Promise<T>,
): Promise<T> {
  try {
    return await work(checked(options, command));
  } catch (error) {
    throw reworded(error, command);
  }
}

export async function* guardEach<Options, T>(
  command: string,
  options: Options,
  work: (options: Options) => AsyncIterable<T> | Promise<AsyncIterable<T>>,
): AsyncGenerator<T> {
  try {
    yield* await work(checked(options, command));
  } catch (error) {
    throw reworded(error, command);
  }
}
