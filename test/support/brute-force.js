// An oracle that shares nothing with the product: it tries every pair of modes, with frequencies to 256 bits.

const BITS = 256n;
const POWERS = { gravity: [1, 2], capillary: [3, 2], acoustic: [1, 1], schrodinger: [2, 1] };

const gcd = (a, b) => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** By Newton's method, from just above the root. */
export function floorRoot(x, degree) {
  if (x === 0n) return 0n;
  const shift = BigInt(Math.max(0, Math.floor((4 * x.toString(16).length - 900) / Number(degree))));
  const rough = Number((x >> (shift * degree)) + 1n) ** (1 / Number(degree));
  for (let root = BigInt(Math.ceil(rough * (1 + 1e-12)) + 1) << shift; ; ) {
    const next = ((degree - 1n) * root + x / root ** (degree - 1n)) / degree;
    if (next >= root) return root;
    root = next;
  }
}

function physicsOf({ dispersion = 'gravity', aspect = [1, 1] }) {
  const [top, bottom = 1] = POWERS[dispersion] ?? String(dispersion).split('/').map(Number);
  const common = gcd(top, 2 * bottom);
  const [exponent, root] = [top / common, (2 * bottom) / common].map(BigInt);
  const [lx, ly] = aspect.map((side) => side / gcd(...aspect));
  const one = 1n << (BITS * root);
  const [known, classes] = [new Map(), new Map()];
  const norm = ([m, n]) => ly * ly * m * m + lx * lx * n * n;
  return {
    norm,
    length: (mode) => Math.sqrt(norm(mode)) / ly,
    frequency(mode) {
      const base = BigInt(norm(mode));
      if (!known.has(base))
        known.set(base, floorRoot(exponent > 0n ? one * base ** exponent : one / base ** -exponent, root));
      return known.get(base);
    },
    classOf(mode) {
      let q = norm(mode);
      if (root === 1n) return 1;
      if (classes.has(q)) return classes.get(q);
      for (let p = 2; p ** Number(root) <= q; p++) while (q % p ** Number(root) === 0) q /= p ** Number(root);
      classes.set(norm(mode), q);
      return q;
    },
  };
}

export function modesOf(options) {
  const { size = Infinity, radius = Infinity, innerRadius = 0, aspect = [1, 1] } = options;
  const [maxM, maxN] = Array.isArray(size) ? size : [size, size];
  const { length } = physicsOf(options);
  const reach = (max, stretch) => Math.min(max, Math.floor(radius * stretch) + 1);
  const all = [...(options.modes ?? [])];
  for (let m = -reach(maxM, 1); !options.modes && m <= reach(maxM, 1); m++) {
    for (let n = -reach(maxN, aspect[1] / aspect[0]); n <= reach(maxN, aspect[1] / aspect[0]); n++)
      all.push([m + 0, n + 0]);
  }
  const inside = all.filter(
    (mode) =>
      Math.abs(mode[0]) <= maxM && Math.abs(mode[1]) <= maxN && length(mode) > innerRadius && length(mode) <= radius,
  );
  return [...new Map(inside.map((mode) => [String(mode), mode])).values()];
}

/** One name for a quartet, whatever the order of its sides and of their modes. */
export function nameOf(row) {
  const [a, b, c, d] = [0, 2, 4, 6].map((at) => `${row[at]},${row[at + 1]}`);
  return [[a, b].sort().join(' '), [c, d].sort().join(' ')].sort().join(' = ');
}

export function shapeOf([a, b, c, d], norm) {
  const parallel = (u, v) => u[0] * v[1] === u[1] * v[0];
  if ([a, b, c, d].every((u) => [a, b, c, d].every((v) => parallel(u, v)))) return 'collinear';
  return (parallel(a, b) && norm(c) === norm(d)) || (parallel(c, d) && norm(a) === norm(b)) ? 'trident' : 'other';
}

const GROUPS = {
  all: 'two-class,one-class-angle,scale',
  angle: 'two-class,one-class-angle',
  'one-class': 'one-class-angle,scale',
};

/** Every quartet as `{ modes, kind, shape, name }`. */
export function bruteForce(options) {
  const { norm, frequency, classOf } = physicsOf(options);
  const kinds = (GROUPS[options.kind ?? 'all'] ?? options.kind).split(',');
  const modes = modesOf(options);
  const frequencies = modes.map(frequency);
  const bySum = new Map();
  for (const [i, a] of modes.entries()) {
    for (let j = i; j < modes.length; j++) {
      // No sum of two indices reaches 2^26.
      const sum = (a[0] + modes[j][0]) * 2 ** 27 + a[1] + modes[j][1];
      if (!bySum.has(sum)) bySum.set(sum, []);
      bySum.get(sum).push({ a, b: modes[j], total: frequencies[i] + frequencies[j] });
    }
  }
  const quartets = [];
  for (const sides of bySum.values()) {
    sides.sort((x, y) => (x.total < y.total ? -1 : +(x.total > y.total)));
    for (const [i, left] of sides.entries()) {
      for (let j = i + 1; j < sides.length && sides[j].total - left.total < 4n; j++) {
        const four = [left.a, left.b, sides[j].a, sides[j].b];
        const isAngle = norm(four[0]) === norm(four[2]) || norm(four[0]) === norm(four[3]);
        const kind = !isAngle ? 'scale' : classOf(four[0]) === classOf(four[1]) ? 'one-class-angle' : 'two-class';
        const shape = isAngle ? undefined : shapeOf(four, norm);
        if (kinds.includes(kind) && (!shape || (options.shape ?? shape).includes(shape))) {
          quartets.push({ modes: four, kind, shape, name: nameOf(four.flat()) });
        }
      }
    }
  }
  return quartets;
}

export const namesOf = (quartets) => quartets.map(({ name }) => name).sort();
export const normIn = (options) => physicsOf(options).norm;
export const lengthIn = (options) => physicsOf(options).length;
export const classIn = (options) => physicsOf(options).classOf;

/** The angle quartets of a rectangle, from the closed form: at d = g·(p, r), L + R = t·(−r, p). */
export function closedFormAngles(maxM, maxN) {
  let twice = 0;
  for (let dm = 0; dm <= 2 * maxM; dm++) {
    for (let dn = dm === 0 ? 1 : -2 * maxN; dn <= 2 * maxN; dn++) {
      const [p, r] = [dm / gcd(dm, dn), dn / gcd(dm, dn)];
      let [halves, mirrorPairs] = [0, 0];
      for (let t = 0; Math.abs(t * r) + dm <= 2 * maxM && Math.abs(t * p) + Math.abs(dn) <= 2 * maxN; t++) {
        if ((dm + t * r) % 2 !== 0 || (dn + t * p) % 2 !== 0) continue;
        halves += t === 0 ? 1 : 2;
        mirrorPairs += t === 0 ? 0 : 1;
      }
      twice += halves * (halves - 1) - mirrorPairs;
    }
  }
  return BigInt(twice / 2);
}
