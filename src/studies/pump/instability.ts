// When two small waves grow beside a strong one, and how fast. With x = |a|² of the pump, their amplitudes follow
//
//   da/dt = −γ·a − i·G·a′*·exp(i·δ·t)      and the same with a and a′ exchanged
//
// where G = C·√x and δ = Δ in a triad, and G = C·x and δ = Δ + shift·x in a quartet.

/** What decides the fate of one pair of daughters. */
export interface Pairing {
  isQuartet: boolean;
  coupling: number;
  detuning: number;
  /** How the detuning changes with x, as the pump shifts all frequencies. It is 0 for a triad. */
  shift: number;
  /** The rates at which the two amplitudes decay. */
  damping: number;
  otherDamping: number;
}

/** Two squares that differ by less than this share are taken to be equal, as they are for Schrödinger waves. */
const ROUNDING = 1e-13;

/** A pair grows where G² > γγ′ + δ² times this. */
function mismatchWeightOf({ damping, otherDamping }: Pairing): number {
  const sum = damping + otherDamping;
  return sum === 0 ? 1 / 4 : (damping / sum) * (otherDamping / sum);
}

/** G² less what it must pass is square·x² + linear·x − constant. */
function excessOf(pairing: Pairing): { square: number; linear: number; constant: number } {
  const { isQuartet, coupling, detuning, shift, damping, otherDamping } = pairing;
  const weight = mismatchWeightOf(pairing);
  const strength = coupling * coupling;
  const square = isQuartet ? strength - weight * shift * shift : 0;
  return {
    square: Math.abs(square) > ROUNDING * strength ? square : 0,
    linear: isQuartet ? -2 * weight * detuning * shift : strength,
    constant: damping * otherDamping + weight * detuning * detuning,
  };
}

/** The least x at which the pair grows. It is infinite if there is none. A quartet may stop growing at a larger x. */
export function thresholdOf(pairing: Pairing): number {
  if (pairing.coupling === 0) return Number.POSITIVE_INFINITY;
  const { square, linear, constant } = excessOf(pairing);
  if (square <= 0 && linear <= 0) return Number.POSITIVE_INFINITY;
  // This is linear² + 4·square·constant, without the two terms in shift²·Δ² that cancel.
  const { coupling, shift, damping, otherDamping } = pairing;
  const discriminant = pairing.isQuartet
    ? 4 * (coupling * coupling * constant - mismatchWeightOf(pairing) * shift * shift * damping * otherDamping)
    : linear * linear;
  if (constant === 0) return 0;
  if (discriminant <= 0) return Number.POSITIVE_INFINITY;
  const root = Math.sqrt(discriminant);
  return linear >= 0 ? (2 * constant) / (root + linear) : (root - linear) / (2 * square);
}

/** Re √(G² + ((γ − γ′)/2 + i·δ/2)²) − (γ + γ′)/2, or 0 if that is not positive. */
export function growthRateOf(pairing: Pairing, x: number): number {
  const { square, linear, constant } = excessOf(pairing);
  const excess = (square * x + linear) * x - constant;
  if (excess <= 0 || pairing.coupling === 0) return 0;
  const { isQuartet, coupling, detuning, shift, damping, otherDamping } = pairing;
  const mean = (damping + otherDamping) / 2;
  if (mean === 0) return Math.sqrt(excess);
  const [difference, mismatch] = [(damping - otherDamping) / 2, (detuning + shift * x) / 2];
  const real = coupling * coupling * (isQuartet ? x * x : x) + difference * difference - mismatch * mismatch;
  const imaginary = 2 * difference * mismatch;
  // The squares of the real and the imaginary part of the root. Their product is imaginary²/4.
  const larger = (Math.hypot(real, imaginary) + Math.abs(real)) / 2;
  const smaller = (imaginary * imaginary) / (4 * larger);
  const [realSquare, imaginarySquare] = real >= 0 ? [larger, smaller] : [smaller, larger];
  // This is the real part less the mean, in a form that loses no digits near the threshold.
  return (mean * mean * excess) / ((mean * mean + imaginarySquare) * (Math.sqrt(realSquare) + mean));
}
