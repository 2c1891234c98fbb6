// Decides whether four modes are a quartet, for integers of any size and without factoring.

import { oncePer } from '../once.js';
import { addsUp } from './axes.js';
import { bigGcd, exactRoot } from './big-integers.js';
import { gcd, iroot, power } from './integers.js';
import { type Formed, formOf } from './mode-form.js';
import { weightsBalance } from './residues.js';
import type { Kind, Metric } from './row.js';

export type Flaw = 'momentum' | 'frequency' | 'trivial' | 'zero';

/** A power law on a torus. */
interface Law extends Metric {
  readonly exponent: number;
  readonly root: number;
  readonly zeroMode?: boolean;
}

/** The weights of norms that share a class, up to a common factor: each norm over their gcd is a root-th power. */
export function relativeWeights(norms: readonly bigint[], root: number): bigint[] | undefined {
  const common = norms.reduce(bigGcd);
  const weights = norms.map((norm) => exactRoot(norm / common, root));
  return weights.includes(undefined) ? undefined : (weights as bigint[]);
}

function shareClass(a: number, b: number, root: number): boolean {
  const common = gcd(a, b);
  return [a / common, b / common].every((part) => power(iroot(part, root), root) === part);
}

interface Rules extends Formed {
  readonly process: { readonly left: number };
  readonly zeroMode?: boolean;
}

/** Why the columns of some modes are no row, whatever the frequencies are. */
export function flawOf(values: readonly (number | bigint)[], rules: Rules): Flaw | undefined {
  const { process, zeroMode } = rules;
  const { axes, columns } = formOf(rules);
  const width = columns.length;
  const leftEnd = width * process.left;
  for (const axis of axes) {
    const terms: bigint[] = [];
    for (let at = axis; at < values.length; at += width)
      terms.push(at < leftEnd ? BigInt(values[at]) : -BigInt(values[at]));
    if (!addsUp(rules, axis, terms)) return 'momentum';
  }
  for (let at = 0; at < leftEnd; at += width)
    for (let other = leftEnd; other < values.length; other += width)
      if (columns.every((_, column) => BigInt(values[at + column]) === BigInt(values[other + column])))
        return 'trivial';
  const isZero = (_: unknown, at: number) => at % width === 0 && axes.every((axis) => !values[at + axis]);
  return !zeroMode && values.some(isZero) ? 'zero' : undefined;
}

const quartetRulesOf = oncePer(
  ({ normM, normN, zeroMode }: Law): Rules => ({ normM, normN, zeroMode, process: { left: 2 } }),
);

function judgeLarge(law: Law, [m1, n1, m2, n2, m3, n3, m4, n4]: readonly bigint[]): Kind | Flaw {
  const norm = (m: bigint, n: bigint) => BigInt(law.normM) * m * m + BigInt(law.normN) * n * n;
  const norms = [norm(m1, n1), norm(m2, n2), norm(m3, n3), norm(m4, n4)];
  const weights = relativeWeights(norms, law.root);
  const [a, b, c, d] = norms;
  if ((a === c && b === d) || (a === d && b === c)) return weights ? 'one-class-angle' : 'two-class';
  // Roots of different classes are linearly independent, so nothing else can balance across classes.
  return weights && weightsBalance(weights, law.exponent) ? 'scale' : 'frequency';
}

/** The kind of a quartet, or why the eight integers are none. */
export function judge(law: Law, values: readonly (number | bigint)[]): Kind | Flaw {
  // Nearly every row is a small angle quartet, which doubles can confirm exactly.
  const [m1, n1, m2, n2, m3, n3, m4, n4] = values as number[];
  if (values.every((value) => typeof value === 'number') && m1 + m2 === m3 + m4 && n1 + n2 === n3 + n4) {
    const norm = (m: number, n: number) => law.normM * m * m + law.normN * n * n;
    const a = norm(m1, n1);
    const b = norm(m2, n2);
    const isAngle = a !== b && a === norm(m3, n3) && b === norm(m4, n4) && (m1 !== m3 || n1 !== n3);
    if (isAngle && Math.min(a, b) > 0 && Math.max(a, b) < 2 ** 52)
      return shareClass(a, b, law.root) ? 'one-class-angle' : 'two-class';
  }
  return flawOf(values, quartetRulesOf(law)) ?? judgeLarge(law, values.map(BigInt));
}
