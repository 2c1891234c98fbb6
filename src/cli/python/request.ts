// From a call in Python to the words of a command, and to the form in which its answer comes back.

import { join } from 'node:path';
import { expand } from '../../disk/patterns.js';
import { fail } from '../../errors.js';
import { npyFieldsOf } from '../../formats/rows/encoding.js';
import type { NpyField } from '../../formats/rows/npy.js';
import { type DeclaredOption, isSwitch } from '../../library/options.js';
import { fromRecord } from '../../problem/record.js';
import { gatherPieces } from '../../run/shards/pieces.js';
import { flaggedOptionsOf, typeOf } from './keywords.js';
import { keywordOf } from './wording.js';

/** A number comes as its text, which keeps it exact. */
type Value = boolean | string | readonly string[] | Readonly<Record<string, string>>;

export interface Request {
  /** Such as `stats sum`. */
  readonly command: string;
  /** Paths, or a mode as M,N. */
  readonly operands: readonly string[];
  /** By keyword. The package has checked that the command has them, and has written its tables to files. */
  readonly options: Readonly<Record<string, Value>>;
}

export interface Answer {
  /** How to load it. A `file` is the user's own, and stays where it is. */
  readonly form: 'json' | 'text' | 'npy' | 'csv' | 'tsv' | 'file';
  readonly path: string;
  /** For rows whose file does not give the names and the types of its columns. */
  readonly fields?: readonly NpyField[];
}

/** These say how a file is written, so an answer that goes back to Python has no use for them. */
const FOR_FILES = ['format', 'json', 'no_json', 'no_header', 'named'];

function wordsOfOption(option: DeclaredOption, value: Value): string[] {
  const flag = /--[\w-]+/.exec(option.flag)?.[0];
  const refuse = (): never => fail(`\`${keywordOf(option)}\` has a value of the wrong type`, `give ${typeOf(option)}`);
  if (isSwitch(option))
    return value === true || value === '1' ? [`${flag}`] : value === false || value === '0' ? [] : refuse();
  const fits =
    option.type?.fits(value) || typeof value === 'string' || (Array.isArray(value) && (option.joiner || !option.type));
  if (!fits) refuse();
  if (typeof value !== 'object') return [`${flag}=${value}`];
  if (!Array.isArray(value)) return Object.entries(value).map(([name, text]) => `${flag}=${name}=${text}`);
  return (option.gather ? value : [value.join(option.joiner)]).map((text) => `${flag}=${text}`);
}

/** A merge gives what its shards hold, and copies rows in the format that they have. */
function formOfShards(patterns: readonly string[]): Omit<Answer, 'path'> {
  const [{ receipt }] = gatherPieces(patterns.flatMap(expand));
  if (!('style' in receipt)) return { form: 'counts' in receipt ? 'json' : 'npy' };
  const { style, problem } = receipt;
  if (style.format !== 'npy' && !(style.header && (style.format === 'csv' || style.format === 'tsv')))
    fail('only rows in npy, or in csv or tsv with a header, come back as an array', 'name a file for these with -o');
  return { form: style.format, fields: npyFieldsOf(style, fromRecord(problem)) };
}

function formOf({ command, operands }: Request, words: readonly string[]): Omit<Answer, 'path'> {
  if (command === 'merge') return formOfShards(operands);
  if (command === 'count' || command === 'verify' || words.includes('--count')) return { form: 'json' };
  return { form: command.startsWith('plot') || words.some((word) => word.startsWith('--graph=')) ? 'text' : 'npy' };
}

/** The standard streams of the process are its line to Python, and not those of the user. */
function refuseStreams({ operands, options }: Request): void {
  const paths = [...operands, options.modes, options.from_, options.at, options.output];
  const stream = paths.find((path) => /^(-|\/dev\/(std\w+|fd\/\d+))$/.test(String(path)));
  if (stream) fail(`${stream} is a stream of the shell, which a call from Python lacks`, 'name a file');
}

/** `printed` is the file that gets the standard output of the command. An array goes to a file of its own in `folder`. */
export function translate(request: Request, folder: string, printed: string): { words: string[]; answer: Answer } {
  const { command, operands, options } = request;
  refuseStreams(request);
  const given = flaggedOptionsOf(command).flatMap((option) => {
    const value = options[keywordOf(option)];
    return value === undefined ? [] : wordsOfOption(option, value);
  });
  const wordsWith = (...added: string[]) => [...command.split(' '), ...given, ...added, '--', ...operands];
  if (given.includes('--dry-run')) {
    // The estimate is of the array that the call would give.
    const isArray =
      options.output === undefined && options.format === undefined && formOf(request, given).form === 'npy';
    const sizing = isArray ? [`--output=${join(folder, 'result.npy')}`] : [];
    return { words: wordsWith('--json', ...sizing), answer: { form: 'json', path: printed } };
  }
  if (options.output !== undefined)
    return { words: wordsWith(), answer: { form: 'file', path: String(options.output) } };
  const stray = FOR_FILES.find((keyword) => options[keyword]);
  if (stray) fail(`\`${stray}\` says how a file is written`, 'name the file with -o', 'leave it out');
  const { form, fields } = formOf(request, given);
  if (form === 'json' || form === 'text')
    return { words: form === 'json' ? wordsWith('--json') : wordsWith(), answer: { form, path: printed } };
  const path = join(folder, `result.${form}`);
  return { words: wordsWith(`--output=${path}`, ...(fields ? [] : ['--named'])), answer: { form, path, fields } };
}
