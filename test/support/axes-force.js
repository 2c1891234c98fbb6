// Random problems whose axes each follow one of the four rules, and their rows by trying everything in doubles. It shares
// no code with the product, and knows of no cover.
import fc from 'fast-check';

const TIE = 1e-9;
const RULES = ['periodic', 'umklapp', 'walls', 'walls', 'unconserved'];
const range = (from, to) => Array.from({ length: to + 1 - from }, (_, i) => from + i);
export const total = (values) => values.reduce((sum, value) => sum + value, 0);
export const product = (lists) =>
  lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);

const LAWS = [
  ['gravity', ({ k }) => Math.sqrt(k)],
  ['gravity', ({ k }) => Math.sqrt(k)],
  ['capillary', ({ k }) => k ** 1.5],
  ['acoustic', ({ k }) => k],
  ['schrodinger', ({ k }) => k * k],
  ['sqrt(1 + kx^2 + 2*abs(ky))', ({ kx, ky }) => Math.sqrt(1 + kx * kx + 2 * Math.abs(ky))],
  ['table', ({ m, n, p }) => 1 + ((7 * m + 3 * n + 5 * p + 99) % 9) / 2],
];
const CONDITIONS = [
  ['m + n != 2', ({ m, n }) => m + n !== 2],
  ['kx < 2.1 or n > 0', ({ kx, n }) => kx < 2.1 || n > 0],
];
/** The most modes for so many waves. */
const MOST_MODES = { 3: 100, 4: 40, 5: 14, 6: 10 };

const sometimes = (arbitrary, freq = 3) => fc.oneof({ weight: freq - 1, arbitrary: fc.constant(undefined) }, arbitrary);

const settings = fc.record({
  rules: fc.oneof(...[2, 2, 3].map((axes) => fc.tuple(...Array(axes).fill(fc.constantFrom(...RULES))))),
  points: fc.tuple(...Array(3).fill(fc.integer({ min: 3, max: 16 }))),
  sides: fc.constantFrom([2, 1], [2, 1], [2, 2], [2, 2], [2, 2], [3, 1], [3, 2], [4, 1], [3, 3], [4, 2]),
  aspect: fc.constantFrom([1, 1, 1], [1, 1, 1], [1, 2, 1], [2, 1, 2]),
  law: fc.constantFrom(...LAWS),
  condition: sometimes(fc.constantFrom(...CONDITIONS), 4),
  detuning: sometimes(fc.constantFrom(0.0321, 0.2345), 2),
  hasBranches: sometimes(fc.constant(true), 5),
  zeroMode: sometimes(fc.constant(true), 4),
  /** A list leaves one in so many modes out, and may be stretched until it is sparse. */
  listed: sometimes(fc.tuple(fc.integer({ min: 3, max: 9 }), fc.constantFrom(1, 1, 6)), 4),
});

function systemOf({ rules, points: most, sides, aspect, law: [name, law], condition, hasBranches, listed, ...rest }) {
  const axesWith = (rule) => rules.flatMap((each, axis) => (each === rule ? 'xyz'[axis] : [])).join('') || undefined;
  const [isTable, hasGrid] = [name === 'table', rules.includes('umklapp')];
  const branches = hasBranches && !isTable ? [1, 2] : undefined;
  const points = most.slice(0, rules.length);
  const indicesAlong = (axis) =>
    range(rules[axis] === 'walls' ? 0 : -(points[axis] >> 1), hasGrid ? (points[axis] - 1) >> 1 : points[axis] >> 1);
  while (
    product(rules.map((_, axis) => indicesAlong(axis))).length * (branches?.length ?? 1) >
    MOST_MODES[total(sides)]
  )
    points[points.indexOf(Math.max(...points))]--;

  const [gap, stretch] = [listed?.[0], listed && !hasGrid ? listed[1] : 1];
  // A mode between walls has half a wavelength for each step of its index.
  const steps = rules.map((rule, axis) => (rule === 'walls' ? 0.5 : 1) / aspect[axis]);
  const vectorOf = (indices) => {
    const [kx, ky, kz = 0] = indices.map((index, axis) => (index * steps[axis]) / steps[0]);
    return { m: indices[0], n: indices[1], p: indices[2] ?? 0, kx, ky, kz, k: Math.hypot(kx, ky, kz), indices };
  };
  const vectors = product(rules.map((_, axis) => indicesAlong(axis).map((index) => stretch * index)))
    .filter((_, i) => !gap || i % gap > 0)
    .map(vectorOf);
  const modes = vectors
    .filter((mode) => (mode.k > 0 || rest.zeroMode || isTable) && (!condition || condition[1](mode)))
    .flatMap((mode) =>
      (branches ?? [1]).map((b) => ({
        ...mode,
        omega: b * law(mode),
        columns: [...mode.indices, ...(branches ? [b] : [])],
      })),
    );
  const formula = { gravity: 'sqrt(k)', capillary: 'k^1.5', acoustic: 'k', schrodinger: 'k^2' }[name] ?? name;
  const options = {
    ...rest,
    waves: sides.join(':'),
    walls: axesWith('walls'),
    unconserved: axesWith('unconserved'),
    umklappAlong: axesWith('umklapp'),
    aspect: aspect.slice(0, rules.length),
    ...(hasGrid ? { grid: points } : { size: points.map((some) => stretch * (some >> 1)) }),
    dispersion: branches ? `b*${formula}` : name,
    branches,
    where: condition ? [condition[0]] : [],
    modes: listed || isTable ? vectors.map((mode) => [...mode.indices, ...(isTable ? [law(mode)] : [])]) : undefined,
  };
  return { options, modes, sides, rules, points, vectorOf };
}

export const systems = fc.noShrink(
  settings
    .filter(({ rules }) => rules.some((rule) => rule !== 'periodic'))
    .map(systemOf)
    .filter(({ modes, points }) => modes.length > 3 && Math.min(...points) > 1),
);

/** The choices of the indices of some modes along an axis for which its rule holds. */
export function balancedAlong({ rules, points, sides: [left] }, axis, modes) {
  const choices = modes.map(({ indices: { [axis]: index } }) =>
    rules[axis] === 'walls' && index ? [index, -index] : [index],
  );
  return product(choices).filter((indices) => {
    const excess = total(indices.slice(0, left)) - total(indices.slice(left));
    return rules[axis] === 'unconserved' || (rules[axis] === 'umklapp' ? excess % points[axis] : excess) === 0;
  });
}

export const isBalanced = (system, modes) =>
  system.rules.every((_, axis) => balancedAlong(system, axis, modes).length > 0);

/** Each row once, with its detuning. */
export function rowsIn(system, limit = system.options.detuning ?? 0) {
  const { modes, sides } = system;
  const choose = (count, from = 0) =>
    count === 0
      ? [[]]
      : range(from, modes.length - 1).flatMap((i) => choose(count - 1, i).map((rest) => [modes[i], ...rest]));
  const [lefts, rights] = sides.map((count) =>
    choose(count).map((side) => ({ side, omega: total(side.map(({ omega }) => omega)) })),
  );
  const rows = [];
  for (const [i, left] of lefts.entries()) {
    for (let j = sides[0] === sides[1] ? i + 1 : 0; j < rights.length; j++) {
      const miss = left.omega - rights[j].omega;
      if (Math.abs(miss) > limit + TIE || left.side.some((mode) => rights[j].side.includes(mode))) continue;
      const row = [...left.side, ...rights[j].side];
      if (isBalanced(system, row)) rows.push({ modes: row, detuning: Math.abs(miss) < TIE ? 0 : miss });
    }
  }
  return rows;
}

/** The coupling of some modes, from that of travelling waves. */
export function couplingIn(system, modes, ofWaves) {
  const choices = product(system.rules.map((_, axis) => balancedAlong(system, axis, modes)));
  const terms = choices.map((byAxis) =>
    ofWaves(modes.map((_, place) => system.vectorOf(byAxis.map((indices) => indices[place])))),
  );
  const signed = modes.flatMap(({ indices }) =>
    indices.filter((index, axis) => index && system.rules[axis] === 'walls'),
  );
  return total(terms) / Math.sqrt(2 ** signed.length);
}
