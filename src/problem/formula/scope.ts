// The names of --let, and the text that a problem keeps of a formula once they are substituted.

import { fail, type Warn } from '../../errors.js';
import { type Expression, FUNCTIONS, spell, VARIABLES } from './expression.js';
import { MOST_CHARACTERS, parseCondition, parseFormula } from './parse.js';
import { tokensOf } from './tokens.js';

/** Each value is a formula in the mode's names and in the names before it. */
export type Lets = Readonly<Record<string, number | string>>;

/** The words of format version 2. A text with no others is kept as it was typed, so its files keep their bytes. */
const PLAIN_WORDS = new Set([...Object.keys(FUNCTIONS), ...VARIABLES, 'pi', 'e', 'ln', 'pow', 'and', 'or', 'not']);

function normalForm(text: string): string {
  return text
    .toLowerCase()
    .replaceAll('−', '-')
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/(?<!\w) | (?!\w)/g, '');
}

function isPlain(text: string, expression: Expression): boolean {
  const tokens = tokensOf(text);
  const hasBars = /\|/.test(text) && spell(expression).split('abs(').length !== text.split('abs(').length;
  return (
    !hasBars &&
    !/[^\w .,()+\-*/^%<>=!&|·×]|(?<!\d)\.(?!\d)|\/=|\d\.[ao]/.test(text) &&
    tokens.every(({ kind, text, typed }) =>
      kind === 'name' ? PLAIN_WORDS.has(typed) : kind !== 'number' || text === typed,
    )
  );
}

export class Scope {
  private readonly values = new Map<string, Expression>();
  private readonly unused = new Set<string>();

  constructor(
    lets: Lets = {},
    private readonly warn?: Warn,
  ) {
    for (const [name, value] of Object.entries(lets)) {
      const [token, end] = tokensOf(name);
      if (token.kind !== 'name' || token.text !== name || end.kind !== 'end')
        fail(`--let cannot define "${name}"`, 'use a name of letters, digits and _, as in h=0.4');
      const option = `--let ${name}`;
      this.values.set(name, this.read(parseFormula, String(value), option).expression);
      this.unused.add(name);
    }
  }

  formula(text: string, option: string): string {
    return this.read(parseFormula, text, option).text;
  }

  condition(text: string, option: string): string {
    return this.read(parseCondition, text, option).text;
  }

  /** A name that nothing uses is most likely misspelt. */
  warnOfUnused(): void {
    for (const name of this.unused)
      this.warn?.(
        `no formula or condition uses ${name}, so its --let changes nothing`,
        'check its spelling and its case',
      );
  }

  private read(parse: typeof parseFormula, typed: string, option: string): { expression: Expression; text: string } {
    let isSubstituted = false;
    const lookUp = (name: string) => {
      this.unused.delete(name);
      isSubstituted ||= this.values.has(name);
      return this.values.get(name);
    };
    const expression = parse(typed, { option, lookUp, warn: this.warn });
    const refuse = () =>
      fail(`${option} is past the limit of ${MOST_CHARACTERS} characters once its names are written out`, 'shorten it');
    if (sizeOf(expression, 2 * MOST_CHARACTERS) > 2 * MOST_CHARACTERS) refuse();
    if (!isSubstituted && isPlain(normalForm(typed), expression)) return { expression, text: normalForm(typed) };
    const text = spell(expression);
    if (text.length > MOST_CHARACTERS) refuse();
    // This holds the written-out text to the limit on parentheses.
    parse(text, { option });
    return { expression, text };
  }
}

/** The nodes of a tree. Its branches may be shared and so be very many, which is why the count stops past `most`. */
function sizeOf(expression: Expression, most: number): number {
  let size = 1;
  for (const operand of 'operands' in expression ? expression.operands : [])
    if (size <= most) size += sizeOf(operand, most - size);
  return size;
}
