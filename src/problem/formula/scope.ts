// The names of --let, and the text that a problem keeps of a formula once they are substituted.

import { fail, type Warn } from '../../errors.js';
import type { Column } from '../../math/mode-form.js';
import { constantOf } from './evaluate.js';
import {
  call,
  columnOf,
  type Expression,
  FUNCTIONS,
  isOfRow,
  type Leaf,
  leavesOf,
  spell,
  substituted,
  VARIABLES,
  variablesOf,
} from './expression.js';
import { BUILT_IN_NAMES } from './names.js';
import { type Context, MOST_CHARACTERS, parseCondition, parseFormula } from './parse.js';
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

/** What a mode has besides its wave vector and its frequency. */
export interface ModeNames {
  readonly columns: readonly Column[];
  /** For a list of modes: those of its further columns that were read. */
  readonly further?: readonly string[];
}

/** A variable as the user would write it. */
function nameOf({ variable, place }: Leaf): string {
  return (columnOf(variable) ?? variable) + (place ?? '');
}

export class Scope {
  /** The formula that `omega` stands for in conditions. */
  frequency?: string;
  /** The places of a row. */
  waves = 0;
  /** What the wave vector of a box is a multiple of, unless that is 1. */
  private readonly step?: Expression;
  private readonly values = new Map<string, Expression>();
  private readonly unused = new Set<string>();

  constructor(
    lets: Lets = {},
    readonly warn?: Warn,
    step = '2/2',
    private readonly names: ModeNames = { columns: ['m', 'n'] },
  ) {
    if (step !== '2/2') this.step = parseFormula(step, { option: '--box' });
    for (const [name, value] of Object.entries(lets)) {
      const [token, end] = tokensOf(name);
      if (token.kind !== 'name' || token.text !== name || end.kind !== 'end')
        fail(`--let cannot define "${name}"`, 'use a name of letters, digits and _, as in h=0.4');
      this.values.set(name, this.read(parseFormula, String(value), `--let ${name}`, true).expression);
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
    return this.modeText(parseFormula, text, option);
  }

  /** A condition on modes. */
  condition(text: string, option: string): string {
    return this.modeText(parseCondition, text, option);
  }

  /** Whether a condition is on rows. */
  isOnRows(text: string, option: string): boolean {
    return leavesOf(this.read(parseCondition, text, option).expression).some(isOfRow);
  }

  rowCondition(text: string, option: string): string {
    return this.rowText(parseCondition, text, option);
  }

  /** A weight or a coupling. */
  rowFormula(text: string, option: string): string {
    return this.rowText(parseFormula, text, option);
  }

  /** The text of a named law's formula. Its k is the wave number, whatever --let has defined. */
  builtIn(formula: string): string {
    return spell(this.resolved(parseFormula(formula), '--dispersion'));
  }

  /** The same for its coupling, which has the names of this scope and may be of any length. */
  builtInOverRow(formula: string): string {
    return spell(this.resolved(this.read(parseFormula, formula, '--coupling', true).expression, '--coupling'));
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

  private read(parse: typeof parseFormula, typed: string, option: string, takesFlags = false) {
    const { columns, further } = this.names;
    let isSubstituted = this.step !== undefined;
    const lookUp = (name: string) => {
      const variable = further?.includes(name) ? (`${name}_` as const) : /^(omega|ω)$/i.test(name) && 'omega';
      const value: Expression | undefined = this.values.get(name) ?? (variable ? { variable } : undefined);
      this.unused.delete(name);
      isSubstituted ||= value !== undefined;
      return value;
    };
    const expression = parse(typed, {
      option,
      lookUp,
      warn: this.warn,
      columns,
      isListed: further !== undefined && option !== '--dispersion',
      takesFlags,
    });
    if (sizeOf(expression, 2 * MOST_CHARACTERS) > 2 * MOST_CHARACTERS) refuseLength(option);
    return { expression, isSubstituted };
  }

  private modeText(parse: typeof parseFormula, typed: string, option: string): string {
    const { expression, isSubstituted } = this.read(parse, typed, option);
    const stray = leavesOf(expression).find(isOfRow);
    if (stray)
      fail(
        `${option} is about one mode, but ${nameOf(stray)} belongs to a row`,
        stray.place !== undefined && `write ${nameOf({ variable: stray.variable })} without a place`,
        `if it is a constant, define it with --let ${nameOf(stray)}=VALUE`,
      );
    const column = option === '--dispersion' && variablesOf(expression).find(columnOf);
    if (column)
      fail(`--dispersion cannot use the column ${columnOf(column)}`, 'list the frequencies, with --dispersion table');
    const isKept = !isSubstituted && isPlain(normalForm(typed), expression);
    return isKept ? normalForm(typed) : this.writtenOut(parse, expression, { option });
  }

  private rowText(parse: typeof parseFormula, typed: string, option: string): string {
    const takesFlags = parse === parseFormula;
    const { expression } = this.read(parse, typed, option, takesFlags);
    for (const leaf of leavesOf(expression)) {
      const name = nameOf(leaf);
      if (!isOfRow(leaf))
        fail(
          `${option} "${typed}" is about a row, but ${name} has no place in it`,
          `give it one, as in ${name}1, also where it comes from a --let`,
          !takesFlags && 'give the condition on modes as a --where of its own',
        );
      if ((leaf.place ?? 0) > this.waves)
        fail(
          `${option} has ${name}, but a row of ${this.waves} waves has no place ${leaf.place}`,
          `use the places 1 to ${this.waves}`,
          'change --waves',
        );
    }
    return this.writtenOut(parse, expression, { option, takesFlags });
  }

  private writtenOut(parse: typeof parseFormula, expression: Expression, context: Context): string {
    const { option } = context;
    const text = spell(this.resolved(expression, option));
    // With a law for each branch, omega may be far longer.
    if (text.length > MOST_CHARACTERS && !text.includes(';')) refuseLength(option);
    // This holds the written-out text to the limit on parentheses.
    parse(text, context);
    return text;
  }

  /** With the `omega` of a mode written out, and the wave vector in the units of the box. */
  private resolved(expression: Expression, option: string): Expression {
    return substituted(expression, (leaf) => {
      if (leaf.variable === 'omega' && !leaf.place)
        return parseFormula(this.frequency ?? fail(`${option} cannot use omega`, 'use it in conditions only'));
      return this.step && /^k[xyz]?$/.test(leaf.variable) ? call('*', this.step, leaf) : leaf;
    });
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
