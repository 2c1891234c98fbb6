import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WavesieveError } from '../src/errors.js';
import { evaluatorOf } from '../src/formula/evaluate.js';
import { FUNCTIONS } from '../src/formula/expression.js';
import { reflectionsKeeping } from '../src/formula/parity.js';
import { parseCondition, parseFormula } from '../src/formula/parse.js';

const SQUARE = { normM: 1, normN: 1 };
const at34 = (expression) => evaluatorOf(expression, SQUARE).precise(3, 4).toNumber();

test.each([
  ['-k^2', -25],
  ['2^-m^2', 2 ** -9],
  ['2^3^2 + 0*k', 512],
  ['(-m)^2 - n - 1', 4],
  ['-m*n + 12/m/2', -10],
  ['-m % n', 1],
  ['MAX(kx, ky) ** .5 + 1e1', 12],
  ['sin(pi*m) + ln(e)', 1],
  ['sqrt(k*k - 25)', 0],
])('%s is %s at (3, 4)', (text, value) => expect(at34(parseFormula(text))).toBe(value));

test.each([
  ['not m > 3 and n == 4', 1],
  ['2 < m < 3', 0],
  ['m = 0 or k^3 >= 125', 1],
  ['(m > 0) & (tan(atan2(n, m)) != 4/3)', 0],
])('%s is %s at (3, 4)', (text, value) => expect(at34(parseCondition(text))).toBe(value));

test.each([
  ['sqrt(k*tanh(0.1*k)', /character 5 .* never closed/],
  ['k + 2k', /character 6 .* operator/],
  ['k + depth', /character 5 .* depth is unknown/],
  ['constructor(k)', /no function constructor/],
  ['k.toString()', /character 2 .* no meaning/],
  ['max(k)', /two values/],
  ['k > 1', /condition stands where a number/],
  [`${'('.repeat(33)}k${')'.repeat(33)}`, /limit of 32/],
  ['k+'.repeat(501), /limit of 1000/],
])('%s is refused with its place', (text, pattern) => expect(() => parseFormula(text)).toThrow(pattern));

test.each([
  ['kx^2 + sqrt(2)*ky^2', [0, 1, 2, 3]],
  ['sqrt(sin(kx/9)^2 + abs(ky^3)) - cos(n)', [0, 1, 2, 3]],
  ['kx/(k^2 + 1)', [0, 2]],
  ['k + kx*ky', [0, 3]],
  ['abs(kx + 1) + 2^ky', [0]],
])('%s keeps the reflections %j', (text, kept) => expect(reflectionsKeeping(parseFormula(text))).toEqual(kept));

test('any text is a formula or a clear refusal', () => {
  const pieces = fc.constantFrom(...'k m 1 . e ( ) , + - ^ * < = ! & not and sqrt max pi this true'.split(' '), ' ');
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 8 }), (text) => {
      try {
        expect(typeof at34(parseFormula(text))).toBe('number');
      } catch (error) {
        expect(error).toBeInstanceOf(WavesieveError);
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test('the bounds in doubles hold the precise value of every mode within them', () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('k', 'kx', 'ky', '0.1', '2', 'pi'),
      fc.tuple(tie('formula'), fc.constantFrom(...'+-*/^%'), tie('formula')).map((parts) => `(${parts.join('')})`),
      fc
        .tuple(fc.constantFrom(...Object.entries(FUNCTIONS)), tie('formula'), tie('formula'))
        .map(([[name, arity], ...values]) => `${name}(${values.slice(0, arity)})`),
    ),
  }));
  const index = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(formula, index, index, fc.nat(2), (text, m, n, width) => {
      const { bounds, precise } = evaluatorOf(parseFormula(text), { normM: 4, normN: 3 });
      const [low, high] = bounds([m - width, m], [n, n + width]);
      fc.pre(Number.isFinite(high - low));
      expect(precise(m, n).gte(low) && precise(m, n).lte(high)).toBe(true);
      for (const reflection of reflectionsKeeping(parseFormula(text)))
        expect(String(precise(reflection & 1 ? 0 - m : m, reflection & 2 ? 0 - n : n))).toBe(String(precise(m, n)));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: 1000 * (process.env.RUNS_TIMES ?? 1) },
  );
});
