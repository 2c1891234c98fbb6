// The names of --let, and the text that a problem keeps of a formula once they are substituted.

import { fail, type Warn } from '../../errors.js';
import type { Column } from '../../math/mode-form.js';
import { constantOf } from './evaluate.js';
import { call, type Expression, FUNCTIONS, spell, VARIABLES, variablesOf } from './expression.js';
import { BUILT_IN_NAMES } from './names.js';
import { MOST_CHARACTERS, parseCondition, parseFormula } from './parse.js';
import { tokensOf } from './tokens.js';

/** Each value is a formula in the mode's names and in the names before it. */
export type Lets = Readonly<Record<string, number | string>>;

/** The words of format version 2. A text with no others is kept as it was typed, so its files keep their bytes. */
const PLAIN_WORDS = new Set([...FUNCTIONS, ...VARIABLES, 'pi', 'e', 'ln', 'pow', 'and', 'or', 'not']);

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

/** Stands for `omega` until the dispersion is known. */
const OMEGA: Expression = { number: 'omega' };

export class Scope {
  /** The formula that `omega` stands for in conditions. */
  frequency?: string;
  /** What the wave vector of a box is a multiple of, unless that is 1. */
  private readonly step?: Expression;
  private readonly values = new Map<string, Expression>();
  private readonly unused = new Set<string>();

  constructor(
    lets: Lets = {},
    readonly warn?: Warn,
    step = '2/2',
    private readonly columns: readonly Column[] = ['m', 'n'],
  ) {
    if (step !== '2/2') this.step = parseFormula(step, { option: '--box' });
    for (const [name, value] of Object.entries(lets)) {
      const [token, end] = tokensOf(name);
      if (token.kind !== 'name' || token.text !== name || end.kind !== 'end')
        fail(`--let cannot define "${name}"`, 'use a name of letters, digits and _, as in h=0.4');
      this.values.set(name, this.read(parseFormula, String(value), `--let ${name}`).expression);
      this.unused.add(name);
    }
  }

  get hasUnits(): boolean {
    return this.step !== undefined;
  }

  /** Whether the box has plain numbers for sides. Multiples of π are those of a problem without dimensions. */
  get hasLengths(): boolean {
    return this.step !== undefined && spell(this.step).includes('pi');
  }

  /** Whether a name has a value, by --let or by itself. */
  knows(name: string): boolean {
    return this.values.has(name) || BUILT_IN_NAMES.has(name.toLowerCase());
  }

  formula(text: string, option: string): string {
    return this.textOf(parseFormula, text, option);
  }

  condition(text: string, option: string): string {
    return this.textOf(parseCondition, text, option);
  }

  /** The text of a named law's formula. Its k is the wave number, whatever --let has defined. */
  builtIn(formula: string): string {
    return spell(this.resolved(parseFormula(formula), '--dispersion'));
  }

  /** A parameter of a named law, if --let gives it: its formula in parentheses, and its value. */
  parameter(name: string): { text: string; value: number } | undefined {
    const expression = this.values.get(name);
    if (!expression) return undefined;
    this.unused.delete(name);
    const text = spell(this.resolved(expression, `--let ${name}`));
    const value = variablesOf(expression).length > 0 ? Number.NaN : constantOf(expression);
    return Number.isFinite(value) ? { text: `(${text})`, value } : fail(`--let ${name} must be a finite constant here`);
  }

  /** A name that nothing uses is most likely misspelt. */
  warnOfUnused(): void {
    for (const name of this.unused)
      this.warn?.(
        `no formula or condition uses ${name}, so its --let changes nothing`,
        'check its spelling and its case',
      );
  }

  private read(parse: typeof parseFormula, typed: string, option: string) {
    let isSubstituted = this.step !== undefined;
    const lookUp = (name: string) => {
      const value = this.values.get(name) ?? (/^(omega|ω)$/i.test(name) ? OMEGA : undefined);
      this.unused.delete(name);
      isSubstituted ||= value !== undefined;
      return value;
    };
    const expression = parse(typed, { option, lookUp, warn: this.warn, columns: this.columns });
    if (sizeOf(expression, 2 * MOST_CHARACTERS) > 2 * MOST_CHARACTERS) refuseLength(option);
    return { expression, isSubstituted };
  }

  private textOf(parse: typeof parseFormula, typed: string, option: string): string {
    const { expression, isSubstituted } = this.read(parse, typed, option);
    if (!isSubstituted && isPlain(normalForm(typed), expression)) return normalForm(typed);
    const text = spell(this.resolved(expression, option));
    // With a law for each branch, omega may be far longer.
    if (text.length > MOST_CHARACTERS && !text.includes(';')) refuseLength(option);
    // This holds the written-out text to the limit on parentheses.
    parse(text, { option });
    return text;
  }

  /** With `omega` written out, and the wave vector in the units of the box. */
  private resolved(expression: Expression, option: string): Expression {
    if (expression === OMEGA)
      return parseFormula(this.frequency ?? fail(`${option} cannot use omega`, 'use it in conditions only'));
    if ('operands' in expression)
      return call(expression.operator, ...expression.operands.map((operand) => this.resolved(operand, option)));
    const hasUnit = 'variable' in expression && expression.variable.startsWith('k');
    return hasUnit && this.step ? call('*', this.step, expression) : expression;
  }
}

function refuseLength(option: string): never {
  fail(`${option} is past the limit of ${MOST_CHARACTERS} characters once its names are written out`, 'shorten it');
}

/** The nodes of a tree. Its branches may be shared and so be very many, which is why the count stops past `most`. */
function sizeOf(expression: Expression, most: number): number {
  let size = 1;
  for (const operand of 'operands' in expression ? expression.operands : [])
    if (size <= most) size += sizeOf(operand, most - size);
  return size;
}
