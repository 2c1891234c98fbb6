// Rows under a condition, and sums over them, by trying everything in doubles. It shares no code with the product: each
// random formula is made twice, as text and as a function.
import fc from 'fast-check';

const TIE = 1e-9;
const range = (from, to) => Array.from({ length: to + 1 - from }, (_, i) => from + i);
const signOf = (x) => (Math.abs(x) < TIE ? 0 : Math.sign(x));

/** `spans` has the least and the largest of each index. */
function systemOf(
  options,
  spans,
  law,
  { sides = [2, 2], branches, steps = [1, 1, 1], keeps = (mode) => mode.k > 0, periods } = {},
) {
  const [ms, ns, ps = [0]] = spans.map(([from, to]) => range(from, to));
  const modes = ms
    .flatMap((m) => ns.flatMap((n) => ps.flatMap((p) => (branches ?? [0]).map((b) => ({ m, n, p, b })))))
    .map((mode) => {
      const [kx, ky, kz] = [mode.m, mode.n, mode.p].map((index, axis) => index * steps[axis]);
      const columns = [mode.m, mode.n, ...(spans.length > 2 ? [mode.p] : []), ...(branches ? [mode.b] : [])];
      return {
        ...mode,
        kx,
        ky,
        kz,
        k: Math.hypot(kx, ky, kz),
        gamma: (((7 * mode.m + 3 * mode.n + 70) % 5) + 1) / 10,
        columns,
      };
    })
    .filter(keeps)
    .map((mode) => ({ ...mode, omega: law(mode) }));
  const names = [
    'm',
    'n',
    'kx',
    'ky',
    'k',
    'omega',
    'f',
    ...(spans.length > 2 ? ['p', 'kz'] : []),
    ...(branches ? ['b'] : []),
  ];
  return { options: { waves: sides.join(':'), ...options }, modes, sides, periods, names };
}

const around = (...sizes) => sizes.map((size) => [-size, size]);
const root = ({ k }) => Math.sqrt(k);
const TRIADS = { sides: [2, 1] };

/** The same system from a list of its modes, which has a further column. */
function listed(system, isTable) {
  const modes = system.modes.map((mode) => (isTable ? { ...mode, omega: Number(mode.omega.toFixed(4)) } : mode));
  const given = modes.map(({ m, n, b, omega, gamma }) => ({ m, n, gamma, ...(isTable && { b, omega }) }));
  const options = { ...system.options, size: undefined, modes: given, ...(isTable && { dispersion: 'table' }) };
  return { ...system, options, modes, names: [...system.names, 'gamma'] };
}

const springs = ({ m, n, b }) =>
  b * (0.4 + Math.abs(Math.sin((Math.PI * m) / 6)) + Math.abs(Math.sin((Math.PI * n) / 6)));
const SPRINGS = {
  grid: 6,
  umklapp: true,
  zeroMode: true,
  branches: [1, 2],
  dispersion: 'b*(0.4 + abs(sin(pi*m/6)) + abs(sin(pi*n/6)))',
  detuning: 0.21371,
};
const crystal = () =>
  systemOf(
    SPRINGS,
    [
      [-3, 2],
      [-3, 2],
    ],
    springs,
    { ...TRIADS, branches: [1, 2], periods: [6, 6], keeps: () => true },
  );

export const SYSTEMS = {
  gravity: () => systemOf({ size: 3 }, around(3, 3), root),
  'near gravity': () => systemOf({ size: 2, detuning: 0.1234 }, around(2, 2), root),
  rectangle: () =>
    systemOf({ size: [4, 2], aspect: [2, 1], detuning: 0.0213 }, around(4, 2), root, { steps: [1, 2, 1] }),
  'by the direct method': () =>
    systemOf({ size: 3, dispersion: 'capillary', method: 'direct' }, around(3, 3), ({ k }) => k ** 1.5),
  'a half plane': () =>
    systemOf(
      { size: 3, where: ['m > 0'] },
      [
        [1, 3],
        [-3, 3],
      ],
      root,
    ),
  schrodinger: () =>
    systemOf({ size: 2, dispersion: 'schrodinger', zeroMode: true }, around(2, 2), ({ k }) => k * k, {
      keeps: () => true,
    }),
  'acoustic triads': () => systemOf({ size: 5, dispersion: 'acoustic' }, around(5, 5), ({ k }) => k, TRIADS),
  'capillary triads': () =>
    systemOf({ size: 7, dispersion: 'capillary', detuning: 0.4321 }, around(7, 7), ({ k }) => k ** 1.5, TRIADS),
  rossby: () =>
    systemOf(
      { size: [8, 14], dispersion: 'rossby', detuning: 0.00731 },
      [
        [1, 8],
        [-14, 14],
      ],
      ({ m, k }) => m / k / k,
      TRIADS,
    ),
  inertial: () =>
    systemOf({ size: 3, dispersion: 'inertial', detuning: 0.0321 }, around(3, 3, 3), ({ p, k }) => Math.abs(p) / k, {
      ...TRIADS,
      keeps: ({ p }) => p !== 0,
    }),
  'a tank': () =>
    systemOf(
      { size: 2, box: [5, 3], dispersion: 'sqrt(k*tanh(k/2))', detuning: 0.0321 },
      around(2, 2),
      ({ k }) => Math.sqrt(k * Math.tanh(k / 2)),
      { steps: [0.4 * Math.PI, (2 * Math.PI) / 3, 1] },
    ),
  'in space': () => systemOf({ size: [1, 1, 1], detuning: 0.1234 }, around(1, 1, 1), root),
  'two laws': () =>
    systemOf({ size: [2, 1], dispersion: 'k^2; k^2/2' }, around(2, 1), ({ k, b }) => (k * k) / b, { branches: [1, 2] }),
  '3:1': () =>
    systemOf({ size: 2, dispersion: 'capillary', detuning: 0.5432 }, around(2, 2), ({ k }) => k ** 1.5, {
      sides: [3, 1],
    }),
  '3:2': () =>
    systemOf({ size: [2, 1], dispersion: 'acoustic', detuning: 0.1234 }, around(2, 1), ({ k }) => k, { sides: [3, 2] }),
  sextets: () =>
    systemOf(
      { grid: 8, dispersion: 'chain', detuning: 0.3456 },
      [
        [-4, 3],
        [0, 0],
      ],
      ({ m }) => 2 * Math.abs(Math.sin((Math.PI * m) / 8)),
      { sides: [3, 3], periods: [8, 1] },
    ),
  'an even grid': () =>
    systemOf(
      { grid: 4, umklapp: true, dispersion: 'schrodinger' },
      [
        [-2, 1],
        [-2, 1],
      ],
      ({ k }) => k * k,
      { periods: [4, 4] },
    ),
  'a crystal': crystal,
  'a table': () => listed(crystal(), true),
  'a list': () => listed(systemOf({ size: 2, detuning: 0.0456 }, around(2, 2), root)),
};

export const nameOf = (modes) => modes.map(({ columns }) => columns).join(' ');

/** The same for all orders of a row, which is given as the columns of its modes. */
export function keyOf(row, [left, right]) {
  const sides = [row.slice(0, left), row.slice(left)].map((side) => side.map(String).sort().join(' '));
  return (left === right ? sides.sort() : sides).join(' = ');
}

/** Every order of every row, each with its detuning. */
export function ordersIn({ modes, sides: [left, right], periods = [], options }) {
  const tuples = (length) =>
    length === 0 ? [[]] : tuples(length - 1).flatMap((tuple) => modes.map((mode) => [...tuple, mode]));
  const total = (side, name) => side.reduce((sum, mode) => sum + mode[name], 0);
  const wrapped = (index, period) => (period ? (index + 100 * period) % period : index);
  const momentumOf = (side) => String(['m', 'n', 'p'].map((name, axis) => wrapped(total(side, name), periods[axis])));
  const rights = new Map();
  for (const side of tuples(right)) rights.set(momentumOf(side), [...(rights.get(momentumOf(side)) ?? []), side]);
  return tuples(left).flatMap((side) =>
    (rights.get(momentumOf(side)) ?? []).flatMap((other) => {
      const miss = total(side, 'omega') - total(other, 'omega');
      const isRow = Math.abs(miss) <= (options.detuning ?? 0) + TIE && !side.some((mode) => other.includes(mode));
      return isRow ? [{ modes: [...side, ...other], detuning: signOf(miss) === 0 ? 0 : miss }] : [];
    }),
  );
}

export const LETS = { f: '1/(1 + k^2) + kx/4' };
const COMPARISONS = { '<': [-1], '<=': [-1, 0], '==': [0], '!=': [-1, 1], '>=': [0, 1], '>': [1] };

const OF_ONE = [
  ['abs(#)', Math.abs],
  ['(#)^2', (x) => x * x],
  ['-(#)', (x) => -x],
  ['sqrt(1 + abs(#))', (x) => Math.sqrt(1 + Math.abs(x))],
  ['cos(#)', Math.cos],
  ['sign(#)', signOf],
  ['floor(#)', (x) => Math.floor(x + TIE)],
  ['(#) % 2', (x) => x - 2 * Math.floor(x / 2 + TIE)],
  ['lorentz(#, 0.5)', (x) => 0.5 / Math.PI / (x * x + 0.25)],
];
const OF_TWO = [
  ['(#) + (#)', (x, y) => x + y],
  ['(#) - (#)', (x, y) => x - y],
  ['(#)*(#)', (x, y) => x * y],
  ['(#)/(1 + (#)^2)', (x, y) => x / (1 + y * y)],
  ['max(#, #)', Math.max],
];

/** A formula is its text, and its value for one order of a row. */
const applied = ([[pattern, apply], ...parts]) => ({
  text: parts.reduce((text, part) => text.replace('#', part.text), pattern),
  of: (order) => apply(...parts.map((part) => part.of(order))),
});

export function formulasOf({ names, sides }) {
  const place = fc.integer({ min: 1, max: sides[0] + sides[1] });
  const valueAt = (name, at) => ({
    text: name + at,
    of: ({ modes: { [at - 1]: mode } }) => (name === 'f' ? 1 / (1 + mode.k ** 2) + mode.kx / 4 : mode[name]),
  });
  const leaf = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constantFrom(...names), place).map(([name, at]) => valueAt(name, at)) },
    fc.constantFrom(0, 1, 2, 0.5).map((value) => ({ text: String(value), of: () => value })),
    fc.constant({ text: 'detuning', of: ({ detuning }) => detuning }),
  );
  const deeper = (part) =>
    fc.oneof(
      part,
      fc.tuple(fc.constantFrom(...OF_ONE), part).map(applied),
      fc.tuple(fc.constantFrom(...OF_TWO), part, part).map(applied),
    );
  const number = deeper(deeper(leaf));
  // One name at two places is what users mostly write, and has the most ties.
  const twins = fc
    .tuple(fc.constantFrom(...names), place, place)
    .map(([name, one, other]) => [valueAt(name, one), valueAt(name, other)]);
  const comparison = fc
    .tuple(fc.constantFrom(...Object.entries(COMPARISONS)), fc.oneof(twins, fc.tuple(number, number)))
    .map(([[operator, signs], parts]) =>
      applied([[`# ${operator} #`, (x, y) => signs.includes(signOf(x - y))], ...parts]),
    );
  const logic = fc.constantFrom(
    ['(#) and (#)', (x, y) => x && y],
    ['(#) or (#)', (x, y) => x || y],
    ['not (#) and (#)', (x, y) => !x && y],
  );
  const condition = fc
    .oneof(comparison, fc.tuple(logic, comparison, comparison).map(applied))
    .filter(({ text }) => /[a-z]\d|detuning/.test(text));
  const flagged = fc.tuple(fc.constant(['(#)*(#)', (x, y) => x * y]), comparison, number).map(applied);
  return { condition, weight: fc.oneof(number, flagged) };
}

/** The sizes of the groups of modes that some orders connect, largest first. */
export function clusterSizesOf(orders) {
  const groups = new Map();
  for (const { modes } of orders) {
    const joined = new Set(modes.flatMap((mode) => [...(groups.get(mode) ?? [mode])]));
    if (joined.size !== groups.get(modes[0])?.size) for (const mode of joined) groups.set(mode, joined);
  }
  return [...new Set(groups.values())].map(({ size }) => size).sort((a, b) => b - a);
}
