// A brute force for modes with a third index, branches or a table. It shares no code with the product: every multiset
// of modes is held against every other, with frequencies to 60 places. A mode is the array of its columns.
import Decimal from 'decimal.js';
import fc from 'fast-check';
import { seeded } from './problems.js';

const Precise = Decimal.clone({ precision: 75 });
export const ONE = 10n ** 60n;
/** Less than this is rounding. */
export const NOISE = 10n ** 10n;
export const abs = (value) => (value < 0n ? -value : value);
export const fixed = (value) => BigInt(new Precise(value).times('1e60').toFixed(0));

/** Each formula as a function of k, |k|² and b, and whether it has a value at k = 0. */
const LAWS = [
  { text: 'gravity', at: (_, k2) => k2.sqrt().sqrt() },
  { text: 'acoustic', at: (_, k2) => k2.sqrt() },
  { text: 'schrodinger', at: (_, k2) => k2 },
  { text: 'capillary', at: (_, k2) => k2.pow(3).sqrt().sqrt() },
  { text: '1e12*k^2/3', at: (_, k2) => k2.times(1e12).div(3) },
  { text: 'sqrt(k*tanh(k/3))', at: (_, k2) => k2.sqrt().times(k2.sqrt().div(3).tanh()).sqrt() },
  { text: 'abs(kz)/k', at: (k, k2) => k[2].abs().div(k2.sqrt()), needs: 'p', isSingular: true },
  { text: 'kx*kz + ky/3', at: (k) => k[0].times(k[2]).plus(k[1].div(3)), needs: 'p' },
  {
    text: 'sqrt(kx^2+kz^2+1) + ky^2',
    at: (k) => k[0].pow(2).plus(k[2].pow(2)).plus(1).sqrt().plus(k[1].pow(2)),
    needs: 'p',
  },
  { text: 'b*kz/k', at: (k, k2, b) => k[2].times(b).div(k2.sqrt()), needs: 'pb', isSingular: true },
  { text: 'b*sqrt(1+k^2)', at: (_, k2, b) => k2.plus(1).sqrt().times(b), needs: 'b' },
  { text: 'k^2 + b', at: (_, k2, b) => k2.plus(b), needs: 'b' },
  {
    text: 'b^2*k + kx/7',
    at: (k, k2, b) =>
      k2
        .sqrt()
        .times(b * b)
        .plus(k[0].div(7)),
    needs: 'b',
  },
  { text: '-kx/(k^2+1+b^2)', at: (k, k2, b) => k[0].neg().div(k2.plus(1 + b * b)), needs: 'b' },
];
const CONDITIONS = [
  { text: 'm + 2*n != 1', holds: ([m, n]) => m + 2 * n !== 1 },
  { text: 'm >= 0', holds: ([m]) => m >= 0 },
  { text: 'p != 0', holds: ([, , p]) => p !== 0, needs: 'p' },
  { text: 'abs(m) + abs(p) < 3', holds: ([m, , p]) => Math.abs(m) + Math.abs(p) < 3, needs: 'p' },
  { text: 'b > 0 or m > 0', holds: (mode) => mode.at(-1) > 0 || mode[0] > 0, needs: 'b' },
];
/** Sides with too many digits for a whole norm. In the last two, modes nearly tie that would tie in a round box. */
const LONG_SIDES = [
  ['2', '1.4444444444444444', '2'],
  ['2', '1.2345679', '2.7182818'],
  ['2', '0.6666666666666667', '2.0000000000000004'],
  ['2', '1.9999999999999998', '1.9999999999999998'],
];
/** With the most modes that the brute force can take quickly. */
const PROCESSES = { '2:1': 150, '2:2': 48, '3:1': 40, '3:2': 24, '4:1': 18, '3:3': 15, '4:2': 14, '5:1': 10 };

/** A larger system takes as long to check as all the others together. */
const MOST_ROWS = 12_000;

const range = (from, to) => Array.from({ length: to + 1 - from }, (_, i) => from + i);
const product = (lists) => lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);

/** Options for the library, and what they mean: the modes, their frequencies and norms, and the periods of momentum. */
function systemOf(seed, processes) {
  const random = seeded(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const waves = pick(processes);
  const has = pick(['p', 'p', 'b', 'b', 'pb', '']);
  const isLong = random() < 0.3;
  const [axes, isTable] = [has.includes('p') ? 3 : 2, (has === '' && !isLong) || random() < 0.15];
  const allows = ({ needs = '' }) => [...needs].every((column) => has.includes(column));
  const manyBranches = waves === '2:1' ? [range(1, 34)] : [];
  const branches = has.includes('b') ? pick([[-1, 1], [-1, 0, 1], [1, 2], [0, 3], [2], ...manyBranches]) : undefined;
  const layout = pick(['size', 'size', 'grid', 'umklapp', 'umklapp', 'list', 'sparse', 'sparse']);
  const hasGrid = layout === 'grid' || layout === 'umklapp';

  const points = Array(axes).fill(1);
  const isCube = random() < 0.4;
  for (let step = 0; step < 60; step++) {
    const axis = Math.floor(random() * axes);
    const grown = points.map((side, i) => side + (isCube || i === axis ? (hasGrid ? 1 : 2) : 0));
    if (product(grown.map((side) => range(1, side))).length * (branches?.length ?? 1) <= PROCESSES[waves])
      points.splice(0, axes, ...grown);
  }
  if (points.every((side) => side === 1)) points[0] = 3;
  // The widest spacing takes the indices close to 1024, the largest in space.
  const spacing = layout === 'sparse' ? pick([17, Math.floor(2047 / Math.max(...points))]) : 1;
  const vectors = product(
    points.map((side) => range(-(side >> 1), (side - 1) >> 1).map((index) => spacing * index + 0)),
  );
  let modes = branches ? vectors.flatMap((vector) => branches.map((b) => [...vector, b])) : vectors;

  const options = { waves, onWarning() {} };
  if (hasGrid) Object.assign(options, { grid: points, umklapp: layout === 'umklapp' });
  else if (layout === 'size') options.size = points.map((side) => side >> 1);
  else if (spacing > 17 && random() < 0.6)
    Object.assign(options, { grid: points.map((side) => side * spacing), umklapp: true });
  const sides = (isLong ? pick(LONG_SIDES) : random() < 0.25 ? [2, 1, 2] : [1, 1, 1]).slice(0, axes);
  if (sides[0] !== 1) options.aspect = sides;
  const suits = (each) => allows(each) && !(isLong && /^[a-z]+$/.test(each.text));
  const law = pick(LAWS.filter((each) => suits(each) && (!branches || each.needs?.includes('b') || random() < 0.2)));
  const waveVectorOf = (mode) => sides.map((side, axis) => new Precise(mode[axis] * sides[0]).div(side));
  const normOf = (mode) => Precise.sum(...waveVectorOf(mode).map((k) => k.pow(2)));
  let frequencyOf = (mode) => fixed(law.at(waveVectorOf(mode), normOf(mode), mode.at(-1)));

  if (isTable || !(hasGrid || layout === 'size')) {
    modes = modes.filter((_, i) => i < 2 || random() < 0.85);
    const names = [...'mnp'.slice(0, axes), ...(branches ? 'b' : '')];
    options.modes = modes.map((mode) => Object.fromEntries(names.map((name, i) => [name, mode[i]])));
  }
  if (isTable) {
    for (const mode of options.modes)
      mode.omega = `${Math.floor(9 * random()) - 2}.${pick(['0', '1', '2', '1000000000000000000001'])}`;
    const written = new Map(modes.map((mode, i) => [String(mode), options.modes[i].omega]));
    [options.dispersion, frequencyOf] = ['table', (mode) => fixed(written.get(String(mode)))];
  } else {
    Object.assign(options, { dispersion: law.text, branches, zeroMode: !law.isSingular && random() < 0.5 });
    if (branches?.length === 2 && law.needs?.includes('b') && random() < 0.5)
      options.dispersion = branches.map((b) => law.text.replace(/\bb\b/g, `(${b})`)).join('; ');
    // In this box, k is what it is without one.
    if (law.needs && random() < 0.2)
      Object.assign(options, {
        aspect: undefined,
        box: sides.map((side) => `${new Precise(side).times(2).div(sides[0])}pi`),
      });
    if (!options.zeroMode) modes = modes.filter((mode) => normOf(mode).gt(0));
  }
  if (random() < 0.2) {
    Object.assign(options, { radius: spacing * pick([1.5, 2, 3, 40]), innerRadius: pick([undefined, 1]) });
    modes = modes.filter((mode) => normOf(mode).lte(options.radius ** 2) && normOf(mode).gt(options.innerRadius ?? -1));
  }
  const condition = random() < 0.3 ? pick(CONDITIONS.filter(allows)) : undefined;
  if (condition) [options.where, modes] = [condition.text, modes.filter(condition.holds)];
  const [left, right] = waves.split(':').map(Number);
  return {
    options,
    modes,
    frequencies: modes.map(frequencyOf),
    normOf,
    waveVectorOf,
    axes,
    left,
    right,
    periods: options.umklapp ? options.grid : undefined,
  };
}

/** Each system is built once, with its `rows`, however many checks meet it. */
export function systems(processes) {
  const known = new Map();
  function once(seed) {
    if (known.has(seed)) return known.get(seed);
    const system = systemOf(seed, processes);
    const rows = allRows(system);
    known.set(seed, system.modes.length > 2 && rows.length < MOST_ROWS ? { ...system, rows } : undefined);
    return known.get(seed);
  }
  return { arbitrary: fc.noBias(fc.noShrink(fc.nat())).map(once).filter(Boolean), forget: () => known.clear() };
}

function* multisets(count, size, least = 0) {
  if (size === 0) return yield [];
  for (let first = least; first < count; first++)
    for (const rest of multisets(count, size - 1, first)) yield [first, ...rest];
}

/** A name that does not depend on the order of a row's modes or of its equal sides. */
export function nameOf(modes, left) {
  const sides = [modes.slice(0, left), modes.slice(left)].map((side) => side.map(String).sort().join(' + '));
  return (2 * left === modes.length ? sides.sort() : sides).join(' = ');
}

/** Every row at any detuning, with the numbers of its modes as `places`, its |Δ| as `size`, and its least |ω|. */
function allRows({ modes, frequencies, axes, left, right, periods }) {
  function sidesOf(size) {
    const byMomentum = new Map();
    for (const places of multisets(modes.length, size)) {
      const sums = range(0, axes - 1).map((axis) => places.reduce((sum, place) => sum + modes[place][axis], 0));
      const key = String(
        periods ? sums.map((sum, axis) => ((sum % periods[axis]) + periods[axis]) % periods[axis]) : sums,
      );
      if (!byMomentum.has(key)) byMomentum.set(key, []);
      byMomentum.get(key).push({ places, frequency: places.reduce((sum, place) => sum + frequencies[place], 0n) });
    }
    return byMomentum;
  }
  const [rows, rights] = [[], sidesOf(right)];
  for (const [key, ones] of sidesOf(left)) {
    for (const [i, one] of ones.entries()) {
      for (const other of (rights.get(key) ?? []).slice(left === right ? i + 1 : 0)) {
        if (one.places.some((place) => other.places.includes(place))) continue;
        const [places, miss] = [[...one.places, ...other.places], abs(one.frequency - other.frequency)];
        const [least] = places.map((place) => abs(frequencies[place])).sort((a, b) => Number(a - b));
        rows.push({ places, size: miss < NOISE * (1n + abs(one.frequency) / ONE) ? 0n : miss, least });
      }
    }
  }
  return rows;
}

/** How many independent sums over some modes every row keeps. It narrows a basis of them row by row, modulo a prime. */
export function invariantsOf(members, rows, left) {
  const prime = 1_000_003;
  let basis = members.map((own) => Array.from({ length: Math.max(...members) + 1 }, (_, place) => +(place === own)));
  for (const { places } of rows) {
    const missOf = (values) =>
      places.reduce((sum, place, i) => sum + (i < left ? values[place] : -values[place]), 0) % prime;
    const pivot = basis.find(missOf);
    if (!pivot) continue;
    const cleared = (values, miss, own) => values.map((value, place) => (value * own - miss * pivot[place]) % prime);
    basis = basis.filter((values) => values !== pivot).map((values) => cleared(values, missOf(values), missOf(pivot)));
  }
  return basis.length;
}
