// What a dispersion is, and how the text of --dispersion becomes one.

import { MAX_EXPONENT } from '../../config.js';
import { fail } from '../../errors.js';
import { fraction, parseRatio } from '../../math/big-integers.js';
import type { Grid } from '../../math/modes.js';
import { oncePer } from '../../once.js';
import { variablesOf } from '../formula/expression.js';
import { MOST_KEPT_CHARACTERS, parseFormula } from '../formula/parse.js';
import { Scope } from '../formula/scope.js';
import { tidy } from '../quantities.js';
import {
  type Expansion,
  isRingLaw,
  isSpaceLaw,
  lawNamed,
  NAMED_LAWS,
  type RationalLaw,
  refuseLawName,
} from './named-laws.js';

/** The frequency is norm^(exponent / root), in lowest terms. */
export interface PowerLaw {
  readonly type: 'power';
  readonly exponent: number;
  readonly root: number;
}

/** It is plain data, so threads can share it. */
export type Dispersion =
  | PowerLaw
  | ({ readonly type: 'formula' } & Expansion)
  | { readonly type: 'rational'; readonly name: string }
  /** The checksum is of the frequencies of the domain, once that is known. */
  | { readonly type: 'table'; readonly checksum?: string };

interface Dispersive {
  readonly dispersion: Dispersion;
}

function parseLaw(given: string, scope: Scope): Dispersion {
  // Words such as gravity-capillary would be read as a formula of unknown names.
  const words = given.trim().split(/[\s–-]+/);
  if (words.every((word) => /^[\p{L}\d_]+$/u.test(word) && !scope.knows(word))) refuseLawName(given);
  const text = scope.formula(given, '--dispersion');
  if (variablesOf(parseFormula(text)).length === 0)
    fail(`--dispersion "${given}" does not depend on the mode`, 'write a formula in k, kx and ky, such as k^sqrt(2)');
  return { type: 'formula', text, ...(scope.hasUnits && { caption: given }) };
}

export function parseDispersion(given: number | string = 'gravity', scope = new Scope(), grid?: Grid): Dispersion {
  const name = lawNamed(String(given));
  if (name) {
    const law = NAMED_LAWS[name];
    if ('expand' in law) return { type: 'formula', ...law.expand(scope, grid) };
    if ('isTable' in law) return { type: 'table' };
    return 'power' in law ? parseDispersion(law.power) : { type: 'rational', name };
  }
  const alpha = parseRatio(tidy(given), /\//);
  if (!alpha && typeof given === 'string' && /[\p{L}(]/u.test(given)) return parseLaw(given, scope);
  if (!alpha || alpha.numerator === 0n) {
    const names = Object.keys(NAMED_LAWS).join(', ');
    fail(`--dispersion cannot be "${given}"`, `use ${names}, a nonzero power such as 3/2 or a formula`);
  }
  const half = fraction(alpha.numerator, 2n * alpha.denominator);
  const [exponent, root] = [Number(half.numerator), Number(half.denominator)];
  if (!Number.isSafeInteger(exponent) || !Number.isSafeInteger(root))
    fail(`--dispersion ${given} has too many digits`, 'give it as a fraction such as 2/3');
  if (Math.abs(2 * exponent) > MAX_EXPONENT * root)
    fail(`--dispersion must lie within ±${MAX_EXPONENT}, but is ${given}`);
  return { type: 'power', exponent, root };
}

/** One law among several. It is a formula, so a number is a constant frequency, and no power. */
function parseBranchLaw(given: string, scope: Scope): string {
  const name = lawNamed(given);
  if (given.trim() === '') fail('a law of --dispersion is empty', 'put one between each two semicolons');
  if (!name) return scope.formula(given.trim(), '--dispersion');
  const dispersion = isRingLaw(name) || isSpaceLaw(name) ? undefined : parseDispersion(name, scope);
  if (dispersion?.type === 'formula') return dispersion.text;
  if (dispersion?.type === 'power') return scope.builtIn(formulaOf(dispersion));
  fail(`${name} cannot be the law of one branch among several`, 'write its formula');
}

/** A law for each branch, in their order. */
export function parseBranchLaws(laws: readonly string[], scope: Scope): Dispersion {
  const texts = laws.map((law) => parseBranchLaw(law, scope));
  const [numbers, names] = [(law: string) => parseRatio(tidy(law), /\//)?.numerator, lawNamed].map((is) =>
    laws.filter((law) => is(law)),
  );
  if (numbers.length > 0 && numbers.length + names.length === laws.length)
    fail(
      `among several laws, ${numbers[0].trim()} may be a power of |k| or a constant`,
      'write each as a formula in k',
    );
  const text = `(${texts.join(';')})`;
  if (text.length > MOST_KEPT_CHARACTERS)
    fail(`the laws of --dispersion pass the limit of ${MOST_KEPT_CHARACTERS} characters`, 'write one formula in b');
  return { type: 'formula', text, caption: laws.map((law) => law.trim()).join('; ') };
}

/** For code that works by classes, which only a power law has. */
export function powerOf({ dispersion }: Dispersive): PowerLaw {
  if (dispersion.type !== 'power') throw new Error('classes need a power law');
  return dispersion;
}

export function rationalLawOf({ dispersion }: Dispersive): RationalLaw | undefined {
  return dispersion.type === 'rational' ? (NAMED_LAWS[dispersion.name] as RationalLaw) : undefined;
}

/** Classes and fractions are made from the norm. A formula or a table has no use for it. */
export function needsWholeNorm({ dispersion }: Dispersive): boolean {
  return dispersion.type === 'power' || dispersion.type === 'rational';
}

/** Whether n is a degree on the sphere, and no component of a wave vector. */
export function hasDegrees(dispersive: Dispersive): boolean {
  return rationalLawOf(dispersive)?.couples !== undefined;
}

const usesLengthAlone = oncePer(({ text }: { text: string }) =>
  variablesOf(parseFormula(text)).every((name) => name === 'k' || name === 'b'),
);

/** Whether the frequency depends on |k| alone, on each branch. */
export function isIsotropic({ dispersion }: Dispersive): boolean {
  return dispersion.type === 'formula' ? usesLengthAlone(dispersion) : dispersion.type === 'power';
}

/** The power of |k|, as it is typed. */
export function spellPower({ exponent, root }: Omit<PowerLaw, 'type'>): string {
  const [numerator, denominator] = root % 2 === 0 ? [exponent, root / 2] : [2 * exponent, root];
  return `${numerator}${denominator === 1 ? '' : `/${denominator}`}`;
}

/** The frequency as a formula. */
export function formulaOf(dispersion: Dispersion): string {
  if (dispersion.type === 'power') return `k^(${spellPower(dispersion)})`;
  if (dispersion.type === 'table') return 'omega';
  return dispersion.type === 'formula' ? dispersion.text : (NAMED_LAWS[dispersion.name] as RationalLaw).formula;
}
