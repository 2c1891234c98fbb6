// The limit on the detuning, which is an exact rational.

import { MAX_LIMIT_DIGITS } from '../../config.js';
import { fail } from '../../errors.js';
import { type Fraction, fraction, parseDecimal, parseRatio, toNumber } from '../../math/big-integers.js';
import type { Detuning } from '../problem.js';
import { tidy } from '../quantities.js';

export interface DetuningOptions {
  /** Also the rows with 0 < |Δ| ≤ this. A number stands for its shortest decimal. */
  detuning?: number | string;
  /** The same with this times the least |ω| of the row. `'1%'` is 0.01. */
  relativeDetuning?: number | string;
}

/** One spelling for each rational: the shortest decimal of a double where that is exact, and otherwise a fraction. */
export function spellLimit(limit: Fraction): string {
  const short = String(Number(toNumber(limit).toPrecision(15)));
  const back = parseDecimal(short);
  const isExact = back && back.numerator * limit.denominator === limit.numerator * back.denominator;
  return isExact ? short : `${limit.numerator}/${limit.denominator}`;
}

export function parseLimit(given: number | string, option = '--detuning'): Fraction {
  const isPercentage = option === '--relative-detuning' && tidy(given).endsWith('%');
  const typed = parseRatio(isPercentage ? tidy(given).slice(0, -1).trim() : tidy(given), /\//);
  const limit = typed && isPercentage ? fraction(typed.numerator, 100n * typed.denominator) : typed;
  if (limit && limit.numerator >= 0n && `${limit.numerator}${limit.denominator}`.length <= MAX_LIMIT_DIGITS)
    return limit;
  fail(
    `${option} must be a number of at least 0 and at most ${MAX_LIMIT_DIGITS} digits, such as 1e-5, but is "${given}"`,
  );
}

/** The double nearest to a limit in its one spelling. */
export function limitValueOf(limit: string): number {
  return limit.includes('/') ? toNumber(parseLimit(limit)) : Number(limit);
}

export function parseDetuning({ detuning, relativeDetuning }: DetuningOptions): Detuning | undefined {
  if (detuning !== undefined && relativeDetuning !== undefined)
    fail('--detuning and --relative-detuning are two rules for one limit', 'give one of them');
  const [given, relative] = [detuning ?? relativeDetuning, relativeDetuning !== undefined];
  if (given === undefined) return undefined;
  return { limit: spellLimit(parseLimit(given, relative ? '--relative-detuning' : '--detuning')), relative };
}
