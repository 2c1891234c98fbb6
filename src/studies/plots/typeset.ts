// A formula or a condition as it would be printed: `1 <= omega/(2*pi)` becomes 1 ≤ ω/(2π).

import { type Token, tokensOf } from '../../problem/formula/tokens.js';

const SYMBOLS = { '<=': '≤', '>=': '≥', '==': '=', '!=': '≠', '*': '·', '-': '−', ',': ', ', ';': '; ', not: 'not ' };
const NAMES = { pi: 'π', omega: 'ω', sigma: 'σ', sqrt: '√', detuning: 'Δ' };
const PRINTED = new Map(Object.entries({ ...SYMBOLS, ...NAMES }));
const SPACED = ['<', '<=', '==', '!=', '>=', '>', 'and', 'or', '+', '-'];

/** Shorter spellings, each only where it cannot be read in another way. */
const SHORTENINGS: readonly [RegExp, string][] = [
  [/\babs\(((?:[^()]|\([^()]*\))*)\)/g, '|$1|'],
  [/(?<=^|[\s(])(\d+)·π/g, '$1π'],
  [/√\((\w+)\)(?=$|[\s)])/g, '√$1'],
  [/\^1$/g, ''],
  [/\^2(?![\w.^])/g, '²'],
  [/\^3(?![\w.^])/g, '³'],
];

function printed({ kind, text, typed }: Token, before?: Token): string {
  const own = kind === 'raised' ? typed : (PRINTED.get(text) ?? text.replace(/^omega(?=\d$)/, 'ω'));
  const isSign = text === '-' && (!before || (before.kind === 'symbol' && !')]}|'.includes(before.text)));
  return SPACED.includes(text) && !isSign ? ` ${own} ` : own;
}

export function typeset(formula: string): string {
  const plain = tokensOf(formula).map((token, at, all) => printed(token, all[at - 1]));
  return SHORTENINGS.reduce((text, [pattern, shorter]) => text.replace(pattern, shorter), plain.join(''));
}
