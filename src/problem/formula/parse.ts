// From the tokens of a formula or a condition to its tree. Operators bind as in Python.

import { fail, type Warn } from '../../errors.js';
import { gcd } from '../../math/integers.js';
import type { Column } from '../../math/mode-form.js';
import {
  atPlace,
  BINDING,
  call,
  type Expression,
  isComparison,
  isCondition,
  isOfRow,
  leavesOf,
  type Operator,
} from './expression.js';
import { BUILT_IN_NAMES, columnNeededBy, FUNCTION_NAMES, functionNamed, splitPlace } from './names.js';
import { type Token, tokensOf } from './tokens.js';

export const MOST_CHARACTERS = 1000;
/** Of the laws of all branches together, as a problem keeps them. */
export const MOST_KEPT_CHARACTERS = 100 * MOST_CHARACTERS;
const MOST_NESTING = 32;
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const [COMPARING, NEGATING] = [BINDING['<'] as number, BINDING.negate as number];

/** What a text is read against. */
export interface Context {
  /** The option that a message should name. */
  readonly option: string;
  /** The value of a name that the user has defined. */
  lookUp?(name: string): Expression | undefined;
  readonly warn?: Warn;
  /** For a user's text, the columns that a mode has. A text that a problem keeps may have any, and `cases` too. */
  readonly columns?: readonly Column[];
  /** Whether the modes come from a list, which might have further columns. */
  readonly isListed?: boolean;
  /** Whether a condition may stand for the number 1 or 0. */
  readonly takesFlags?: boolean;
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  /** Whether the innermost thing open is an absolute value, so that the next | closes it and does not mean "or". */
  private isInBars = false;

  constructor(
    private readonly text: string,
    private readonly context: Context,
  ) {
    const most = context.columns ? MOST_CHARACTERS : MOST_KEPT_CHARACTERS;
    if (text.length > most) fail(`${context.option} is past the limit of ${most} characters`, 'shorten it');
    this.tokens = tokensOf(text);
  }

  parse(wantsCondition: boolean): Expression {
    this.checkTokens(wantsCondition);
    const expression = this.expression(0);
    if (this.next.kind !== 'end') this.refuseNext();
    return this.typed(expression, wantsCondition);
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(symbol: string): boolean {
    if (this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  private refuse(mistake: string, token?: Token): never {
    const { text, context } = this;
    if (!token) fail(`${context.option} "${text}": ${mistake}`);
    const { at } = token;
    const shown = `${text.slice(Math.max(0, at - 40), at)}▸${text.slice(at, at + 40)}`.replace(/\s/g, ' ');
    fail(`${context.option} has a mistake at character ${at + 1} of "${shown}": ${mistake}`);
  }

  private refuseNext(): never {
    const { next } = this;
    if (next.text === ',') this.refuse('this comma separates no values of a function; write decimals as 0.5', next);
    this.refuse('an operator such as * is missing', next);
  }

  private checkTokens(wantsCondition: boolean): void {
    if (!wantsCondition && /^\s*(lambda\b|@\(|[\p{L}_][\p{L}\d_]*([([][^)\]]*[)\]]|\^2|²)?\s*:?=[^=])/u.test(this.text))
      this.refuse('this defines a function; give only the value of ω, as in sqrt(k)');
    const open: Token[] = [];
    for (const token of this.tokens) {
      const { kind, text } = token;
      if (kind === 'stray' && (text !== ';' || this.context.columns))
        this.refuse('this character has no meaning here', token);
      if (kind !== 'symbol') continue;
      if (')]}'.includes(text) && CLOSERS[open.pop()?.text ?? ''] !== text)
        this.refuse(`this ${text} closes nothing`, token);
      if (CLOSERS[text] && open.push(token) > MOST_NESTING)
        this.refuse(`this passes the limit of ${MOST_NESTING} nested parentheses`, token);
    }
    const unclosed = open.at(-1);
    if (unclosed) this.refuse(`this ${unclosed.text} is never closed`, unclosed);
  }

  private typed(expression: Expression, wantsCondition: boolean): Expression {
    if (isCondition(expression) === wantsCondition) return expression;
    if (!wantsCondition && this.context.takesFlags) return call('flag', expression);
    if ('operator' in expression && expression.operator === 'flag') return expression.operands[0];
    this.refuse(
      wantsCondition
        ? 'a number stands where a condition belongs; compare it, as in m > 0'
        : 'a condition stands where a number belongs; remove the comparison',
    );
  }

  /** Reads on while the operators bind at least so tightly. */
  private expression(least: number): Expression {
    let left = this.prefixed();
    /** The right side of the comparison just read, as a < b < c means a < b and b < c. */
    let middle: Expression | undefined;
    for (;;) {
      const { kind, text } = this.next;
      if (kind === 'raised') {
        left = call('^', this.typed(left, false), this.superscript());
        continue;
      }
      const operator = (text === '|' && !this.isInBars ? 'or' : text) as Operator;
      const binding = kind === 'symbol' && operator !== 'not' ? BINDING[operator] : undefined;
      if (binding === undefined || binding < least) return left;
      if (operator === '^') this.warnOfFraction();
      this.position++;
      if (text === '|') this.take('|');
      const isLogical = binding < COMPARING;
      const right = this.typed(this.expression(operator === '^' ? binding : binding + 1), isLogical);
      left =
        middle && isComparison(operator)
          ? call('and', left, call(operator, middle, right))
          : call(operator, this.typed(left, isLogical), right);
      middle = isComparison(operator) ? right : undefined;
    }
  }

  private prefixed(): Expression {
    if (this.take('not')) return call('not', this.typed(this.expression(COMPARING), true));
    if (this.take('-')) return call('negate', this.typed(this.expression(NEGATING), false));
    if (this.take('+')) return this.typed(this.expression(NEGATING), false);
    return this.take('√') ? call('sqrt', this.typed(this.value(), false)) : this.value();
  }

  private value(): Expression {
    const token = this.next;
    if (token.kind === 'number') return this.number();
    if (token.kind === 'name') return this.named();
    const closer = token.text === '|' ? '|' : CLOSERS[token.text];
    if (!closer) this.refuse('a value is missing', token);
    const [inner, ...others] = this.enclosed(closer, ';');
    if (others.length > 0) return call('cases', inner, ...others);
    return closer === '|' ? call('abs', this.typed(inner, false)) : inner;
  }

  /** What stands between the next token and its closer. */
  private enclosed(closer: string, separator: string): Expression[] {
    const [opener, wasInBars] = [this.tokens[this.position++], this.isInBars];
    this.isInBars = closer === '|';
    const values = [this.expression(0)];
    while (this.take(separator)) values.push(this.expression(0));
    this.isInBars = wasInBars;
    if (this.take(closer)) return values;
    return closer === '|' ? this.refuse('this | is never closed', opener) : this.refuseNext();
  }

  /** It is a whole exponent by itself, so k²^3 is (k²)^3. */
  private superscript(): Expression {
    const { text } = this.tokens[this.position++];
    return text.startsWith('-') ? call('negate', { number: text.slice(1) }) : { number: text };
  }

  /** Whether the next π is surely a factor of the number before it. 2π is clear, but 1/2π, k^-2π and 2π² are not. */
  private isClearFactor(): boolean {
    const before = this.tokens.slice(0, this.position - 1).findLast(({ text }) => text !== '-' && text !== '+');
    const after = this.tokens[this.position + 1];
    return !['/', '^', '%', '√'].includes(before?.text ?? '') && after.text !== '^' && after.kind !== 'raised';
  }

  private number(): Expression {
    const token = this.tokens[this.position++];
    if (!(Math.abs(Math.log10(Number(token.text))) < 300 || /^[0.]+(e|$)/.test(token.text)))
      this.refuse('this is no number within 1e±300', token);
    const letter = /^[\d.]+([a-z])/i.exec(token.typed)?.[1];
    if (letter && letter !== 'e' && this.context.lookUp?.(letter))
      this.refuse(`this may be a number of Fortran or a product with ${letter}; write ${token.text}, or add *`, token);
    const number = { number: token.text };
    return this.next.text === 'π' && this.isClearFactor() ? call('*', number, this.named()) : number;
  }

  private named(): Expression {
    const token = this.tokens[this.position++];
    const closer = CLOSERS[this.next.text];
    const builder = functionNamed(token.text);
    if (closer && builder) {
      this.checkRemainder(token);
      const values = this.enclosed(closer, ',').map((value) => this.typed(value, false));
      if (values.length === builder.length) return builder(...values);
      const hint = /^a(rc)?tan$/i.test(token.text) ? '; for the angle of (x, y) write atan2(y, x)' : '';
      this.refuse(`${token.text} takes ${builder.length === 1 ? 'one value' : 'two values'}${hint}`, token);
    }
    // np.e is Euler's number, whatever the user calls e.
    const isOfPackage = /[.:]/.test(token.typed) && BUILT_IN_NAMES.has(token.text);
    const value =
      (isOfPackage ? undefined : this.context.lookUp?.(token.text)) ??
      this.builtIn(token.text) ??
      this.placed(token.text);
    if (value) return value;
    if (token.text === 'frac') this.refuse('write \\frac{a}{b} as (a)/(b)', token);
    if (closer) this.refuse(`there is no function ${token.text}; use ${FUNCTION_NAMES.join(', ')}`, token);
    if (builder) this.refuse(`${token.text} is a function; put its value in parentheses`, token);
    return this.refuseName(token);
  }

  /** The remainders of other languages differ from ours in their sign. */
  private checkRemainder(token: Token): void {
    const ours = 'mod(x, y), which has the sign of y';
    if (/^((math\.|std::)remainder|dmod)$/i.test(token.typed))
      this.refuse(`${token.typed} is another remainder than ours; write it with floor, or use ${ours}`, token);
    if (/^remainder$/i.test(token.typed))
      this.context.warn?.(
        `${this.context.option} takes remainder for numpy's, and not for that of C or of Python's math`,
        `if that is meant, write ${ours}`,
      );
  }

  /** A name of a mode with a place after it. A text that a problem keeps has no other names than ours and its columns. */
  private placed(name: string): Expression | undefined {
    const [, column, digit] = (!this.context.columns && /^(.+)_(\d?)$/.exec(name)) || [];
    if (column) return { variable: `${column}_`, place: digit ? Number(digit) : undefined };
    const [base, place] = splitPlace(name) ?? [];
    const value = base ? (this.context.lookUp?.(base) ?? this.builtIn(base)) : undefined;
    const leaves = value ? leavesOf(value) : [];
    return value && leaves.length > 0 && !leaves.some(isOfRow) ? atPlace(value, place) : undefined;
  }

  private builtIn(name: string): Expression | undefined {
    // A capital P or B is more likely a pressure or a field.
    if (name === 'P' || name === 'B' || this.missingColumnOf(name)) return undefined;
    const meaning = { N: 'the index n', M: 'the index m', E: "Euler's number", K: '|k|' }[name];
    const isDoubtful = name !== 'K' || this.tokens.some(({ text }) => text === 'k');
    if (typeof meaning === 'string' && isDoubtful)
      this.context.warn?.(
        `${this.context.option} takes ${name} for ${meaning}`,
        `if it is something else, define it with --let ${name}=VALUE`,
      );
    return BUILT_IN_NAMES.get(name.toLowerCase());
  }

  /** The column that a name needs, if a mode lacks it. */
  private missingColumnOf(name: string): Column | undefined {
    const column = columnNeededBy(name);
    return column && this.context.columns?.includes(column) === false ? column : undefined;
  }

  private refuseName(token: Token): never {
    const { text: name } = token;
    const [base] = splitPlace(name) ?? [name];
    const missing = this.missingColumnOf(base);
    const other = base.length > 1 ? `for a vertical plane add --let ${base}=ky` : `define it with --let ${name}=VALUE`;
    if (missing === 'p')
      this.refuse(`${name} is unknown in the plane; give a third side, as in 8x8x8, or ${other}`, token);
    if (missing === 'b') this.refuse(`${name} is unknown; name its values with --branches, or ${other}`, token);
    if (name.toLowerCase() === 'l')
      this.refuse('l is unknown, and k is |k| here; if (k, l) is the wave vector, add --let k=kx --let l=ky', token);
    const { columns = ['m', 'n'] } = this.context;
    const known = ['k', 'kx', 'ky', ...(columns.includes('p') ? ['kz'] : []), ...columns].join(', ');
    const column = this.context.isListed ? `, and --modes has no column ${base} (capitals count); add that, ` : '; ';
    this.refuse(`${name} is unknown${column}define it with --let ${name}=VALUE, or use ${known}, pi and e`, token);
  }

  /** At a ^: print sets k^(3/2) without parentheses, and then it is pasted so. Nobody would write k^(2/2). */
  private warnOfFraction(): void {
    const after = this.tokens.slice(this.position + 1, this.position + 5).map(({ text }) => text);
    const [, sign, above, below] = /^(- )?(\d+) \/ (\d+)( |$)/.exec(after.join(' ')) ?? [];
    if (!above || below === '1' || gcd(Number(above), Number(below)) !== 1) return;
    const before = this.tokens[this.position - 1];
    const [base, exponent] = [before.kind === 'symbol' ? '(…)' : before.text, `${sign ? '-' : ''}${above}`];
    this.context.warn?.(
      `${this.context.option} takes ${base}^${exponent}/${below} for a power divided by ${below}`,
      `if the fraction is the exponent, write ${base}^(${exponent}/${below})`,
    );
  }
}

export function parseFormula(text: string, context: Context = { option: '--dispersion' }): Expression {
  return new Parser(text, context).parse(false);
}

export function parseCondition(text: string, context: Context = { option: '--where' }): Expression {
  return new Parser(text, context).parse(true);
}

/** A weight or a coupling as it is kept. */
export function parseRowFormula(text: string): Expression {
  return parseFormula(text, { option: '--weight', takesFlags: true });
}
