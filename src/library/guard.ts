// What stands between a caller and the code that the command line shares: options are checked on the way in, and
// messages name the library's options on the way out.

import { adviseOnly, explainMemory, fail, OPTION, onceEach, WavesieveError } from '../errors.js';

type Type = readonly [words: string, fits: (value: unknown) => boolean];

const isScalar = (value: unknown) => ['number', 'string', 'bigint'].includes(typeof value);
const isList = (value: unknown) => Array.isArray(value) && value.length > 0 && value.every(isScalar);

const NUMBER: Type = ['a number or its text', isScalar];
const PAIR: Type = ['a number, a pair or their text', (value) => isScalar(value) || isList(value)];
const WORDS: Type = ['a string or an array of strings', (value) => typeof value === 'string' || isList(value)];
const TEXT: Type = ['a string', (value) => typeof value === 'string'];
const PATH: Type = ['a path as a string', (value) => typeof value === 'string'];
const FLAG: Type = ['true or false', (value) => typeof value === 'boolean' || value === 0 || value === 1];
const MODES: Type = ['an iterable of [m, n]', (value) => typeof value === 'object' && Symbol.iterator in Object(value)];
const CALLBACK: Type = ['a function', (value) => typeof value === 'function'];

const TYPES = new Map(
  Object.entries<Type>({
    size: PAIR,
    radius: NUMBER,
    innerRadius: NUMBER,
    modes: MODES,
    aspect: PAIR,
    dispersion: NUMBER,
    where: TEXT,
    let: [
      'an object of numbers and formulas',
      (value) =>
        typeof value === 'object' &&
        !(Symbol.iterator in Object(value)) &&
        Object.values(Object(value)).every(isScalar),
    ],
    zeroMode: FLAG,
    detuning: NUMBER,
    relativeDetuning: NUMBER,
    waves: NUMBER,
    noCollinear: FLAG,
    labelDetuning: FLAG,
    labelCoupling: FLAG,
    top: NUMBER,
    limits: NUMBER,
    ratio: NUMBER,
    kind: WORDS,
    shape: WORDS,
    memory: NUMBER,
    threads: NUMBER,
    method: TEXT,
    tempDir: PATH,
    maxDisk: NUMBER,
    store: PATH,
    checkpoint: NUMBER,
    shard: ["'I/N' or [I, N]", (value) => typeof value === 'string' || isList(value)],
    signal: ['an AbortSignal', (value) => typeof Object(value).throwIfAborted === 'function'],
    onProgress: CALLBACK,
    onWarning: CALLBACK,
    onFinding: CALLBACK,
    complete: FLAG,
    maxMissing: NUMBER,
    step: NUMBER,
    bin: NUMBER,
    from: MODES,
    fromRadius: NUMBER,
    fromInnerRadius: NUMBER,
  }),
);

const SHORT: Record<string, string> = { '-D': 'size', '-T': 'tempDir' };

function nameOf(flag: string): string {
  return SHORT[flag] ?? flag.replace(/^-+/, '').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
}

function reword(message: string, takesShard: boolean): string {
  const offers = (flag: string) => TYPES.has(nameOf(flag)) && (takesShard || flag !== '--shard');
  return adviseOnly(message, offers)
    .replace('-D N, --radius R or --modes FILE', '-D, --radius or --modes')
    .replace(/(--from[a-z-]*) (R|r|FILE)\b/g, '$1')
    .replace(OPTION, (text, flag) => (flag && TYPES.has(nameOf(flag)) ? `\`${nameOf(flag)}\`` : text));
}

/** The known name with the same letters, or nearly. */
function likeliest(name: string): string | undefined {
  const surplus = (a: string, b: string) =>
    [...b.toLowerCase()].reduce((rest, letter) => rest.replace(letter, ''), a.toLowerCase()).length;
  return [...TYPES.keys()].find((known) => surplus(name, known) + surplus(known, name) <= Math.min(2, name.length / 4));
}

/** A copy of the options. An unknown name is only warned of, as callers may keep their own fields beside ours. */
function checked<Options>(given: Options, takesShard: boolean): Options {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    fail('the options must be an object, such as { size: 50 }');
  const source = given as Record<string, unknown>;
  const options: Record<string, unknown> = {};
  for (const [name, [words, fits]] of TYPES) {
    const value = source[name] ?? undefined;
    if (value === undefined) continue;
    const found = Array.isArray(value) ? 'another array' : `of type ${typeof value}`;
    if (!fits(value)) fail(`\`${name}\` must be ${words}, but is ${found}`);
    options[name] = value;
  }
  const onWarning = options.onWarning as ((message: string) => void) | undefined;
  const warn = onWarning ?? ((message: string) => process.emitWarning(message, 'WavesieveWarning'));
  for (const name of Object.keys(source).filter((key) => !TYPES.has(key))) {
    const known = likeliest(name);
    warn(`there is no option \`${name}\`, so it is ignored${known ? `; did you mean \`${known}\`?` : ''}`);
  }
  return { ...options, onWarning: onceEach((message) => warn(reword(message, takesShard))) } as Options;
}

function reworded(caught: unknown, takesShard: boolean): unknown {
  const error = explainMemory(caught);
  if (error instanceof WavesieveError) error.message = reword(error.message, takesShard);
  return error;
}

export function guardNow<Options, T>(options: Options, work: (options: Options) => T): T {
  try {
    return work(checked(options, false));
  } catch (error) {
    throw reworded(error, false);
  }
}

export async function guard<Options, T>(
  options: Options,
  work: (options: Options) => Promise<T>,
  takesShard = false,
): Promise<T> {
  try {
    return await work(checked(options, takesShard));
  } catch (error) {
    throw reworded(error, takesShard);
  }
}

export async function* guardEach<Options, T>(
  options: Options,
  work: (options: Options) => AsyncIterable<T> | Promise<AsyncIterable<T>>,
  takesShard = false,
): AsyncGenerator<T> {
  try {
    yield* await work(checked(options, takesShard));
  } catch (error) {
    throw reworded(error, takesShard);
  }
}
