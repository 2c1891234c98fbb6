// Each named coupling against the equation of its fluid. Two waves of amplitude 1 are put into the nonlinear terms, and the
// part of those that drives the third wave is compared with C.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect } from '../support/problems.js';

// A complex number is [re, im], and a field is a list of [wave vector, coefficient of its exponential].
const I = [0, 1];
const times = (...factors) =>
  factors.map((z) => (Array.isArray(z) ? z : [z, 0])).reduce(([a, b], [c, d]) => [a * c - b * d, a * d + b * c]);
const plus = (...terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
const conjugate = ([re, im]) => [re, -im];
const length = (k) => Math.hypot(...k);
const conjugated = (field) => field.map(([k, z]) => [k.map((x) => -x), conjugate(z)]);
const real = (field) => [...field, ...conjugated(field)];
const filtered = (field, factorOf) => field.map(([k, z]) => [k, times(z, factorOf(k))]);
const scaled = (field, factor) => filtered(field, () => factor);
const derivative = (field, axis) => filtered(field, (k) => [0, k[axis]]);
const product = (one, other) =>
  one.flatMap(([k, z]) => other.map(([l, w]) => [k.map((x, axis) => x + l[axis]), times(z, w)]));
const coefficient = (field, k) =>
  plus(...field.filter(([own]) => length(own.map((x, axis) => x - k[axis])) < 1e-9).map(([, z]) => z));

/** Some rows of distinct modes, with their wave vectors and frequencies. */
async function rowsOf(options) {
  const rows = await collect(wavesieve.solve({ ...options, labelCoupling: true, physical: true }));
  const distinct = rows.filter(({ k1, k2, k3, k4 }) => String(k1) !== String(k2) && String(k3) !== String(k4));
  expect(distinct.length).toBeGreaterThan(8);
  const waveAt = (row, place) => ({
    k: ['kx', 'ky', 'kz'].map((name) => row[name + place]).filter((x) => x !== undefined),
    omega: row[`omega${place}`],
  });
  return distinct
    .filter((_, i) => i % Math.ceil(distinct.length / 150) === 0)
    .map((row) => ({ ...row, waves: [1, 2, 3, 4].map((place) => waveAt(row, place)) }));
}

function expectForcing([re, im], coupling) {
  expect(Math.hypot(re - coupling, im)).toBeLessThan(1e-8 * Math.max(1, Math.abs(coupling)));
  if (Math.hypot(re, im) < 1e-9) expect(coupling).toBe(0);
}

test.each([
  [{ dispersion: 'gravity' }, 1, 0, Number.POSITIVE_INFINITY],
  [{ dispersion: 'capillary', aspect: [3, 2] }, 0, 1, Number.POSITIVE_INFINITY],
  [{ dispersion: 'water', let: { sigma: 0.07, h: 0.7 } }, 1, 0.07, 0.7],
  [{ dispersion: 'water', box: [16, 10], let: { g: 981, sigma: 72.8, h: 1 } }, 981, 72.8, 1],
])('triads on water, by the equations of its surface: %j', async (options, g, sigma, h) => {
  // The vertical velocity at a flat surface, for the potential there.
  const G = (field) => filtered(field, (k) => length(k) * Math.tanh(length(k) * h || 0));
  // A wave has the elevation s·a and the potential −i·a/(2s), beside their conjugates.
  const s = ({ k, omega }) => Math.sqrt(omega / 2 / (g + sigma * length(k) ** 2));
  for (const { waves, coupling } of await rowsOf({ ...options, size: 3, waves: 3, detuning: 1e4 })) {
    const [pair, third] = [waves.slice(0, 2), waves[2]];
    const eta = real(pair.map((wave) => [wave.k, [s(wave), 0]]));
    const psi = real(pair.map((wave) => [wave.k, [0, -0.5 / s(wave)]]));
    const flux = [0, 1].flatMap((axis) => derivative(product(eta, derivative(psi, axis)), axis));
    const etaRate = scaled([...flux, ...G(product(eta, G(psi)))], -1);
    const slopes = [0, 1].flatMap((axis) => product(derivative(psi, axis), derivative(psi, axis)));
    const psiRate = [...scaled(slopes, -0.5), ...scaled(product(G(psi), G(psi)), 0.5)];
    const rate = plus(
      times(coefficient(etaRate, third.k), 0.5 / s(third)),
      times(I, s(third), coefficient(psiRate, third.k)),
    );
    // Where k2 = −2·k1, the square of one wave drives k3 too.
    if (pair.every(({ k }) => [2, -2].every((twice) => length(k.map((x, axis) => twice * x - third.k[axis])) > 1e-9)))
      expectForcing(times(I, rate), coupling);
  }
});

test.each([{}, { aspect: [2, 1] }])('Rossby waves, by the equation of their vorticity: %j', async (options) => {
  // ∂t ∇²ψ + J(ψ, ∇²ψ) = ∂x ψ, and ψ = i·a·√ω/k.
  const share = ({ k, omega }) => [0, Math.sqrt(omega) / length(k)];
  for (const { waves, coupling } of await rowsOf({ ...options, size: 70, dispersion: 'rossby' })) {
    const psi = real(waves.slice(0, 2).map((wave) => [wave.k, share(wave)]));
    const vorticity = filtered(psi, (k) => -(length(k) ** 2));
    const cross = (one, other) => product(derivative(psi, one), derivative(vorticity, other));
    const psiRate = times(
      coefficient([...cross(0, 1), ...scaled(cross(1, 0), -1)], waves[2].k),
      length(waves[2].k) ** -2,
    );
    expectForcing(times(I, psiRate, I, -1 / share(waves[2])[1]), coupling);
  }
});

/** With the mean square 1, and without the factor of Condon and Shortley. */
function legendre(m, n, mu) {
  let [before, value] = [0, 1];
  for (let order = 1; order <= m; order++) value *= Math.sqrt(((2 * order + 1) / (2 * order)) * (1 - mu * mu));
  const step = (degree) => Math.sqrt((degree * degree - m * m) / (4 * degree * degree - 1));
  for (let degree = m + 1; degree <= n; degree++)
    [before, value] = [value, (mu * value - step(degree - 1) * before) / step(degree)];
  return value;
}

test('planetary waves, by the equation of their vorticity on a sphere', async () => {
  // ∂t ∇²ψ + ∂λψ·∂μ∇²ψ − ∂μψ·∂λ∇²ψ = ∂λψ, and ψ = a·√(ω/N)·P(μ)·exp(i·m·λ). The midpoints are even in the latitude.
  const POINTS = 400;
  for (const { k1, k2, k3, waves, coupling } of await rowsOf({ size: 36, dispersion: 'rossby-sphere' })) {
    const [N, share] = [(n) => n * (n + 1), (n, { omega }) => Math.sqrt(omega / (n * (n + 1)))];
    let forcing = 0;
    for (let point = 0; point < POINTS; point++) {
      const angle = (Math.PI * (point + 0.5)) / POINTS;
      const [one, other] = [k1, k2].map(([m, n], i) => {
        const at = (shift) => share(n, waves[i]) * legendre(m, n, Math.cos(angle + shift));
        return { along: m * at(0), up: (at(-1e-6) - at(1e-6)) / 2e-6 / Math.sin(angle), bend: -N(n) };
      });
      const jacobian = (psi, { along, up, bend }) => bend * (psi.along * up - psi.up * along);
      forcing +=
        ((jacobian(one, other) + jacobian(other, one)) * legendre(...k3, Math.cos(angle)) * Math.sin(angle) * Math.PI) /
        2 /
        POINTS;
    }
    // The Jacobian has a factor i, and N3·dψ3/dt is its part along the third wave.
    expect(-forcing / N(k3[1]) / share(k3[1], waves[2]) / coupling).toBeCloseTo(1, 3);
  }
});

test.each([{ size: 8 }, { size: 8, box: ['2pi', '2pi', '4pi'] }])(
  "inertial waves, by Euler's equation: %j",
  async (options) => {
    const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
    const unit = (vector) => vector.map((x) => x / length(vector));
    /** The velocity of a helical wave of size 1. Its helicity has the sign of kz, so that all frequencies have one sign. */
    function helical(k) {
      const across = unit(cross(k, [0.3, 0.5, 0.81]));
      return cross(unit(k), across).map((x, axis) => [across[axis] / Math.SQRT2, (Math.sign(k[2]) * x) / Math.SQRT2]);
    }
    const rows = await rowsOf({ ...options, dispersion: 'inertial' });
    expect(new Set(rows.map(({ coupling }) => coupling > 0)).size).toBe(2);
    for (const { waves, coupling } of rows) {
      const u = [0, 1, 2].map((axis) =>
        waves.slice(0, 2).map(({ k, omega }) => [k, times(helical(k)[axis], Math.sqrt(omega))]),
      );
      const advection = u.map((component) => u.flatMap((along, axis) => product(along, derivative(component, axis))));
      // The pressure has no part along a helical wave.
      const [{ k, omega }] = waves.slice(2);
      const forcing = plus(...helical(k).map((z, axis) => times(conjugate(z), coefficient(advection[axis], k))));
      expectForcing([length(forcing) / Math.sqrt(omega), 0], coupling);
    }
  },
);

test('Schrödinger quartets, by the cubic term', async () => {
  for (const { waves, coupling } of await rowsOf({ size: 2, dispersion: 'schrodinger' })) {
    const psi = waves.slice(1).map(({ k }) => [k, [1, 0]]);
    expectForcing(times(coefficient(product(product(conjugated(psi), psi), psi), waves[0].k), 0.5), coupling);
  }
});
