// A second oracle that shares nothing with the product. It has every row of a small problem at any detuning, from
// frequencies in fixed point with 400 bits, and its own big-integer version of each formula and condition.
import fc from 'fast-check';
import { floorRoot, shapeOf } from './brute-force.js';
import { forMostlyRows } from './problems.js';

const BITS = 400n;
export const ONE = 1n << BITS;
/** Far below any real detuning of these problems, and far above the rounding. */
const NOISE = 1n << 60n;

export const abs = (x) => (x < 0n ? -x : x);
const byValue = (a, b) => (a < b ? -1 : +(a > b));
const times = (a, b) => (a * b) >> BITS;
const over = (a, b) => (a << BITS) / b;
const sqrt = (a) => floorRoot(a << BITS, 2n);

function exp(x) {
  let sum = 0n;
  for (let term = ONE, i = 1n; term !== 0n; term = times(term, x) / i++) sum += term;
  return sum;
}

const tanh = (x) => over(exp(2n * x) - ONE, exp(2n * x) + ONE);

function atanOfInverse(x) {
  let sum = 0n;
  for (let power = ONE / x, i = 1n; power !== 0n; power /= -x * x, i += 2n) sum += power / i;
  return sum;
}

const PI = 16n * atanOfInverse(5n) - 4n * atanOfInverse(239n);

function sin(x) {
  let sum = 0n;
  for (let term = x, i = 2n; abs(term) > 1n; term = -times(times(term, x), x) / (i * (i + 1n)), i += 2n) sum += term;
  return sum;
}

const FORMULAS = {
  'sqrt(k*tanh(0.1*k))': ({ k }) => sqrt(times(k, tanh(k / 10n))),
  'sqrt(k + 0.01*k^3)': ({ k, k2 }) => sqrt(k + times(k, k2) / 100n),
  'sqrt(2*k^2 + k**4)': ({ k2 }) => sqrt(2n * k2 + times(k2, k2)),
  'sqrt(k)': ({ k }) => sqrt(k),
  '-k^2': ({ k2 }) => -k2,
  'kx^2 + sqrt(2)*ky^2': ({ kx, ky }) => times(kx, kx) + times(sqrt(2n * ONE), times(ky, ky)),
  'kx/(k^2 + 1)': ({ kx, k2 }) => over(kx, k2 + ONE),
  'k + kx*ky/7': ({ k, kx, ky }) => k + times(kx, ky) / 7n,
  'abs(kx)/3 + 0.1*ky': ({ kx, ky }) => abs(kx) / 3n + ky / 10n,
};

const CONDITIONS = {
  'm > 0': (m) => m > 0,
  '-3 <= m < 3 and not n >= 3': (m, n) => m >= -3 && m < 3 && n < 3,
  '(m + n) % 2 == 0 or n = 1': (m, n) => (m + n) % 2 === 0 || n === 1,
  'abs(atan2(n, m)) <= pi/4': (m, n) => Math.abs(n) <= m,
  'abs(m) != abs(n)': (m, n) => Math.abs(m) !== Math.abs(n),
};

/** The factors of m² and n² in the norm. */
const ASPECTS = { '1:1': [1, 1], '3:2': [4, 9], '2:3': [9, 4], 'sqrt(2):1': [1, 2], '1:sqrt(3)': [3, 1] };
const POWERS = {
  gravity: [1, 4],
  capillary: [3, 4],
  acoustic: [1, 2],
  schrodinger: [1, 1],
  '-1': [-1, 2],
  '-2': [-1, 1],
  4: [2, 1],
  '4/3': [2, 3],
  '2/17': [1, 17],
  24: [12, 1],
};

function lawOf({ dispersion = 'gravity', aspect = '1:1', grid }) {
  const [normM, normN] = ASPECTS[aspect];
  const norm = ([m, n]) => normM * m * m + normN * n * n;
  const exactly = ([m, n]) => {
    const k2 = (ONE * BigInt(norm([m, n]))) / BigInt(normM);
    if (dispersion === 'chain') return 2n * abs(sin((PI * BigInt(m)) / BigInt(grid[0])));
    if (dispersion === 'rossby') return over(ONE * BigInt(m), k2);
    if (dispersion === 'rossby-sphere') return (ONE * BigInt(m)) / BigInt(n * (n + 1));
    if (dispersion in FORMULAS)
      return FORMULAS[dispersion]({
        k2,
        k: sqrt(k2),
        kx: ONE * BigInt(m),
        ky: BigInt(n) * sqrt((ONE * BigInt(normN)) / BigInt(normM)),
      });
    const [exponent, root] = POWERS[dispersion].map(BigInt);
    const [above, below] = (exponent > 0n ? [norm([m, n]), normM] : [normM, norm([m, n])]).map(
      (x) => BigInt(x) ** abs(exponent),
    );
    return floorRoot((above << (BITS * root)) / below, root);
  };
  const known = new Map();
  const frequency = (mode) => {
    const name = dispersion in POWERS ? norm(mode) : 1000 * mode[0] + mode[1];
    if (!known.has(name)) known.set(name, exactly(mode));
    return known.get(name);
  };
  const classOf = (mode) => {
    const root = POWERS[dispersion][1];
    let q = root === 1 ? 1 : norm(mode);
    for (let p = 2; p ** root <= q; p++) while (q % p ** root === 0) q /= p ** root;
    return q;
  };
  return { norm, frequency, classOf, length: (mode) => Math.sqrt(norm(mode) / normM) };
}

export const lengthOf = (options, mode) => lawOf(options).length(mode);

export function domainOf(options) {
  const { size = 12, radius = Infinity, innerRadius, where, zeroMode, dispersion, grid } = options;
  const [maxM, maxN] = (Array.isArray(size) ? size : [size, size]).map((reach, axis) =>
    Math.min(reach, grid ? grid[axis] >> 1 : reach),
  );
  const { length } = lawOf(options);
  const box = Array.from({ length: (2 * maxM + 1) * (2 * maxN + 1) }, (_, i) => [
    (i % (2 * maxM + 1)) - maxM,
    Math.floor(i / (2 * maxM + 1)) - maxN,
  ]);
  const isMode = ([m, n]) =>
    ({ rossby: m > 0, 'rossby-sphere': m > 0 && m <= n })[dispersion] ?? (m !== 0 || n !== 0 || zeroMode);
  return [...new Map((options.modes ?? box).map((mode) => [String(mode), mode])).values()].filter(
    (mode) =>
      isMode(mode) &&
      (!grid || mode.every((index, axis) => 2 * index < grid[axis])) &&
      length(mode) <= radius &&
      !(length(mode) <= innerRadius) &&
      (!where || CONDITIONS[where](...mode)),
  );
}

export const isTriadic = ({ waves, dispersion }) => waves === 3 || /^rossby/.test(dispersion);

const isGeneral = ({ waves }) => typeof waves === 'string';
export const leftOf = (options) => (isGeneral(options) ? Math.max(...options.waves.split(':')) : 2);

/** One name for a row, whatever the order of its sides and of their modes. */
export function nameOf(modes, options = {}) {
  const left = leftOf(options);
  const names = modes.map(([m, n]) => `${m},${n}`);
  const sides = [names.slice(0, left), names.slice(left)].map((side) => side.sort().join(' '));
  return (modes.length === 2 * left ? sides.sort() : sides).join(' = ');
}

function* multisets(modes, size) {
  if (size === 0) return yield [];
  for (const [i, mode] of modes.entries())
    for (const rest of multisets(modes.slice(i), size - 1)) yield [mode, ...rest];
}

/** For waves that are given as P:Q: every side against every other with its momentum. */
function* generalCandidates({ waves, grid, umklapp }, modes) {
  const [right, left] = waves.split(':').map(Number).sort();
  const momentumOf = (side) =>
    String(
      [0, 1].map((axis) => {
        const sum = side.reduce((total, mode) => total + mode[axis], 0);
        return umklapp ? (sum + 9 * grid[axis]) % grid[axis] : sum;
      }),
    );
  const rights = new Map();
  const keep = (side) => rights.get(momentumOf(side))?.push(side) ?? rights.set(momentumOf(side), [side]);
  if (left > right) for (const side of multisets(modes, right)) keep(side);
  for (const side of multisets(modes, left)) {
    for (const other of rights.get(momentumOf(side)) ?? [])
      if (!other.some((mode) => side.includes(mode))) yield [...side, ...other];
    if (left === right) keep(side);
  }
}

function* candidates(options, modes) {
  const isSphere = options.dispersion === 'rossby-sphere';
  const bySum = new Map();
  for (const [i, a] of modes.entries()) {
    for (const b of modes.slice(i)) {
      const sum = [a[0] + b[0], a[1] + b[1]];
      if (!isTriadic(options)) {
        const earlier = bySum.get(String(sum)) ?? [];
        for (const side of earlier) yield [...side, a, b];
        earlier.push([a, b]);
        bySum.set(String(sum), earlier);
        continue;
      }
      const couples = ([, n]) =>
        new Set([a[1], b[1], n]).size === 3 && (sum[1] + n) % 2 === 1 && Math.abs(a[1] - b[1]) <= n && n <= sum[1];
      const isTrivial = [a, b].some(([m, n]) => m === 0 && n === 0);
      for (const c of modes)
        if (!isTrivial && c[0] === sum[0] && (isSphere ? couples(c) : c[1] === sum[1])) yield [a, b, c];
    }
  }
}

/** Every row at any detuning, as `{ modes, name, kind, shape, size, least }` with |Δ| and min |ω| in fixed point. */
export function allRows(options) {
  const { frequency, norm, classOf } = lawOf(options);
  const hasClasses = !isTriadic(options) && !isGeneral(options) && (options.dispersion ?? 'gravity') in POWERS;
  const left = leftOf(options);
  return Array.from((isGeneral(options) ? generalCandidates : candidates)(options, domainOf(options)), (modes) => {
    const values = modes.map(frequency);
    const size = abs(values.reduce((sum, value, place) => (place < left ? sum + value : sum - value), 0n));
    const least = values.map(abs).reduce((a, b) => (byValue(a, b) < 0 ? a : b));
    const row = { modes, name: nameOf(modes, options), size, least, kind: 'near' };
    if (size > NOISE) return row;
    if (!hasClasses) return { ...row, size: 0n, kind: 'exact' };
    const isAngle = [modes[2], modes[3]].some((mode) => norm(mode) === norm(modes[0]));
    const kind = !isAngle ? 'scale' : classOf(modes[0]) === classOf(modes[1]) ? 'one-class-angle' : 'two-class';
    return { ...row, size: 0n, kind, shape: isAngle ? undefined : shapeOf(modes, norm) };
  });
}

/** Δ of some modes in the order given, as a double. */
export function detuningIn(options) {
  const { frequency } = lawOf(options);
  return (modes) => {
    const delta = modes.reduce(
      (sum, mode, place) => (place < leftOf(options) ? sum + frequency(mode) : sum - frequency(mode)),
      0n,
    );
    return abs(delta) > NOISE ? Number(delta) / Number(ONE) : 0;
  };
}

/** A limit on a real detuning, or a part in 10^30 beside it: its option, and the rows that it keeps. */
export function limitAmong(rows, random) {
  const isRelative = random() < 0.3;
  const near = rows.filter(({ kind, least }) => kind === 'near' && (!isRelative || least > NOISE));
  const measure = ({ size, least }) => (isRelative ? over(size, least) : size);
  const sizes = near.map(measure).sort(byValue);
  const chosen = sizes[Math.floor(random() ** 3 * sizes.length)] ?? ONE;
  // The denominator makes a limit exactly equal to a rational detuning.
  const denominator = 36n ** 12n * 10n ** 30n;
  const numerator = (chosen * denominator + ONE / 2n) / ONE + BigInt(Math.floor(3 * random()) - 1);
  const [absolute, noise] = [(numerator * ONE) / denominator, NOISE * (1n + numerator / denominator)];
  const bound = (row) => (isRelative ? (numerator * row.least) / denominator : absolute) + noise;
  const option = { [isRelative ? 'relativeDetuning' : 'detuning']: `${numerator}/${denominator}` };
  return { option, kept: rows.filter((row) => row.size <= bound(row)) };
}

const between = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const listed = fc.tuple(between(2, 5), fc.constantFrom(1, 1, 3, 7)).chain(([reach, stretch]) =>
  fc.array(
    fc.tuple(between(-reach, reach), between(-reach, reach)).map((mode) => mode.map((x) => x * stretch)),
    { minLength: 15, maxLength: 70 },
  ),
);

const domains = (reach) =>
  fc.oneof(
    fc.record({ size: between(1, reach) }),
    fc.record({ size: fc.tuple(between(1, 2 * reach), between(0, reach >> 1)) }),
    fc.record({ size: fc.tuple(between(0, 1), between(1, 3 * reach)) }),
    fc.record({ size: fc.constant(12), radius: between(3, 2 * reach).map((twice) => twice / 2) }),
    between(2, 11).map((innerRadius) => ({ size: 12, innerRadius, radius: innerRadius + 1 })),
    fc.record({ modes: listed }),
  );

export function forNearProblems(runs, check, { reach = 4, ...fixed } = {}) {
  const physics = fc.record({
    dispersion: fc.constantFrom(...Object.keys(POWERS), ...Object.keys(FORMULAS)),
    aspect: maybe(fc.constantFrom(...Object.keys(ASPECTS))),
    where: maybe(fc.constantFrom(...Object.keys(CONDITIONS))),
    zeroMode: fc.boolean(),
  });
  const problems = fc.tuple(domains(reach), physics).map(([domain, law]) => {
    const options = { ...domain, ...law, ...fixed };
    return { ...options, zeroMode: law.zeroMode && !/^(-\d|rossby)/.test(options.dispersion) };
  });
  return forMostlyRows(problems, runs, check);
}

/** Processes that have no search of their own, on so few modes that every side can be tried against every other. */
export function forProcesses(runs, check) {
  const physics = fc.record({
    dispersion: fc.constantFrom('gravity', 'acoustic', 'schrodinger', 'capillary', ...Object.keys(FORMULAS)),
    aspect: maybe(fc.constantFrom(...Object.keys(ASPECTS))),
    where: fc.option(fc.constantFrom(...Object.keys(CONDITIONS)), { nil: undefined, freq: 2 }),
  });
  const few = fc.array(fc.tuple(between(-2, 2), between(-1, 2)), { minLength: 6, maxLength: 14 });
  const grids = fc.oneof(fc.tuple(between(2, 4), between(2, 4)), fc.tuple(between(5, 13), fc.constant(1)));
  const many = fc.constantFrom('3:1', '1:3', '3:2', '4:1', '3:3', '4:2', '5:1');
  const any = fc.oneof(many, fc.constantFrom('2:1', '2:2'));
  const domain = fc.oneof(
    fc.record({ waves: many, size: fc.constantFrom([1, 1], [2, 1], [7, 0], [0, 5]) }),
    fc.record({ waves: many, grid: grids }),
    fc.record({
      waves: many,
      modes: fc.tuple(few, fc.constantFrom(1, 7)).map(([modes, by]) => modes.map((mode) => mode.map((x) => x * by))),
    }),
    fc.record({ waves: any, grid: grids, umklapp: fc.constant(true) }),
    between(3, 15).chain((size) =>
      any.map((waves) => ({ waves, grid: [size, 1], umklapp: true, dispersion: 'chain' })),
    ),
  );
  const problems = fc
    .tuple(physics, domain, fc.boolean())
    .map(([law, own, zeroMode]) => ({ ...law, ...own, zeroMode }));
  return forMostlyRows(problems, runs, check);
}

/** Where a torus and its domain have different symmetries: unequal periods, Nyquist modes, and a cut inside the grid. */
export function forTori(runs, check) {
  const tori = fc.record({
    grid: fc.tuple(between(3, 7), between(3, 7)),
    waves: fc.constantFrom('2:1', '2:2', '2:2', '3:1'),
    dispersion: fc.constantFrom('gravity', 'schrodinger', 'acoustic', 'sqrt(k + 0.01*k^3)', 'kx/(k^2 + 1)'),
    zeroMode: fc.boolean(),
  });
  const cuts = fc.constantFrom(
    { size: 1 },
    { size: 2 },
    { size: [2, 1] },
    { radius: 1 },
    { radius: 2 },
    { size: 3, radius: 2.5 },
  );
  const problems = fc.tuple(tori, cuts).map(([torus, cut]) => ({ ...torus, ...cut, umklapp: true }));
  return forMostlyRows(problems, runs, check);
}
