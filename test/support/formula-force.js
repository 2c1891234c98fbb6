// Random formulas in two spellings, with their values from big integers alone: 1600 bits after the point, by series.
import fc from 'fast-check';
import { floorRoot } from './brute-force.js';

const BITS = 1600n;
const ONE = 1n << BITS;
/** Anything smaller is the rounding of a true 0. */
const NOISE = 1n << 500n;
const abs = (x) => (x < 0n ? -x : x);
const times = (a, b) => (a * b) / ONE;
const sqrt = (a) => floorRoot(a << BITS, 2n);

export class NoValue extends Error {}

function over(a, b) {
  if (abs(b) < NOISE) throw new NoValue();
  return (a << BITS) / b;
}

function exp(x) {
  if (abs(x) > 400n * ONE) throw new NoValue();
  if (abs(x) > ONE) return times(exp(x / 2n), exp(x / 2n));
  let sum = 0n;
  for (let term = ONE, i = 1n; term !== 0n; term = times(term, x) / i++) sum += term;
  return sum;
}

const leaf = (one, other, value) => fc.constant({ one, other, value });
const ratio = (above, below) => () => (ONE * above) / below;
const LEAVES = [
  leaf('k', 'hypot(kx, ky)', (m, n) => sqrt(ONE * (m * m + n * n))),
  leaf('k^2', '(kx*kx + ky**2)', (m, n) => ONE * (m * m + n * n)),
  leaf('kx', '(sign(m)*|m|)', (m) => ONE * m),
  leaf('ky', '((n + 1e40) - 1e40)', (_, n) => ONE * n),
  leaf('2', 'log(exp(2))', ratio(2n, 1n)),
  leaf('0.3', '(0.1 + 0.2)', ratio(3n, 10n)),
];

const unary = (one, other, apply) => (a) => ({
  one: one.replaceAll('X', a.one),
  other: other.replaceAll('X', a.other),
  value: (m, n) => apply(a.value(m, n)),
});
const UNARY = [
  unary('sqrt(abs(X))', '(abs(X)^(1/2))', (x) => (abs(x) < NOISE ? 0n : sqrt(abs(x)))),
  unary('tanh(X/4)', '(1 - 2/(exp(X/2) + 1))', (x) => ONE - over(2n * ONE, exp(x / 2n) + ONE)),
  unary('exp(-X/8)', '(1/exp(X/8))', (x) => exp(-x / 8n)),
  unary('(1/X)', '(X^-1)', (x) => over(ONE, x)),
  unary('(X^2)', '((X + 1)*(X - 1) + 1)', (x) => times(x, x)),
];

const binary = (one, other, apply) => (a, b) => ({
  one: `(${a.one}${one}${b.one})`,
  other: `(${other(a.other, b.other)})`,
  value: (m, n) => apply(a.value(m, n), b.value(m, n)),
});
const BINARY = [
  binary(
    '+',
    (a, b) => `${b} + ${a}`,
    (x, y) => x + y,
  ),
  binary(
    '-',
    (a, b) => `-${b} + ${a}`,
    (x, y) => x - y,
  ),
  binary('*', (a, b) => `${b}.*${a}`, times),
  binary('/', (a, b) => `1/${b}*${a}`, over),
];

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(...LEAVES),
    fc.tuple(fc.constantFrom(...UNARY), tie('tree')).map(([build, a]) => build(a)),
    fc.tuple(fc.constantFrom(...BINARY), tie('tree'), tie('tree')).map(([build, a, b]) => build(a, b)),
  ),
}));

/** A huge or tiny factor changes no resonance, and nor does a large constant that is added. */
export const formulas = fc
  .tuple(tree, fc.constantFrom('', '1e-150*', '1e150*', '1e25+'))
  .filter(([{ one }]) => /k/.test(one))
  .map(([formula, prefix]) => ({ ...formula, one: prefix + formula.one }));

/** The exact quartets of a square, each as its two sorted sides. It throws `NoValue` where the formula has none. */
export function exactQuartets({ value }, size) {
  const side = Array.from({ length: 2 * size + 1 }, (_, i) => i - size);
  const modes = side.flatMap((m) => side.map((n) => [m, n])).filter(([m, n]) => m || n);
  const values = modes.map(([m, n]) => value(BigInt(m), BigInt(n)));
  const bySum = new Map();
  const rows = [];
  for (const [i, a] of modes.entries()) {
    for (let j = i; j < modes.length; j++) {
      const [sum, frequency] = [String([a[0] + modes[j][0], a[1] + modes[j][1]]), values[i] + values[j]];
      const earlier = bySum.get(sum) ?? [];
      for (const other of earlier)
        if (abs(other.frequency - frequency) < NOISE) rows.push([...other.modes, a, modes[j]]);
      bySum.set(sum, [...earlier, { frequency, modes: [a, modes[j]] }]);
    }
  }
  return rows;
}
