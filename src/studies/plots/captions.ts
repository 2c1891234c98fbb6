// A problem in the words of a figure. What the user typed is quoted, and not what it was written out to.

import { fail } from '../../errors.js';
import { COMPONENTS, DIRECTIONS, ruleOf } from '../../math/axes.js';
import { formOf, INDICES } from '../../math/mode-form.js';
import { SHAPES } from '../../math/row.js';
import { splitPlace } from '../../problem/formula/names.js';
import { tokensOf } from '../../problem/formula/tokens.js';
import { hasDegrees, rationalLawOf, spellPower } from '../../problem/laws/dispersion.js';
import { lawNamed, spaceModesOf } from '../../problem/laws/named-laws.js';
import { type Hints, textsIn, weightTextsOf } from '../../problem/listed/expectation.js';
import { spellBranches } from '../../problem/options/branches.js';
import type { ProblemOptions } from '../../problem/options/define.js';
import { splitLengths } from '../../problem/options/grid.js';
import { parseSelection } from '../../problem/options/kinds.js';
import { splitRatio } from '../../problem/options/torus.js';
import { hasOwnSearches, isSquareTorus, type Physics, type Problem } from '../../problem/problem.js';
import { nounOf } from '../../problem/process.js';
import { formatSome } from '../../problem/quantities.js';
import { lineOf, reachesOf } from '../../problem/reaches.js';
import type { CascadeStart } from '../cascade/start.js';
import { typeset } from './typeset.js';

export interface FigureOptions {
  /** A title of your own. An empty one leaves it out. */
  title?: string;
  /** The unit of length of `box`, such as `'m'`. */
  unit?: string;
}

type Typed = ProblemOptions & CascadeStart & FigureOptions & Pick<Hints, 'weight' | 'atWhere' | 'damping'>;

/** What stands above a chart. */
export interface Subject {
  /** The user's own. */
  readonly title?: string;
  readonly caption: string;
  /** What the rows are called. */
  readonly noun: string;
}

/** Of a side in a caption. */
const SIDE_DIGITS = 6;

export function capitalised(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

export function checkUnit({ unit }: FigureOptions, { box }: Physics): void {
  if (unit === undefined) return;
  if (!box) fail('--unit names the unit of --box, and without a box the axes are indices', 'add --box', 'leave it out');
  if (unit.trim() === '' || /[/^⁻]/.test(unit))
    fail(`--unit must be a unit of length, such as m or cm, but is "${unit}"`);
}

/** The label of an axis of wave numbers in a box. */
export function waveNumberLabel(quantity: string, { unit }: FigureOptions): string {
  return `${quantity} (${unit ? `rad/${unit}` : 'rad per unit of length'})`;
}

/** That of the axis of an index: in a box its component, and otherwise the index itself. */
export function axisLabel(axis: number, physics: Physics, figure: FigureOptions): string {
  if (hasDegrees(physics)) return ['order m', 'degree n'][axis];
  return physics.box ? waveNumberLabel(COMPONENTS[axis], figure) : INDICES[axis];
}

function ringInWords(inner: Typed['radius'], outer: Typed['radius'], { unit }: FigureOptions): string[] {
  const end = unit ? ` rad/${unit}` : '';
  if (!Number(inner)) return outer === undefined ? [] : [`|k| ≤ ${outer}${end}`];
  return [outer === undefined ? `|k| > ${inner}${end}` : `${inner} < |k| ≤ ${outer}${end}`];
}

/** The axes along which the domain has more than one index. */
function axesOf(problem: Problem): readonly number[] {
  const line = lineOf(problem);
  return line ? [INDICES.indexOf(line)] : formOf(problem).axes;
}

function sidesInWords(problem: Problem, sides: readonly string[], mark = ' × '): string {
  const shortened = (side: string) =>
    side.replace(/\d*\.\d+/, (digits) => `${Number(Number(digits).toPrecision(SIDE_DIGITS))}`);
  return axesOf(problem)
    .map((axis) => typeset(shortened(sides[axis] ?? sides[0])))
    .join(mark);
}

function sizeInWords(problem: Problem, size: NonNullable<Typed['size']>): string {
  if (hasDegrees(problem)) return `n ≤ ${problem.maxN}${problem.maxM < problem.maxN ? `, m ≤ ${problem.maxM}` : ''}`;
  const [axes, bounds] = [axesOf(problem), splitLengths(size)];
  const boundOf = (axis: number) => bounds[axis] ?? bounds[0];
  const sizeOf = (axis: number) => (ruleOf(problem, axis) === 'walls' ? INDICES[axis] : `|${INDICES[axis]}|`);
  if (axes.every((axis) => boundOf(axis) === boundOf(axes[0])))
    return `${axes.map(sizeOf).join(', ')} ≤ ${boundOf(axes[0])}`;
  return axes
    .map((axis) => (Number(boundOf(axis)) === 0 ? `${INDICES[axis]} = 0` : `${sizeOf(axis)} ≤ ${boundOf(axis)}`))
    .join(', ');
}

function domainInWords(problem: Problem, typed: Typed): string {
  const { list, branches, umklapp, zeroMode, table } = problem;
  const { size, grid, where } = typed;
  const points = grid !== undefined && sidesInWords(problem, splitLengths(grid));
  return [
    list && formatSome(list.length + (zeroMode && formOf(problem).isPlanar ? 1 : 0), 'listed modes'),
    points && `${umklapp && lineOf(problem) ? 'ring' : 'grid'} of ${points}`,
    size !== undefined && sizeInWords(problem, size),
    ...ringInWords(typed.innerRadius, typed.radius, typed),
    ...[...textsIn(spaceModesOf(String(typed.dispersion))), ...textsIn(where)].map((condition) => typeset(condition)),
    zeroMode && !table && 'with k = 0',
    branches && `b = ${spellBranches(branches).replaceAll(',', ', ').replaceAll('..', ' to ').replaceAll('-', '−')}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function torusInWords(problem: Problem, { aspect, unit }: Typed): string | undefined {
  const { box } = problem;
  if (box) return `${lineOf(problem) ? 'length' : 'box'} ${sidesInWords(problem, box.sides)}${unit ? ` ${unit}` : ''}`;
  if (aspect === undefined || (isSquareTorus(problem) && !problem.walls) || lineOf(problem)) return undefined;
  return `${['Lx', 'Ly', 'Lz'].slice(0, reachesOf(problem).length).join(':')} = ${sidesInWords(problem, splitRatio(aspect), ':')}`;
}

/** The axes that have walls, and the indices that are not conserved. */
export function axisRulesInWords({ walls, unconserved }: Physics): string[] {
  return [
    ...(walls ? [`standing modes, with walls along ${walls.map((axis) => DIRECTIONS[axis]).join(' and ')}`] : []),
    ...(unconserved ? [`${unconserved.map((axis) => INDICES[axis]).join(' and ')} not conserved`] : []),
  ];
}

/** The law, and the names of --let that it or a condition uses. */
export function lawInWords(physics: Physics, typed: Typed): string {
  const { dispersion } = physics;
  const own =
    dispersion.type === 'formula' && !lawNamed(String(typed.dispersion)) ? String(typed.dispersion) : undefined;
  const lets = Object.entries(typed.let ?? {}).map(([name, value]) => [name, String(value)]);
  const quoted = tokensOf(
    [
      own,
      typed.where,
      typed.fromWhere,
      typed.atWhere,
      typed.coupling,
      typed.damping,
      weightTextsOf(typed),
      ...lets.map(([, value]) => value),
    ].join(),
  );
  // A named law among several uses its parameters without naming them.
  const hasNamedLaw = own?.split(';').some((law) => lawNamed(law));
  const used = lets.filter(
    ([name]) => hasNamedLaw || quoted.some(({ text }) => text === name || splitPlace(text)?.[0] === name),
  );

  function law(): string {
    if (dispersion.type === 'table') return 'ω from a table';
    if (dispersion.type === 'power')
      return `ω = ${typeset(`k^${spellPower(dispersion).replace(/.*\D.*/, '($&)')}`).replace('k', '|k|')}`;
    if (dispersion.type === 'rational') return `ω = ${rationalLawOf(physics)?.caption}`;
    return `ω = ${typeset(own ?? dispersion.caption ?? dispersion.text).replaceAll(';', ' or')}`;
  }
  return [law(), ...used.map(([name, value]) => `${typeset(name)} = ${typeset(value)}`)].join(', ');
}

/** Such as "3:3 sextets with |Δ| ≤ 0.01 and Umklapp". Kinds are named only if some are left out. */
function rowsInWords(problem: Problem, showsLimit: boolean): string {
  const { kinds, shapes, detuning, process, umklapp } = problem;
  const isAll = kinds.length === parseSelection({}, problem).kinds.length;
  const limit =
    showsLimit && detuning && kinds.includes('near') && `|Δ| ≤ ${detuning.limit}${detuning.relative ? ' min |ω|' : ''}`;
  const wrapping = umklapp?.includes(0) ? ` along ${DIRECTIONS.filter((_, axis) => umklapp[axis]).join(' and ')}` : '';
  const extras = [limit, umklapp && `Umklapp${wrapping}`].filter(Boolean).join(' and ');
  return [
    isAll ? !detuning && 'exact' : kinds.join(' and '),
    !hasOwnSearches(problem) && process.left > 2 && `${process.left}:${process.right}`,
    nounOf(problem),
    shapes.length < SHAPES.length && `(shapes: ${shapes.join(', ')})`,
    extras && `with ${extras}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function startInWords(typed: Typed): string | undefined {
  const { from, fromRadius, fromInnerRadius, fromWhere } = typed;
  const { length } = Object(from);
  const parts = [
    ...(from ? [length === undefined ? 'the listed modes' : formatSome(length, 'listed modes')] : []),
    ...ringInWords(fromInnerRadius, fromRadius, typed),
    ...textsIn(fromWhere).map((condition) => typeset(condition)),
  ];
  return parts.length > 0 ? `from ${parts.join(' with ')}` : undefined;
}

/** `showsLimit` is false for a chart that has the detuning on an axis. */
export function subjectOf(problem: Problem, typed: Typed, showsLimit = true): Subject {
  const parts = [
    startInWords(typed),
    rowsInWords(problem, showsLimit),
    domainInWords(problem, typed),
    torusInWords(problem, typed),
    ...axisRulesInWords(problem),
    lawInWords(problem, typed),
    typed.coupling !== undefined && `coupling = ${typeset(String(typed.coupling))}`,
    typed.damping !== undefined && `damping = ${typeset(String(typed.damping))}`,
  ];
  return { title: typed.title, caption: parts.filter(Boolean).join('; '), noun: nounOf(problem) };
}
