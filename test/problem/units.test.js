import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { collect } from '../support/problems.js';

const TANK = {
  size: 40,
  box: '5x3',
  dispersion: 'water',
  let: { g: 9.81, h: 0.4 },
  fromWhere: '1 <= omega/(2*pi) <= 2',
};
const modesOf = async (options) =>
  (await collect(wavesieve.multiplicity(options))).map(({ m, n }) => `${m},${n}`).sort();

describe('a tank against reference values', () => {
  test.each([
    [7.4e-5, 284, 9.61752345246e-6, 9.49760961101e-7],
    [0, 288, 5.76991658902e-6, 7.37440564209e-7],
  ])('with sigma = %d', async (sigma, starting, detuning, ratio) => {
    const tank = { ...TANK, let: { ...TANK.let, sigma } };
    expect((await wavesieve.cascade(tank))[0].active).toBe(starting);
    expect((await wavesieve.cascadeEscape(tank)).detuning).toBe(detuning);
    expect((await wavesieve.cascadeEscape({ ...tank, relative: true })).relative_detuning).toBe(ratio);
  });
});

describe('each of these has the modes of its spelling by hand', () => {
  const water = { dispersion: 'water', size: 6 };
  test.each([
    [{ ...water, box: [5, 3], radius: 7, innerRadius: 2 }, '2 < 2*pi*hypot(m/5, n/3) <= 7'],
    [{ ...water, box: '6pi', radius: 1 }, 'm^2 + n^2 <= 9'],
    [{ ...water, box: 'sqrt(2)x1', where: 'kx < ky' }, 'm/sqrt(2) < n'],
    [{ ...water, let: { g: 4, f: 'ω/2' }, where: 'f <= 2' }, 'k <= 4'],
    [{ size: 6, dispersion: 'capillary', where: 'omega <= 8' }, 'k <= 4'],
    [{ grid: '8x5' }, '-4 <= m <= 3 and abs(n) <= 2'],
    [{ grid: 6, where: 'm > 0 or n > 0' }, '-3 <= m <= 2 and -3 <= n <= 2 and (m > 0 or n > 0)'],
  ])('%j', async (options, where) => expect(await modesOf(options)).toEqual(await modesOf({ size: 6, where })));
});

test('a percentage is a hundredth', async () => {
  const [percent, decimal] = ['1%', 0.01].map((relativeDetuning) => wavesieve.count({ size: 5, relativeDetuning }));
  expect(await percent).toEqual(await decimal);
});

test.each(['6', '7x10', '12x5', '9x2', '8x1'])(
  'the rectangles of the grid %s are counted as they are listed',
  async (grid) => {
    for (const zeroMode of [false, true]) {
      const options = { grid, zeroMode, dispersion: 'schrodinger', kind: 'scale' };
      expect((await wavesieve.count(options)).total).toBe(BigInt((await collect(wavesieve.solve(options))).length));
    }
  },
);

test.each([
  [{ box: '5x-3', dispersion: 'water' }, /positive lengths/],
  [{ box: 0, dispersion: 'water' }, /positive lengths/],
  [{ box: 5 }, /a power law has none.*aspect.*water/],
  [{ box: 5, aspect: '4:3', dispersion: 'water' }, /gives the aspect too/],
  [{ dispersion: 'water', let: { h: 0 } }, /depth h must be positive/],
  [{ dispersion: 'water', let: { g: -1 } }, /g must be at least 0/],
  [{ dispersion: 'water', let: { g: 0 } }, /has no waves/],
  [{ dispersion: 'water', let: { sigma: 'k' } }, /finite constant/],
  [{ dispersion: 'k*omega' }, /cannot use omega/],
  [{ detuning: '1%' }, /must be a number/],
  [{ grid: 0 }, /at least 1/],
])('%j is refused', (options, message) => expect(wavesieve.count({ size: 3, ...options })).rejects.toThrow(message));

test('on the command line, plots label their axes in the units of the box', async () => {
  const svg = await inProcess().out('wavesieve plot multiplicity -D 6 --box 5x3 --dispersion water --let g=9.81');
  expect(svg).toContain('kx (rad per unit of length)');
  expect(svg).toContain('box 5 × 3');
});
