// Cuts a formula into tokens, and gives the spellings of Python, MATLAB, Fortran, Mathematica and print one name each.

export interface Token {
  /** A superscript is one token, `raised`, whose text is its exponent. */
  readonly kind: 'number' | 'name' | 'symbol' | 'raised' | 'stray' | 'end';
  /** Our spelling, the user's, and where that starts. */
  readonly text: string;
  readonly typed: string;
  readonly at: number;
}

const FORTRAN_WORD = String.raw`\.(?:and|or|not|eq|ne|lt|le|gt|ge)\.`;
/** Fortran writes 2d-3 and 1.0_dp, and Mathematica 2*^-3. */
const NUMBER = String.raw`(?:\d+(?:(?!${FORTRAN_WORD})\.\d*)?|\.\d+)(?:(?:[edq]|\*\^)[-+−]?\d+)?(?:_[a-z]\w*)?`;
const PACKAGE = String.raw`(?:np|numpy|math|sp|sympy|scipy|jnp|torch|mpmath)\.(?=[a-z])|std::|\\`;
const NAME = String.raw`π|[\p{L}_][\p{L}\d_]*`;
const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const SYMBOL = String.raw`${FORTRAN_WORD}|\.?\*\*|\.[*/^]|[<>=!~/]=|&&|[-+*/^%<>=!~&|,()[\]{}−–·×⋅∗÷≤≥≠√]`;
const TOKEN = new RegExp(`(${NUMBER})|(?:${PACKAGE})?(${NAME})|(⁻?[${RAISED}]+)|(${SYMBOL})|[^\\s]`, 'giu');

/** Each of our operators, and its other spellings. */
const SYNONYMS = {
  '^': '** .** .^',
  '*': '.* · × ⋅ ∗',
  '/': './ ÷',
  '-': '− –',
  '<': '.lt.',
  '<=': '≤ .le.',
  '==': '= .eq.',
  '!=': '~= /= ≠ .ne.',
  '>=': '≥ .ge.',
  '>': '.gt.',
  and: 'and && & .and.',
  or: 'or .or.',
  not: 'not ! ~ .not.',
};
const OPERATORS = new Map(
  Object.entries(SYNONYMS).flatMap(([ours, others]) => others.split(' ').map((other) => [other, ours] as const)),
);

function ourNumber(typed: string): string {
  const withoutKind = typed.toLowerCase().replace(/_.*/, '');
  return withoutKind.replace(/[dq]|\*\^/, 'e').replace('−', '-');
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: typed, 1: number, 2: name, 3: raised, 4: symbol, index: at } of text.matchAll(TOKEN)) {
    const add = (kind: Token['kind'], ours: string) => tokens.push({ kind, text: ours, typed, at });
    const operator = OPERATORS.get(typed.toLowerCase());
    if (number) add('number', ourNumber(number));
    else if (raised) add('raised', [...raised].map((digit) => (digit === '⁻' ? '-' : RAISED.indexOf(digit))).join(''));
    else if (operator ?? symbol) add('symbol', operator ?? symbol);
    else add(name ? 'name' : 'stray', name ?? typed);
  }
  // A line of MATLAB or C ends in a semicolon.
  if (tokens.at(-1)?.text === ';') tokens.pop();
  return [...tokens, { kind: 'end', text: '', typed: '', at: text.length }];
}
