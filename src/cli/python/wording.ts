// Messages name options as the command line spells them. Here they get the spelling of Python's keywords.

import { OPTION } from '../../errors.js';
import { FORMATS } from '../../formats/rows/style.js';
import { type DeclaredOption, hasFlag, isSwitch, OPTIONS } from '../../library/options.js';
import { KINDS, SHAPES } from '../../math/row.js';
import { NAMED_LAWS } from '../../problem/laws/named-laws.js';

export function keywordOf({ name }: DeclaredOption): string {
  return name === 'from' ? 'from_' : name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** An option, and the quotation or the word after it. That word ends before the punctuation of the sentence. */
const WITH_NEXT_WORD = new RegExp(
  `(?:${OPTION.source})(?:(?<![\`"]) ("[^"]*"|[^\\s"\`;-]\\S*?|-\\d\\S*?)(?=[,;:.]?(?:\\s|$)))?`,
  'g',
);

const NAMES = [...Object.keys(NAMED_LAWS), ...KINDS, ...SHAPES, ...FORMATS, 'angle', 'direct', 'spill'];

/** Whether the word after an option is its value, and not the rest of the sentence. */
function isValue(word: string): boolean {
  return /[\d"=^]|^[A-Z][A-Zx/]*$|^[xyz]+$/.test(word) || NAMES.includes(word);
}

function literalOf(text: string): string {
  return /^(".*"|-?\d[\d.]*(e[+-]?\d+)?|[A-Z]+)$/.test(text) && !text.includes('..') ? text : `"${text}"`;
}

function argumentOf(option: DeclaredOption, value: string): string {
  const parts = value.startsWith('"') ? [value] : value.split(option.name === 'let' ? '=' : (option.joiner ?? ' '));
  if (parts.length === 1) return literalOf(value);
  if (option.name === 'let') return `{"${parts[0]}": ${literalOf(parts.slice(1).join('='))}}`;
  return `(${parts.map(literalOf).join(', ')})`;
}

/** `--grid 9x1 --umklapp` becomes `grid=(9, 1), umklapp=True`, and a command that is no stage becomes its function. */
export function inPython(message: string): string {
  // Commander quotes an option with its placeholder.
  const plain = message.replace(/option '(?:-\w, )?(--[\w-]+)[^']*'/g, '$1');
  return plain.replace(WITH_NEXT_WORD, (text, flag: string | undefined, next: string | undefined, at: number) => {
    if (text.startsWith('`--')) return inPython(text.slice(1, -1));
    const option = flag && OPTIONS.find((each) => hasFlag(each, flag));
    if (!option) return text.replace(/^`wavesieve (?!classes|decompose|deficiency|spill)(\w+)`$/, '`wavesieve.$1`');
    const [keyword, rest] = [keywordOf(option), next ? ` ${next}` : ''];
    const comma = /^ --?[a-zD]/.test(plain.slice(at + text.length)) ? ',' : '';
    if (isSwitch(option)) return `${keyword}=True${rest || comma}`;
    return next && isValue(next) ? `${keyword}=${argumentOf(option, next)}${comma}` : `\`${keyword}\`${rest}`;
  });
}
