import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WavesieveError } from '../../src/errors.js';
import { FIRST_DIGITS, MOST_DIGITS } from '../../src/problem/formula/decimals.js';
import { conditionOf, evaluatorOf, fixedEvaluatorOf } from '../../src/problem/formula/evaluate.js';
import { FUNCTIONS, FUNCTIONS_OF_TWO, spell } from '../../src/problem/formula/expression.js';
import { FIXED_PLACES } from '../../src/problem/formula/fixed-point.js';
import { reflectionsKeeping } from '../../src/problem/formula/parity.js';
import { parseCondition, parseFormula } from '../../src/problem/formula/parse.js';
import { Scope } from '../../src/problem/formula/scope.js';
import { seededRuns } from '../support/problems.js';

const SQUARE = { normM: 1, normN: 1 };
const at34 = (text) => evaluatorOf(parseFormula(text), SQUARE).precise(3, 4, FIRST_DIGITS)[0].toNumber() + 0;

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
  ['sign(m - n) + floor(k/2) + ceil(k/2)', 4],
  ['m²^3', 3 ** 6],
  ['-n²', -16],
  ['32*n⁻²', 2],
  ['(m + 1)²*2', 32],
])('%s is %s at (3, 4)', (text, value) => expect(at34(text)).toBe(value));

test.each([
  ['not m > 3 and n == 4', true],
  ['2 < m < 3', false],
  ['m = 0 or k^3 >= 125', true],
  ['(m > 0) & (tan(atan2(n, m)) != 4/3)', false],
  ['1/(m - 3) > 0 or n > 0', true],
  ['(10*0.1*m) % 3 == 0', true],
  ['1 - tanh(20*k) > 0', true],
])('%s is %s at (3, 4)', (text, value) => expect(conditionOf([text], SQUARE).holds(3, 4)).toBe(value));

describe('as it is pasted', () => {
  test.each([
    ['np.sqrt(2*k)', 'sqrt(2*k)'],
    ['sqrt(k.*tanh(k.*3));', 'sqrt(k*tanh(k*3))'],
    ['k.^2 ./ k', 'k^2/k'],
    ['Sqrt[k*Tanh[Pi*k]]', 'sqrt(k*tanh(pi*k))'],
    ['sqrt(2π*k)', 'sqrt(2*pi*k)'],
    ['k² + k⁻¹', 'k^2+k^(-1)'],
    ['|k|^(1/2) + ||kx| - |ky||', 'abs(k)^(1/2)+abs(abs(kx)-abs(ky))'],
    ['dsqrt(k+2d-3*k**3*1.0_dp)', 'sqrt(k+2e-3*k^3*1.0)'],
    ['\\sqrt{k_x^{2} + 1}', 'sqrt(kx^2+1)'],
    ['np.hypot(kx, np.arctan(ky))', 'sqrt(kx^2+atan(ky)^2)'],
    ['math.pow(k, 3) * coth(k)', 'k^3*(1/tanh(k))'],
  ])('%s is read as %s', (text, plain) => expect(new Scope().formula(text, '--dispersion')).toBe(plain));

  test.each([
    ['m > 1. and n > 0', 'm>1. and n>0'],
    ['m.gt.1.and..not.n.eq.0', 'm>1 and not n==0'],
    ['|m| ≤ 3 || n ~= 2', 'abs(m)<=3 or n!=2'],
  ])('%s is read as %s', (text, plain) => expect(new Scope().condition(text, '--where')).toBe(plain));

  test('names are substituted as values, are case-sensitive, and may hide the built-in ones', () => {
    const scope = new Scope({ k: 'kx', l: 'ky', b: -2, B: 'b + 1' });
    expect(scope.formula('B*k/(k**2 + l**2 + b^2)', '--dispersion')).toBe('(-2+1)*kx/(kx^2+ky^2+(-2)^2)');
  });

  test.each([
    ['N*abs(kx)/k', /takes N for the index n/],
    ['kx/K^2 + k', /takes K for \|k\|/],
    ['k^3/2', /write k\^\(3\/2\)/],
    ['k^2/2 + K*0', /takes K/],
  ])('%s gets one warning', (text, pattern) => {
    const warnings = [];
    new Scope({}, (...advice) => warnings.push(advice.join('; '))).formula(text, '--dispersion');
    expect(warnings).toEqual([expect.stringMatching(pattern)]);
  });

  test('the limit on size holds after substitution', () => {
    const doubling = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`a${i + 1}`, `a${i}*a${i}`]));
    expect(() => new Scope({ a0: 'k', ...doubling })).toThrow(/limit of 1000 characters/);
  });
});

test.each([
  ['sqrt(k*tanh(0.1*k)', /character 5 .* never closed/],
  ['k + 2k', /character 6 .* operator/],
  ['k + depth', /character 5 .* depth is unknown/],
  ['-k/(k**2+l**2)', /k is \|k\| here.*--let k=kx --let l=ky/],
  ['constructor(k)', /no function constructor/],
  ['k.toString()', /character 2 .* no meaning/],
  ['max(k)', /two values/],
  ['ArcTan[kx, ky]', /write atan2\(y, x\)/],
  ['k/2π', /operator/],
  ['k^2π', /operator/],
  ['k^-2π', /operator/],
  ['k⁻²π', /operator/],
  ['math.remainder(m, 4)', /remainder/],
  ['omega = sqrt(k)', /give only the value/],
  ['k > 1', /condition stands where a number/],
  [`${'('.repeat(33)}k${')'.repeat(33)}`, /limit of 32/],
  ['k+'.repeat(501), /limit of 1000/],
])('%s is refused with its place', (text, pattern) =>
  expect(() => parseFormula(text, { option: '--dispersion', columns: ['m', 'n'] })).toThrow(pattern),
);

test.each([
  ['kx^2 + sqrt(2)*ky^2', [0, 1, 2, 3]],
  ['sqrt(sin(kx/9)^2 + abs(ky^3)) - cos(n)', [0, 1, 2, 3]],
  ['kx/(k^2 + 1)', [0, 2]],
  ['k + kx*ky', [0, 3]],
  ['abs(kx + 1) + 2^ky', [0]],
])('%s keeps the reflections %j', (text, kept) => expect(reflectionsKeeping(parseFormula(text))).toEqual(kept));

test('the arctangent of a huge number is found', () => expect(at34('atan(exp(exp(37)))')).toBeCloseTo(Math.PI / 2, 15));

test('any text is a clear refusal, or a tree that survives being written out', () => {
  const pieces = fc.constantFrom(
    ...'k m 1 . e ( ) [ ] | , + - ^ * < = ! & not and sqrt max pi ² this true'.split(' '),
    ' ',
  );
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 8 }), fc.boolean(), (text, isCondition) => {
      const [parse, read] = isCondition ? [parseCondition, 'condition'] : [parseFormula, 'formula'];
      let tree;
      try {
        tree = parse(text);
      } catch (error) {
        return void expect(error).toBeInstanceOf(WavesieveError);
      }
      expect(parse(spell(tree))).toEqual(tree);
      // A name with a place, such as k1, needs a process.
      if (!/[km]1/.test(text)) expect(parse(new Scope()[read](text, ''))).toEqual(tree);
    }),
    seededRuns(5000),
  );
});

test('the bounds in doubles hold those in decimals, of every mode within them and of its reflections', () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('k', 'kx', 'ky', '0.1', '2', 'pi'),
      fc.tuple(tie('formula'), fc.constantFrom(...'+-*/^%'), tie('formula')).map((parts) => `(${parts.join('')})`),
      fc
        .tuple(fc.constantFrom(...FUNCTIONS), tie('formula'), tie('formula'))
        .map(([name, ...values]) => `${name}(${values.slice(0, FUNCTIONS_OF_TWO.includes(name) ? 2 : 1)})`),
    ),
  }));
  const index = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(formula, index, index, fc.nat(2), (text, m, n, width) => {
      const { rough, precise } = evaluatorOf(parseFormula(text), { normM: 4, normN: 3 });
      const bounds = rough([m - width, m], [n, n + width]);
      fc.pre(Array.isArray(bounds));
      for (const reflection of reflectionsKeeping(parseFormula(text))) {
        const exact = precise(reflection & 1 ? 0 - m : m, reflection & 2 ? 0 - n : n, FIRST_DIGITS);
        fc.pre(Array.isArray(exact));
        expect(exact[1].plus(1e-100).toNumber()).toBeGreaterThanOrEqual(bounds[0]);
        expect(exact[0].minus(1e-100).toNumber()).toBeLessThanOrEqual(bounds[1]);
      }
    }),
    seededRuns(400),
  );
});

test('the bounds of a formula in fixed point hold its decimals', () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('k', 'kx', 'ky', 'n', '3', '0.1', '7e-30', '2.5e20', 'pi'),
      fc.tuple(tie('formula'), fc.constantFrom(...'+-*/'), tie('formula')).map((parts) => `(${parts.join('')})`),
      fc
        .tuple(fc.constantFrom('sqrt', 'abs', '-', 'exp', 'log', 'tanh', 'sin', 'cos'), tie('formula'))
        .map(([name, value]) => `(${name}(${value}))`),
      fc
        .tuple(tie('formula'), fc.oneof(fc.nat(7), fc.constantFrom('1.5', '(1/3)', '-3', '-0.25', '21', '999', 'n')))
        .map(([base, power]) => `(${base}^${power})`),
    ),
  }));
  const [torus, index] = [{ normM: 2, normN: 3 }, fc.integer({ min: -50, max: 50 })];
  const runs = seededRuns(200);
  let compared = 0;
  fc.assert(
    fc.property(formula, index, index, (text, m, n) => {
      const bounds = fixedEvaluatorOf(parseFormula(text), torus)(m, n);
      const decimals = evaluatorOf(parseFormula(text), torus).precise(m, n, MOST_DIGITS / 2);
      // A value may be too small for decimals, and still lie within the last place of 0.
      if (typeof bounds === 'string' || typeof decimals === 'string') return;
      const [low, high] = bounds.map((bound) => `${bound}e-${FIXED_PLACES}`);
      expect(decimals[1].gte(low) && decimals[0].lte(high)).toBe(true);
      compared++;
    }),
    runs,
  );
  expect(compared).toBeGreaterThan(runs.numRuns / 2);
  expect(fixedEvaluatorOf(parseFormula('1e200*k'), torus)).toBeUndefined();
});

test.each([
  ...['sin', 'cos', 'tan', 'atan', 'cbrt', 'asinh'].flatMap((name) => [`${name}(m*12345.6)`, `${name}(m/7)`]),
  ...['asin', 'acos', 'atanh'].map((name) => `${name}(m/2.0000001)`),
  ...['asin(m/2)', 'acos(m/2)', 'sinh(9*m)', 'cosh(9*m)', 'acosh(3+m)', 'log10(3+m)', 'atan2(m, -1)', 'atan2(-1, m)'],
  ...['floor(m/0.3)', 'sign(m)', 'k % 0.3', 'pi'],
])('%s in fixed point is as narrow as it is right', (text) => {
  const [formula, torus] = [parseFormula(text), { normM: 1, normN: 1 }];
  const [inFixedPoint, { precise }] = [fixedEvaluatorOf(formula, torus), evaluatorOf(formula, torus)];
  for (const m of [-2, 0, 1, 2]) {
    const [[low, high], decimals] = [inFixedPoint(m, 1), precise(m, 1, 170)];
    expect(decimals[1].gte(`${low}e-${FIXED_PLACES}`) && decimals[0].lte(`${high}e-${FIXED_PLACES}`)).toBe(true);
    expect(high - low).toBeLessThan(10n ** 10n);
  }
});
