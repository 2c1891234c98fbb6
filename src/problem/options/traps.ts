// Options that are sound, for a problem that is probably not the one meant. Each trap gets one line of warning.

import type { Advice, Warn } from '../../errors.js';
import { DIRECTIONS, ruleOf } from '../../math/axes.js';
import { formOf, INDICES } from '../../math/mode-form.js';
import type { Grid } from '../../math/modes.js';
import { factor } from '../../math/primes.js';
import { smoothLawOf } from '../formula/evaluate.js';
import { type Expression, type Variable, variablesOf } from '../formula/expression.js';
import { parseCondition, parseFormula } from '../formula/parse.js';
import { formulaOf } from '../laws/dispersion.js';
import type { Physics } from '../problem.js';
import type { Line } from '../reaches.js';

/** What the options say of the domain. */
export interface Setting {
  readonly line?: Line;
  /** The option that made the domain a square from one number, and that number. */
  readonly square?: { readonly option: '-D' | '--grid'; readonly side: number };
  readonly grid?: Grid;
  /** The user's own condition. */
  readonly where?: string;
  /** Whether --zero-mode would add a mode. */
  readonly lacksZero: boolean;
}

const NAMES_ALONG: readonly (readonly Variable[])[] = [
  ['m', 'kx', 'k'],
  ['n', 'ky', 'k'],
  ['p', 'kz', 'k'],
];
/** Where a law is compared with itself, as shares of the grid. They keep clear of its symmetric points. */
const PROBES = [0.07, 0.19, 0.31, 0.43].flatMap((share) => [share, -share]);

function variesAlong(expression: Expression, axis: number): boolean {
  return variablesOf(expression).some((name) => NAMES_ALONG[axis].includes(name));
}

/** Whether it is made of the wave vector and numbers by the four rules alone. kx/k is an angle, and so is none. */
function isPhase(expression: Expression): boolean {
  if (!('operands' in expression) || variablesOf(expression).length === 0) return true;
  const { operator, operands } = expression;
  if (operator === '/' && variablesOf(operands[1]).length > 0) return false;
  return ['+', '-', '*', '/', 'negate', 'abs'].includes(operator) && operands.every(isPhase);
}

/** Whether it varies along an axis, and only within sines and cosines of a phase, as the law of a lattice does. */
function isWavyAlong(expression: Expression, axis: number): boolean {
  if (!('operands' in expression) || !variesAlong(expression, axis)) return false;
  const { operator, operands } = expression;
  if (['sin', 'cos', 'tan'].includes(operator) && isPhase(operands[0])) return true;
  return operands.every((operand) => !variesAlong(operand, axis) || isWavyAlong(operand, axis));
}

function ignoredAxis(law: Expression, { square, where }: Setting): Advice | undefined {
  const axis = [0, 1].find((each) => !variesAlong(law, each));
  if (!square || axis === undefined || (where !== undefined && variesAlong(parseCondition(where), axis)))
    return undefined;
  const { option, side } = square;
  const line = [side, option === '-D' ? 0 : 1];
  return [
    `the dispersion ignores ${'mn'[axis]}, but ${option} ${side} is a square of modes`,
    `for a line use ${option} ${(axis === 1 ? line : line.reverse()).join('x')}`,
    `write ${option} ${side}x${side} if the plane is meant`,
  ];
}

function wrongPeriod(law: Expression, physics: Physics, grid: Grid, axis: number): Advice | undefined {
  const frequency = smoothLawOf(law, physics);
  const [index, period] = [INDICES[axis], grid[axis]];
  /** Whether the law repeats after a step along the axis, which is taken across 0 as momentum wraps. */
  const repeatsAfter = (step: number, seen = (value: number) => value) =>
    PROBES.every((share) => {
      const here = share * period;
      const across = grid.map((points) => (points > 1 ? 0.37 * share * points : 0));
      const [one, other] = [here, here - Math.sign(share) * step].map((along) =>
        seen(frequency(across.with(axis, along), 0)),
      );
      return !(Math.abs(one - other) > 1e-6 * (Math.abs(one) + Math.abs(other)));
    });
  const remedies = [`give k its unit with --box ${period}`, `write the phase of one cell as 2*pi*${index}/${period}`];
  if (repeatsAfter(period)) {
    const times = factor(period).find((prime) => repeatsAfter(period / prime));
    if (!times) return undefined;
    return [`the dispersion repeats ${times} times over the ${period} points of the grid along ${index}`, ...remedies];
  }
  if (repeatsAfter(period, Math.abs))
    return [`the dispersion is negative for half the ring along ${index}`, 'put it in abs()'];
  if (variablesOf(law).includes('k') && grid.filter((points) => points > 1).length > 1)
    return [`a periodic dispersion in |k| fits no grid in the plane`, `for a ring use --grid ${period}x1`];
  return [`the dispersion is periodic, but not over the ${period} points of the grid along ${index}`, ...remedies];
}

function missingUmklapp(law: Expression, physics: Physics, { line }: Setting): Advice | undefined {
  // In the plane, a sine of |k| is the law of no lattice.
  if (!line && variablesOf(law).includes('k')) return undefined;
  const axes = line ? ['mn'.indexOf(line)] : formOf(physics).axes;
  if (!axes.some((axis) => ruleOf(physics, axis) === 'periodic' && isWavyAlong(law, axis))) return undefined;
  return [
    'this dispersion is periodic, as on a lattice, but momentum is not',
    'if it is a lattice, use --grid with --umklapp',
  ];
}

function missingZero(law: Expression, physics: Physics): Advice | undefined {
  const frequency = smoothLawOf(law, physics);
  if (!formOf(physics).branches.some((_, branch) => Math.abs(frequency([0, 0], branch)) > 0)) return undefined;
  return [
    'k = 0 is left out, though on this lattice it is a wave with a frequency',
    'add --zero-mode',
    'leave it out on purpose with --where "k > 0"',
  ];
}

function unusedBranches({ dispersion, branches = [], rowCondition }: Physics, { where }: Setting): Advice | undefined {
  if (branches.length < 2) return undefined;
  const texts = [
    parseFormula(formulaOf(dispersion)),
    ...[where, rowCondition?.text].flatMap((text) => (text ? parseCondition(text) : [])),
  ];
  if (texts.flatMap(variablesOf).some((name) => name === 'b' || name === 'omega' || name === 'coupling'))
    return undefined;
  return [
    'the dispersion does not use b, so all branches are alike',
    'write a formula in b',
    'a law for each, as in "F; G"',
  ];
}

function exactTable({ dispersion, detuning }: Physics): Advice | undefined {
  if (dispersion.type !== 'table' || detuning) return undefined;
  return [
    'the exact rows of a table are those whose frequencies add up to the last digit that is written',
    'allow for their rounding with --detuning',
    'write --detuning 0 if that is meant',
  ];
}

function halvedGrid({ walls, umklapp }: Physics, { grid }: Setting): Advice | undefined {
  const axis = walls?.find((each) => grid && grid[each] > 1);
  if (!grid || axis === undefined || umklapp) return undefined;
  return [
    `--grid is that of an FFT, so between the walls along ${DIRECTIONS[axis]} its ${grid[axis]} points give only the indices 0 to ${Math.ceil(grid[axis] / 2) - 1}`,
    `for a cosine transform of so many points, bound them by ${grid[axis] - 1} with -D`,
  ];
}

export function warnOfTraps(physics: Physics, setting: Setting, warn: Warn): void {
  const { dispersion, umklapp } = physics;
  for (const advice of [unusedBranches(physics, setting), exactTable(physics), halvedGrid(physics, setting)])
    if (advice) warn(...advice);
  if (dispersion.type !== 'formula') return;
  const law = parseFormula(dispersion.text);
  const wavyAxes = formOf(physics).axes.filter((axis) => umklapp && umklapp[axis] > 1 && isWavyAlong(law, axis));
  const periods = umklapp ? wavyAxes.map((axis) => wrongPeriod(law, physics, umklapp, axis)) : [];
  const traps = [
    ignoredAxis(law, setting),
    umklapp ? periods.find(Boolean) : missingUmklapp(law, physics, setting),
    umklapp && setting.lacksZero && missingZero(law, physics),
  ];
  for (const advice of traps) if (advice) warn(...advice);
}
