// Real numbers as they are printed.

/** A real number is rounded to so many digits in every format. */
export const REAL_DIGITS = 12;

/** Powers of ten up to here are exact, so the quotient of two whole doubles is the double nearest to the decimal. */
export const TENS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export function roundReal(value: number): number {
  const scale = TENS[REAL_DIGITS - 1 - Math.floor(Math.log10(Math.abs(value) || 1))];
  return scale
    ? (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale + 0
    : Number(value.toPrecision(REAL_DIGITS));
}
