import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { encodingOf } from '../../src/formats/rows/encoding.js';
import { zakharovKernel } from '../../src/frequency/zakharov.js';
import { NEAR } from '../../src/math/labels.js';
import { roundReal } from '../../src/math/rounding.js';
import { inProcess } from '../support/in-process.js';
import { collect, flat } from '../support/problems.js';
import { PYTHON } from '../support/python.js';

const kernel = zakharovKernel([1n, 1n]);
const T = (...modes) => kernel.value(Int32Array.from(modes.flat()), 0, NEAR);
const SEED = { seed: Number(process.env.SEED ?? 20261220) };

/** The formula of docs/reference/strength.md, word for word, to 50 digits. */
function literally(k1, k2, k3, k4) {
  const Big = Decimal.clone({ precision: 50 });
  const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
  const minus = (a) => [-a[0], -a[1]];
  const dot = (a, b) => new Big(a[0] * b[0] + a[1] * b[1]);
  const length = (a) => dot(a, a).sqrt();
  const omega = (a) => length(a).sqrt();
  const part = (sign, a, b, c) =>
    dot(a, b)
      .plus(length(a).times(length(b)).times(sign))
      .times(length(c).div(length(a)).div(length(b)).sqrt().sqrt());
  const V = (sign, a, b, c) => Big.sum(part(sign, a, b, c), part(sign, a, c, b), part(1, b, c, a)).div(Big.sqrt(32));
  const U = (a, b, c, d) => {
    const [AB, CD] = [length(a).times(length(b)), length(c).times(length(d))];
    const across = Big.sum(...[plus(a, c), plus(b, c), plus(a, d), plus(b, d)].map(length));
    return CD.div(AB)
      .sqrt()
      .sqrt()
      .times(AB)
      .times(length(a).plus(length(b)).times(2).minus(across))
      .div(16);
  };
  const over = (sign, a, b, c) => new Big(1).div(omega(b).plus(omega(c)).plus(omega(a).times(sign)));
  const X = (a, b, c, d, p = plus(a, minus(c))) =>
    length(p).isZero()
      ? 0
      : V(-1, a, c, p)
          .times(V(-1, d, b, p))
          .times(over(-1, a, c, p).plus(over(-1, d, b, p)));
  const [s, m1, m2] = [plus(k1, k2), minus(k1), minus(k2)];
  const S = (sign, t) =>
    length(s).isZero()
      ? 0
      : V(sign, t, k1, k2)
          .times(V(sign, t, k3, k4))
          .times(over(sign, t, k1, k2).plus(over(sign, t, k3, k4)))
          .times(sign);
  const taken = Big.sum(
    U(k3, m2, m1, k4),
    U(m1, k3, m2, k4),
    U(m1, k4, k3, m2),
    U(k4, m2, k3, m1),
    X(k1, k2, k3, k4),
    X(k2, k1, k4, k3),
    X(k2, k1, k3, k4),
    X(k1, k2, k4, k3),
    S(-1, s),
    S(1, minus(s)),
  );
  return U(m1, m2, k3, k4)
    .plus(U(k3, k4, m1, m2))
    .minus(taken)
    .toNumber();
}

function expectRight(found, wanted, modes) {
  const size = modes.reduce((product, mode) => product * Math.hypot(...mode) ** 0.75, 1);
  expect(Math.abs(found - wanted)).toBeLessThanOrEqual(Math.max(5e-10 * Math.abs(wanted), 1e-12 * size));
}

const vector = fc
  .constantFrom(3, 100, 1e4, 4e6)
  .chain((reach) => fc.tuple(fc.integer({ min: -reach, max: reach }), fc.integer({ min: -reach, max: reach })));
const quartets = fc
  .tuple(vector, vector, vector)
  .map(([a, b, p]) => [a, b, [a[0] + p[0], a[1] + p[1]], [b[0] - p[0], b[1] - p[1]]])
  .filter((modes) => modes.every(([m, n]) => m !== 0 || n !== 0));

test.each([
  [
    [
      [3, 4],
      [3, 4],
      [3, 4],
      [3, 4],
    ],
    125,
  ],
  [
    [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ],
    -0.75,
  ],
  [
    [
      [1, 2],
      [-1, 3],
      [-1, 2],
      [1, 3],
    ],
    8.90494580859597,
  ],
  [
    [
      [49, 0],
      [-9, 0],
      [20, 15],
      [20, -15],
    ],
    -553.0653762354,
  ],
  [
    [
      [9, 0],
      [-1, 0],
      [4, 0],
      [4, 0],
    ],
    0,
  ],
  [
    [
      [3, 1],
      [1, 2],
      [2, 2],
      [2, 1],
    ],
    11.5499632486254,
  ],
])('T of %j is %s', (modes, value) => expectRight(T(...modes), value, modes));

test('T is right for modes of very different lengths', () =>
  fc.assert(
    fc.property(quartets, (modes) => expectRight(T(...modes), literally(...modes), modes)),
    { ...SEED, numRuns: 60 },
  ));

test('T has its symmetries, and scales as |k|³', () =>
  fc.assert(
    fc.property(quartets, (modes) => {
      const [a, b, c, d] = modes;
      const others = [
        T(b, a, c, d),
        T(a, b, d, c),
        T(c, d, a, b),
        T(...modes.map(([m, n]) => [n, -m])),
        T(...modes.map(([m, n]) => [2 * m, -2 * n])) / 8,
      ];
      for (const other of others) expectRight(other, T(...modes), modes);
    }),
    { ...SEED, numRuns: 300 },
  ));

test('rows carry it on any torus, and it is exactly 0 where they are collinear', async () => {
  const rows = await collect(wavesieve.solve({ size: 50, kind: 'scale', labelCoupling: true }));
  expect(rows.map((row) => row.coupling === 0)).toEqual(rows.map((row) => row.shape === 'collinear'));
  const [near] = await wavesieve.closest({ size: 9, aspect: '2:1', top: 1, labelCoupling: true });
  expect(near.coupling / T(flat(near).map((x, at) => (at % 2 ? 2 * x : x)))).toBeCloseTo(1, 9);
  await expect(collect(wavesieve.solve({ size: 5, dispersion: 'capillary', labelCoupling: true }))).rejects.toThrow(
    /gravity/,
  );
});

test('a real column is spelled as JavaScript spells its rounded value', () => {
  const { real } = encodingOf({ format: 'csv' }, { process: { left: 2, right: 2 } });
  const bytes = Buffer.alloc(64);
  const values = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.tuple(fc.integer(), fc.nat(14)).map(([x, places]) => x / 10 ** places),
    fc.constantFrom(9.9999999999999, 1000, 99999999999.9999),
  );
  fc.assert(
    fc.property(
      values,
      (value) =>
        bytes.toString('latin1', 0, real(new DataView(bytes.buffer, bytes.byteOffset), 0, value)) ===
        String(roundReal(value)),
    ),
    { ...SEED, numRuns: 5000 },
  );
});

test.skipIf(!PYTHON)('numpy loads modes and labels together', async () => {
  const { out } = inProcess();
  const solve = 'wavesieve solve -D 10 --detuning 1e-6 --label --label-shape --label-detuning --label-coupling';
  const script =
    "import numpy; r = numpy.load('a.npy'); print(*r.dtype.names, sep=','); [print(*row, sep=',') for row in r.tolist()]";
  const cells = (text) => text.split(/[,\n]/).map((cell) => (/^[-\d]/.test(cell) ? Number(cell) : cell));
  expect(cells(await out(`${solve} -o a.npy; ${PYTHON} -c "${script}"`))).toEqual(cells(await out(solve)));
});

test('without the collinear quartets, the default cascade is frozen', async () => {
  const { out } = inProcess();
  const last = (flag) => out(`wavesieve cascade -D 100 --from-radius 10 ${flag} | tail -1 | cut -d, -f2`);
  expect([await last(''), await last('--no-collinear')]).toEqual(['332\n', '316\n']);
  expect(await out('wavesieve clusters -D 50 --kind scale --no-collinear')).toBe(
    await out('wavesieve clusters -D 50 --shape trident,other'),
  );
});
