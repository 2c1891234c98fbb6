// The pump against the equations that it stands for, and against the classical results.
import { describe, expect, test } from 'vitest';
import { pump, solve } from '../../dist/index.js';
import { kernelOf } from '../../src/evaluation/coupling.js';
import { NEAR } from '../../src/math/labels.js';
import { definePhysics } from '../../src/problem/options/physics.js';
import { product, total } from '../support/axes-force.js';
import { collect } from '../support/problems.js';
import { modesOf } from '../support/study-checks.js';

const within = (share, value) => expect.toSatisfy((found) => Math.abs(found - value) <= share * Math.abs(value));
const QUIET = { onWarning() {} };

// Complex numbers are pairs.
const times = (...factors) => factors.reduce(([a, b], [c, d]) => [a * c - b * d, a * d + b * c]);
const conjugate = ([a, b]) => [a, -b];
const sum = (terms) => [0, 1].map((part) => total(terms.map((term) => term[part])));
const scaled = (factor, [a, b]) => [factor * a, factor * b];

/**
 * Integrates i·da/dt = (ω − iγ)·a + forcing(a) from a pump, which is first and is not damped, and tiny daughters. It gives the rate at which those
 * grow in the end, after some e-foldings of the rate that is expected.
 */
function integratedRate({ omegas, dampings, forcing }, action, expected) {
  const slope = (state) =>
    forcing(state).map((force, i) => times([0, -1], sum([force, times([omegas[i], -dampings[i]], state[i])])));
  const moved = (state, by, step) => state.map((a, i) => sum([a, scaled(step, by[i])]));
  const span = 8 / expected;
  const steps = Math.ceil(Math.max(400, 12 * span * Math.max(...omegas.map(Math.abs))));
  let state = omegas.map((_, i) =>
    i === 0 ? [Math.sqrt(action), 0] : scaled(1e-15 * Math.sqrt(action), [1, 0.3 * i]),
  );
  const sizes = [0, 1].map(() => {
    for (let i = 0, step = span / steps; i < steps; i++) {
      const first = slope(state);
      const second = slope(moved(state, first, step / 2));
      const third = slope(moved(state, second, step / 2));
      const fourth = slope(moved(state, third, step));
      state = [first, second, second, third, third, fourth].reduce((next, by) => moved(next, by, step / 6), state);
    }
    return Math.hypot(...state[1]);
  });
  return Math.log(sizes[1] / sizes[0]) / span;
}

/** The mean over the basin of a product of standing modes, each of which has the mean square 1. */
function overlapOf(modes) {
  const points = Array.from({ length: 64 }, (_, i) => (Math.PI * (i + 0.5)) / 64);
  const along = (axis) =>
    total(
      points.map((x) =>
        modes.reduce((all, { [axis]: index }) => all * (index ? Math.SQRT2 * Math.cos(index * x) : 1), 1),
      ),
    ) / 64;
  return along(0) * along(1);
}

const distinct = (modes) => [...new Map(modes.map((mode) => [`${mode}`, mode])).values()];

describe('the amplitude equations grow as it says', () => {
  test('for the focusing Schrödinger equation in a basin, projected on three of its modes', async () => {
    const [options, action] = [{ size: 5, walls: 'xy', dispersion: 'schrodinger', coupling: -1, damping: 'k^2/90' }, 3];
    const rows = await pump([2, 1], { ...options, ...QUIET, energy: 5 * action, top: 4 });
    expect(rows).toHaveLength(4);
    for (const row of rows) {
      const modes = distinct(modesOf(row));
      const places = product(Array(3).fill([...modes.keys()]));
      const terms = modes.map((mode) =>
        places
          .map((three) => [overlapOf([mode, ...three.map((i) => modes[i])]), ...three])
          .filter(([overlap]) => Math.abs(overlap) > 1e-9),
      );
      const equations = {
        omegas: modes.map(([m, n]) => m * m + n * n - 5),
        dampings: modes.map(([m, n], i) => (i === 0 ? 0 : (m * m + n * n) / 90)),
        forcing: (a) =>
          terms.map((own) =>
            sum(own.map(([overlap, i, j, l]) => scaled(-overlap, times(conjugate(a[i]), a[j], a[l])))),
          ),
      };
      expect(integratedRate(equations, action, row.growth_rate)).toEqual(within(1e-3, row.growth_rate));
    }
  });

  test('for gravity waves on a line, whose shifts are k·k′·min(k, k′)', async () => {
    const action = 0.1 ** 2 / (2 * 400 * Math.sqrt(20));
    for (const row of await pump([20, 0], { size: [40, 0], steepness: 0.1, damping: '1e-5*k^2', top: 3 })) {
      const ks = [20, row.k3[0], row.k4[0]];
      const shiftOf = (a, i) =>
        total(ks.map((k, j) => (i === j ? 1 : 2) * k * ks[i] * Math.min(k, ks[i]) * Math.hypot(...a[j]) ** 2));
      const exchange = (a) => [
        scaled(2, times(conjugate(a[0]), a[1], a[2])),
        times(conjugate(a[2]), a[0], a[0]),
        times(conjugate(a[1]), a[0], a[0]),
      ];
      const equations = {
        // This is in the frame that turns with the pump and moves with its group.
        omegas: ks.map((k) => Math.sqrt(k) - Math.sqrt(20) - (k - 20) / (2 * Math.sqrt(20))),
        dampings: ks.map((k, i) => (i === 0 ? 0 : 1e-5 * k * k)),
        forcing: (a) => exchange(a).map((term, i) => sum([scaled(row.coupling, term), scaled(shiftOf(a, i), a[i])])),
      };
      expect(integratedRate(equations, action, row.growth_rate)).toEqual(within(1e-3, row.growth_rate));
    }
  });

  test.each([
    [
      'ripples between walls',
      [9, 4],
      { size: 12, walls: 'xy', waves: 3, dispersion: 'capillary', damping: 'k^2/900', energy: 0.2 },
    ],
    ['Rossby waves', [16, 2], { size: 20, dispersion: 'rossby', damping: 'k/9000', energy: 1e-6 }],
    [
      'a coupling of its own',
      [2, 4],
      { size: 4, unconserved: 'n', waves: 3, dispersion: 'k', coupling: 'k1*k2/k3', energy: 0.1 },
    ],
  ])('for %s', async (_, mode, options) => {
    const rows = await pump(mode, { ...options, ...QUIET, top: 3, physical: true });
    expect(rows).toHaveLength(3);
    const dampingOf = { 'k^2/900': (k) => (k * k) / 900, 'k/9000': (k) => k / 9000 }[options.damping] ?? (() => 0);
    for (const row of rows) {
      const equations = {
        omegas: [0, ...Array(2).fill((row.omega1 + row.omega2 - row.omega3) / 2)],
        dampings: [0, dampingOf(Math.hypot(row.kx1, row.ky1)), dampingOf(Math.hypot(row.kx2, row.ky2))],
        forcing: ([a3, a1, a2]) =>
          [times(a1, a2), times(conjugate(a2), a3), times(conjugate(a1), a3)].map((term) => scaled(row.coupling, term)),
      };
      expect(integratedRate(equations, options.energy / row.omega3, row.growth_rate)).toEqual(
        within(1e-3, row.growth_rate),
      );
    }
  });
});

test("has Benjamin and Feir's rate and band", async () => {
  const [k, steepness] = [10_000, 0.002];
  const rows = await pump([k, 0], { size: [k + 200, 0], steepness, top: 1000 });
  // In their units, a side band is at δ = Δω/ω = Δk/2k, and grows at ½·δ·√(2ε² − δ²)·ω.
  const rateAt = (delta) => (delta * Math.sqrt(2 * steepness ** 2 - delta ** 2) * Math.sqrt(k)) / 2;
  const bands = rows.map((row) => [(row.k4[0] - k) / (2 * k), row.growth_rate]);
  expect(bands[0]).toEqual([within(0.01, steepness), within(0.01, (steepness ** 2 * Math.sqrt(k)) / 2)]);
  expect(rows.length / (2 * k)).toEqual(within(0.015, Math.SQRT2 * steepness));
  for (const [delta, rate] of bands.filter(([delta]) => delta < 1.2 * steepness))
    expect(rate).toEqual(within(0.015, rateAt(delta)));
});

test("has Tadjbakhsh and Keller's shift of a standing wave, which reverses at kh = 1.058", () => {
  const shiftAt = (h) => {
    const physics = definePhysics({ walls: 'x', dispersion: 'water', let: { h } });
    return kernelOf(physics).value(Int32Array.of(1, 0, 1, 0, 1, 0, 1, 0), 0, NEAR);
  };
  for (const h of [0.2, 0.5, 1, 2, 30]) {
    // Their ω = ω0 + ½·(kA)²·ω2, while here |a|² = A²/4ω0.
    const omega = Math.sqrt(Math.tanh(h));
    const second = (9 / omega ** 7 - 12 / omega ** 3 - 3 * omega - 2 * omega ** 5) / 32;
    expect(shiftAt(h)).toEqual(within(1e-10, 2 * omega * second));
  }
  expect([1.0575, 1.0585].map((h) => Math.sign(shiftAt(h)))).toEqual([1, -1]);
});

test('couples Rossby waves in a channel as their vorticity equation does, with sines across it', async () => {
  const rows = await collect(
    solve({ size: [5, 6], dispersion: 'rossby', walls: 'y', detuning: 0.1, labelCoupling: true }),
  );
  expect(rows.filter(({ coupling }) => coupling !== 0).length).toBeGreaterThan(10);
  const points = Array.from({ length: 64 }, (_, i) => (2 * Math.PI * (i + 0.5)) / 64);
  for (const row of rows.filter((each) => modesOf(each).every(([, n]) => n > 0))) {
    const [[k1, l1], [k2, l2], [k3, l3]] = modesOf(row).map(([m, n]) => [m, n / 2]);
    const jacobian = (y) =>
      k1 * Math.sin(l1 * y) * l2 * Math.cos(l2 * y) - l1 * Math.cos(l1 * y) * k2 * Math.sin(l2 * y);
    const overlap = (Math.sqrt(8) * total(points.map((y) => jacobian(y) * Math.sin(l3 * y)))) / 64;
    // One choice of signs conserves momentum. Its travelling waves have this Jacobian, and this coupling.
    const [s1, s2] = product([
      [l1, -l1],
      [l2, -l2],
    ]).find(([one, other]) => one + other === l3);
    const ofWaves =
      Math.sqrt(k1 * k2 * k3) * (s1 / (k1 ** 2 + l1 ** 2) + s2 / (k2 ** 2 + l2 ** 2) - l3 / (k3 ** 2 + l3 ** 2));
    expect(Math.abs(row.coupling * (k1 * s2 - k2 * s1))).toBeCloseTo(Math.abs(ofWaves * overlap), 9);
  }
});

test("the guide's chain breaks up as its particles do", async () => {
  const [size, step] = [32, 0.02];
  const coupling = '3/4*sqrt(omega1*omega2*omega3*omega4)';
  /** The largest amplitude that the mode 15 reaches in each of two stretches of time, by the leapfrog. */
  function amplitudes(energy, time) {
    const places = Array.from({ length: size }, (_, j) => j);
    const wave = places.map((j) => Math.cos((2 * Math.PI * 15 * j) / size));
    const [x, v] = [wave.map((shape) => 1e-10 * shape), places.map((j) => (-1) ** j * Math.sqrt(2 * energy))];
    const tension = (r) => r + r ** 3;
    return [0, 1].map(() => {
      let most = 0;
      for (let t = 0; t < time; t += step) {
        for (const j of places) x[j] += step * v[j];
        for (const j of places) v[j] += step * (tension(x[(j + 1) % size] - x[j]) - tension(x[j] - x.at(j - 1)));
        most = Math.max(most, Math.abs(total(places.map((j) => x[j] * wave[j]))));
      }
      return most;
    });
  }
  const [{ threshold, growth_rate }] = await pump(16, { dispersion: 'chain', grid: size, coupling, energy: 0.01 });
  const [[early, late], [before, after]] = [amplitudes(0.01, 400), amplitudes(0.9 * threshold, 1000)];
  expect(Math.log(late / early) / 400).toEqual(within(0.03, growth_rate));
  expect(after / before).toBeLessThan(1.1);
  expect(threshold).toEqual(within(0.01, Math.PI ** 2 / (3 * size ** 2)));
});
