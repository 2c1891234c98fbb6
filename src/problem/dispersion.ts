// From the text of --dispersion to a power law or a formula.

import { MAX_EXPONENT } from '../config.js';
import { fail } from '../errors.js';
import { variablesOf } from './formula/expression.js';
import { parseFormula } from './formula/parse.js';
import { Scope } from './formula/scope.js';
import { fraction, parseRatio } from '../math/big-integers.js';
import { tidy } from './quantities.js';

/** The frequency is norm^(exponent / root), in lowest terms, unless a formula gives it. */
export interface Dispersion {
  readonly exponent: number;
  readonly root: number;
  readonly formula?: string;
}

/** Two formulas that are known by name, as they bring their own domains and searches. */
export const ROSSBY = 'rossby';
export const SPHERE = 'rossby-sphere';

const POWERS = new Map([
  ['gravity', '1/2'],
  ['capillary', '3/2'],
  ['acoustic', '1'],
  ['schrodinger', '2'],
  ['schrödinger', '2'],
  ['schroedinger', '2'],
]);

function parseLaw(given: string, scope: Scope): Dispersion {
  const formula = scope.formula(given, '--dispersion');
  if (variablesOf(parseFormula(formula)).length === 0)
    fail(`--dispersion "${given}" does not depend on the mode; write a formula in k, kx and ky, such as k^sqrt(2)`);
  return { exponent: 1, root: 1, formula };
}

export function parseDispersion(given: number | string = 'gravity', scope = new Scope()): Dispersion {
  const text = tidy(given).toLowerCase();
  if (text === ROSSBY || text === SPHERE) return { exponent: 1, root: 1, formula: text };
  const alpha = parseRatio(POWERS.get(text) ?? text, /\//);
  if (!alpha && typeof given === 'string' && /[\p{L}(]/u.test(text)) return parseLaw(given, scope);
  if (!alpha || alpha.numerator === 0n) {
    fail(
      `--dispersion cannot be "${given}"; use gravity, capillary, acoustic, schrodinger, rossby, rossby-sphere, a nonzero power such as 3/2 or a formula`,
    );
  }
  const half = fraction(alpha.numerator, 2n * alpha.denominator);
  const [exponent, root] = [Number(half.numerator), Number(half.denominator)];
  if (!Number.isSafeInteger(exponent) || !Number.isSafeInteger(root)) {
    fail(`--dispersion ${given} has too many digits; give it as a fraction such as 2/3`);
  }
  if (Math.abs(2 * exponent) > MAX_EXPONENT * root)
    fail(`--dispersion must lie within ±${MAX_EXPONENT}, but is ${given}`);
  return { exponent, root };
}

const isotropy = new Map<string, boolean>();

/** Whether the frequency depends on |k| alone. No symmetry is assumed of any other. */
export function isIsotropic({ formula }: Pick<Dispersion, 'formula'>): boolean {
  if (formula === undefined || formula === ROSSBY || formula === SPHERE) return formula === undefined;
  const known = isotropy.get(formula);
  const answer = known ?? variablesOf(parseFormula(formula)).every((name) => name === 'k');
  isotropy.set(formula, answer);
  return answer;
}

/** The power of |k|, as it is typed. */
export function powerOf({ exponent, root }: Dispersion): string {
  const [numerator, denominator] = root % 2 === 0 ? [exponent, root / 2] : [2 * exponent, root];
  return `${numerator}${denominator === 1 ? '' : `/${denominator}`}`;
}
