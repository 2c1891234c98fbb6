import { isqrt } from '../math/integers.js';
import { PairList } from '../math/pair-list.js';
import { PAIR, type Pairs } from '../math/pairs.js';
import { classOf } from '../math/weights.js';
import { FLAG_SPAN, FLIPPED, type Layout, POSITIVE, TRANSPOSED, WITNESS } from './layout.js';

/** What one key says: the point (a, b) and which of its images are meant. */
class PointKey {
  a = 0;
  b = 0;
  /** The norm of the point. */
  pointNorm = 0;
  /** The factors of the norm along the axes of a and of b. */
  protected normA = 1;
  protected normB = 1;
  protected firstImage = 0;

  constructor(readonly layout: Layout) {}

  locate(key: number): void {
    const { orbitKeys, width, problem } = this.layout;
    const orbit = orbitKeys === 1 ? key : Math.floor(key / orbitKeys);
    this.a = Math.floor(orbit / width) | 0;
    this.b = (orbit - this.a * width) | 0;
    this.firstImage = (key - orbit * orbitKeys) << (orbitKeys === 2 ? 1 : 0);
    const transposed = this.firstImage & TRANSPOSED;
    this.normA = transposed ? problem.normN : problem.normM;
    this.normB = transposed ? problem.normM : problem.normN;
    this.pointNorm = this.normA * this.a * this.a + this.normB * this.b * this.b;
  }

  /** L + R is perpendicular to L − R, so one of its coordinates gives the other, up to its sign. */
  along(across: number): number {
    return (across * this.b * this.normB) / (this.a * this.normA);
  }

  /** The parallelogram law: 4·|L|² = |L − R|² + |L + R|². */
  normAt(across: number): number {
    const along = this.along(across);
    return (this.pointNorm + this.normA * along * along + this.normB * across * across) / 4;
  }

  /** The class of the half at a folded position. */
  classAt(position: number): number {
    const { weightSpan, root } = this.layout;
    if (root === 1) return 1;
    const across = Math.floor(position / weightSpan);
    return classOf(this.normAt(across), position - across * weightSpan + 1, root);
  }

  /** Whether the halves at two folded positions are of one class. */
  sharesClass(position: number, other: number): boolean {
    return this.classAt(position) === this.classAt(other);
  }

  /** The value of `across` at which L + R is as long as L − R. Where that is not whole, this is just between its neighbours. */
  get rightAngle(): number {
    const { a, normA, normB } = this;
    if (normA === normB) return a;
    const below = isqrt(Math.floor((normA * a * a) / normB));
    return normB * below * below === normA * a * a ? below : below + 0.5;
  }

  /** The number of images with dm > 0 and dn ≥ 0. */
  get firstQuadrantImages(): number {
    const { a, b, firstImage } = this;
    if (this.layout.fold === 8) return b === 0 || a === b ? 1 : 2;
    return firstImage & FLIPPED || (firstImage & TRANSPOSED && b === 0) ? 0 : 1;
  }
}

/**
 * The halves at one deficiency point, unfolded and in order: by class, then by norm, then by sign.
 *
 * A half and its mirror make the antipodal quartet k + (−k) = k′ + (−k′), which appears at both k − k′ and k + k′.
 * The shorter point owns it, and of two equal ones that in the first quadrant. When a filter may have dropped the
 * owner's halves, those at the other point leave witnesses with the owner, which make this quartet and no other.
 */
export class Point extends PointKey {
  dm = 0;
  dn = 0;
  count = 0;
  /** The images that the key stands for. */
  readonly images: number[] = [];
  /** The mode L of each half, once oriented. R is L − (dm, dn). */
  m = new Int32Array(0);
  n = new Int32Array(0);
  norm = new Float64Array(0);
  q = new Float64Array(0);
  across = new Int32Array(0);
  /** For each half, the first half of its class, the end of its class, and the first half of its shell. */
  classStart = new Int32Array(0);
  classEnd = new Int32Array(0);
  shellStart = new Int32Array(0);
  /** Witnesses follow the halves, in mirror pairs, up to this index. */
  countWithWitnesses = 0;
  private alongs = new Int32Array(0);
  private readonly order = new PairList();

  load(halves: Pairs, start: number, end: number): void {
    this.locate(halves[start]);
    this.listImages();
    this.reserve(end - start);
    const { order } = this;
    const folded = this.layout.fold > 1;
    order.length = 0;
    for (let at = start + 1; at < end; at += PAIR)
      order.push(this.classAt(folded ? halves[at] : Math.floor(halves[at] / FLAG_SPAN)), halves[at]);
    order.sort();
    this.count = 0;
    if (folded) this.unfold();
    else this.sift();
    for (let i = this.count - 1, classEnd = this.count; i >= 0; i--) {
      this.classEnd[i] = classEnd;
      if (this.classStart[i] === i) classEnd = i;
    }
  }

  /** Chooses one of the images as (dm, dn). */
  face(image: number): void {
    const size = image & TRANSPOSED ? this.a : this.b;
    this.dm = image & TRANSPOSED ? this.b : this.a;
    this.dn = image & FLIPPED ? -size : size;
  }

  /** Chooses an image, and finds the modes of its halves. */
  orient(image: number): void {
    this.face(image);
    const { dm, dn, m, n, across, alongs } = this;
    const transposed = image & TRANSPOSED;
    for (let i = 0; i < this.countWithWitnesses; i++) {
      const along = image & FLIPPED ? alongs[i] : 0 - alongs[i];
      m[i] = ((transposed ? across[i] : along) + dm) >> 1;
      n[i] = ((transposed ? along : across[i]) + dn) >> 1;
    }
  }

  /** Whether no image has a half that is of use between walls. */
  get isBarren(): boolean {
    return (
      this.b === 0 &&
      this.images.every((image) => (image & TRANSPOSED ? this.layout.isMirrorAt(0, 1) : this.layout.isMirrorAt(1, 0)))
    );
  }

  /** Writes L + R′ = R + L′ for two halves of the oriented point. */
  writeQuartet(half: number, partner: number, out: Int32Array): void {
    const { m, n, dm, dn } = this;
    out[0] = m[half];
    out[1] = n[half];
    out[2] = m[partner] - dm;
    out[3] = n[partner] - dn;
    out[4] = m[half] - dm;
    out[5] = n[half] - dn;
    out[6] = m[partner];
    out[7] = n[partner];
  }

  /** Whether half i is the second of a mirror pair. */
  endsPair(i: number): boolean {
    return this.shellStart[i] < i;
  }

  /** Whether the oriented point owns the antipodal quartet of half i. */
  owns(i: number): boolean {
    const excess = 2 * this.norm[i] - this.pointNorm;
    return excess > 0 || (excess === 0 && this.dm > 0 && this.dn >= 0);
  }

  /** The number of images that own the antipodal quartet of half i. */
  owners(i: number): number {
    const excess = 2 * this.norm[i] - this.pointNorm;
    return excess > 0 ? this.images.length : excess === 0 ? this.firstQuadrantImages : 0;
  }

  private listImages(): void {
    this.images.length = 0;
    for (let image = this.firstImage; image < this.firstImage + 4 / this.layout.orbitKeys; image++) {
      const repeats = (image & FLIPPED && this.b === 0) || (image & TRANSPOSED && this.a === this.b);
      if (!repeats) this.images.push(image);
    }
  }

  private unfold(): void {
    const { pairs, length } = this.order;
    for (let at = 0; at < length; at += PAIR) {
      const across = Math.floor(pairs[at + 1] / this.layout.weightSpan) | 0;
      if (across > 0) this.count = this.append(this.count, pairs[at], -across);
      this.count = this.append(this.count, pairs[at], across);
    }
    this.countWithWitnesses = this.count;
  }

  /** Keeps each half once, and each pair of witnesses whose own pair of halves is not whole. */
  private sift(): void {
    const { pairs, length } = this.order;
    const witnessed: number[] = [];
    for (let at = 0; at < length; ) {
      const q = pairs[at];
      const position = Math.floor(pairs[at + 1] / FLAG_SPAN);
      const across = Math.floor(position / this.layout.weightSpan) | 0;
      let seen = 0;
      for (; at < length && Math.floor(pairs[at + 1] / FLAG_SPAN) === position; at += PAIR)
        seen |= 1 << (pairs[at + 1] - position * FLAG_SPAN);
      const pair = 1 | (1 << POSITIVE);
      if (seen & 1) this.count = this.append(this.count, q, 0 - across);
      if (seen & (1 << POSITIVE)) this.count = this.append(this.count, q, across);
      if (seen >> WITNESS === pair && (seen & pair) !== pair) witnessed.push(q, across);
    }
    let end = this.count;
    for (let at = 0; at < witnessed.length; at += 2)
      end = this.append(this.append(end, witnessed[at], -witnessed[at + 1]), witnessed[at], witnessed[at + 1]);
    this.countWithWitnesses = end;
  }

  private append(i: number, q: number, across: number): number {
    const mirrors = i > 0 && across > 0 && this.across[i - 1] === -across;
    this.q[i] = q;
    this.across[i] = across;
    this.alongs[i] = mirrors ? -this.alongs[i - 1] : this.along(across);
    this.norm[i] = mirrors ? this.norm[i - 1] : this.normAt(across);
    this.classStart[i] = i > 0 && this.q[i - 1] === q ? this.classStart[i - 1] : i;
    this.shellStart[i] = mirrors ? i - 1 : i;
    return i + 1;
  }

  private reserve(halves: number): void {
    if (halves <= this.m.length) return;
    const integers = () => new Int32Array(Math.ceil(1.25 * halves));
    [this.m, this.n, this.across, this.alongs] = [integers(), integers(), integers(), integers()];
    [this.classStart, this.classEnd, this.shellStart] = [integers(), integers(), integers()];
    [this.norm, this.q] = [new Float64Array(this.m.length), new Float64Array(this.m.length)];
  }
}
