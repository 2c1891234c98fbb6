// A formula or a condition as a function of the mode, with as many digits as its answer needs.

import type { Decimal } from 'decimal.js';
import { fail } from '../../errors.js';
import { type Formed, formOf, type ModeForm } from '../../math/mode-form.js';
import { remember } from '../../once.js';
import { type Listing, listedValuesOf } from '../listed/further-columns.js';
import { exactTextAt, isDoubleAt, type WrittenNumbers } from '../listed/written-numbers.js';
import { decimalsWith, FIRST_DIGITS, MOST_DIGITS } from './decimals.js';
import { around, DOUBLES } from './doubles.js';
import { type Bounds, type Enclosure, type Enclosures, isObstacle, OBSTACLES, type Obstacle } from './enclosures.js';
import type { Variable } from './expression.js';
import {
  type Arithmetic,
  type Comparison,
  call,
  type Expression,
  isComparison,
  spell,
  variablesOf,
} from './expression.js';
import { FIXED_POINT, fixedWhole, suitsFixedPoint } from './fixed-point.js';
import { inIndices } from './indices.js';
import { parseCondition } from './parse.js';

/** What a formula needs to know of its problem. */
type Subject = Formed & Listing;

/** What a mode has beyond m and n. */
interface Rest<T> {
  readonly p: Bounds<T>;
  readonly b: Bounds<T>;
  /** What its list says of it: the frequency of a table, and any further columns. */
  readonly listed: Partial<Record<Variable, Bounds<T>>>;
  /** The number of its branch. */
  readonly branch: number;
}

/** A function of one mode, or of all modes of one branch whose indices lie within some bounds. */
type Compiled<T, Result> = (m: Bounds<T>, n: Bounds<T>, rest: Rest<T>) => Result;

function compileVariable<T>(variable: Variable): Compiled<T, Bounds<T>> {
  if (variable === 'm') return (m) => m;
  if (variable === 'n') return (_, n) => n;
  if (variable === 'p') return (_m, _n, { p }) => p;
  return variable === 'b' ? (_m, _n, { b }) => b : (_m, _n, { listed }) => listed[variable] as Bounds<T>;
}

const MOST_KEPT = 1024;

/** Makes a part of a formula remember its values. */
type Keeper<T> = (part: Expression, evaluate: Compiled<T, Enclosure<T>>) => Compiled<T, Enclosure<T>>;

/**
 * For slow numbers and single modes. A part in one variable keeps a value for each of its values, which are whole. Any other
 * keeps the last, as a name from --let often stands in several places.
 */
function keeperOf<T>(): Keeper<T> {
  const keepers = new Map<string, Compiled<T, Enclosure<T>>>();
  function keeping(part: Expression, evaluate: Compiled<T, Enclosure<T>>): Compiled<T, Enclosure<T>> {
    const [variable, ...others] = new Set(variablesOf(part));
    if (others.length === 0) {
      const [read, kept] = [compileVariable<T>(variable), new Map<number, Enclosure<T>>()];
      return (m, n, rest) => remember(kept, Number(read(m, n, rest)[0]), () => evaluate(m, n, rest), MOST_KEPT);
    }
    // Each evaluation has a rest of its own.
    let last: { rest: Rest<T>; value: Enclosure<T> } | undefined;
    return (m, n, rest) => {
      if (last?.rest !== rest) last = { rest, value: evaluate(m, n, rest) };
      return last.value;
    };
  }
  return (part, evaluate) => remember(keepers, spell(part), () => keeping(part, evaluate));
}

function compileNumber<T>(
  expression: Expression,
  enclosures: Enclosures<T>,
  keep?: Keeper<T>,
): Compiled<T, Enclosure<T>> {
  if ('variable' in expression) return compileVariable(expression.variable);
  if ('number' in expression) {
    const value = enclosures.number(expression.number);
    return () => value;
  }
  if (expression.operator === 'flag') {
    const holds = compileTruth(expression.operands[0], enclosures);
    const [zero, one] = ['0', '1'].map(enclosures.number);
    return (m, n, rest) => {
      const truth = holds(m, n, rest);
      return isObstacle(truth) ? truth : truth ? one : zero;
    };
  }
  const variables = new Set(variablesOf(expression)).size;
  // Within a part in one variable, nothing more need be kept.
  const inner = variables > 1 ? keep : undefined;
  const operands = expression.operands.map((operand) => compileNumber(operand, enclosures, inner));
  if (expression.operator === 'cases') return (m, n, rest) => operands[rest.branch](m, n, rest);
  const apply = enclosures.operators[expression.operator as Arithmetic];
  const [first, second] = operands;
  const evaluate: Compiled<T, Enclosure<T>> = (m, n, rest) => {
    const a = first(m, n, rest);
    if (isObstacle(a)) return a;
    const b = second ? second(m, n, rest) : a;
    return isObstacle(b) ? b : apply(a, b);
  };
  if (variables > 0) return keep ? keep(expression, evaluate) : evaluate;
  let constant: Enclosure<T> | undefined;
  return (m, n, rest) => (constant ??= evaluate(m, n, rest));
}

/** Whether each comparison holds where a − b is negative, 0 and positive. */
const TRUTHS: Record<Comparison, readonly boolean[]> = {
  '<': [true, false, false],
  '<=': [true, true, false],
  '==': [false, true, false],
  '!=': [true, false, true],
  '>=': [false, true, true],
  '>': [false, false, true],
};

function compileTruth<T>(expression: Expression, enclosures: Enclosures<T>): Compiled<T, boolean | Obstacle> {
  const { operator, operands } = expression as Extract<Expression, { operator: unknown }>;
  if (isComparison(operator)) {
    const [first, second] = operands.map((operand) => compileNumber(operand, enclosures));
    const truths = TRUTHS[operator];
    return (m, n, rest) => {
      const a = first(m, n, rest);
      const b = second(m, n, rest);
      if (isObstacle(a) || isObstacle(b)) return isObstacle(a) ? a : (b as Obstacle);
      const [least, most] = enclosures.order(a, b);
      const truth = truths[least + 1];
      return truth === truths[most + 1] && (most - least < 2 || truth === truths[1]) ? truth : OBSTACLES.digits;
    };
  }
  const [first, second] = operands.map((operand) => compileTruth(operand, enclosures));
  // One side that is false decides `and`, and one that is true decides `or`, even if the other has no value.
  const decisive = operator === 'or';
  return (m, n, rest) => {
    const a = first(m, n, rest);
    if (operator === 'not') return isObstacle(a) ? a : !a;
    if (a === decisive) return a;
    const b = second(m, n, rest);
    return b === decisive || !isObstacle(a) ? b : a;
  };
}

export interface Evaluator<Rough, Precise> {
  /** In doubles, for all modes of one branch within some bounds. */
  rough(m: Bounds<number>, n: Bounds<number>, p?: Bounds<number>, branch?: number): Rough;
  /** For one mode, in doubles and with so many digits. */
  roughAt(m: number, n: number): Rough;
  precise(m: number, n: number, digits: number): Precise;
}

const ZERO: Bounds<number> = [0, 0];
const NOTHING = {};
const NO_REST: Rest<number> = { p: ZERO, b: ZERO, listed: NOTHING, branch: 0 };
const exactly = (value: number): Bounds<number> => [value, value];
const roughlyListed = (numbers: WrittenNumbers, entry: number) =>
  (isDoubleAt(numbers, entry) ? exactly : around)(numbers.values[entry]);

/** For one mode, whose indices `whole` turns into bounds. */
function at<T, Result>(
  form: ModeForm,
  evaluate: Compiled<T, Result>,
  m: number,
  n: number,
  whole: (value: number) => Bounds<T>,
  listed: Rest<T>['listed'] = NOTHING,
): Result {
  const branch = form.branchOf(m);
  const rest = { p: whole(form.index(2, m, n)), b: whole(form.branches[branch]), listed, branch };
  return evaluate(whole(form.index(0, m, n)), whole(form.index(1, m, n)), rest);
}

function evaluatorWith<Rough, Precise>(
  source: Expression,
  subject: Subject,
  inDoubles: (expression: Expression, doubles: Enclosures<number>) => Compiled<number, Rough>,
  inDecimals: (expression: Expression, decimals: Enclosures<Decimal>) => Compiled<Decimal, Precise>,
): Evaluator<Rough, Precise> {
  const form = formOf(subject);
  const expression = inIndices(source, subject);
  const columns = [...new Set(variablesOf(expression))].flatMap((variable) => listedValuesOf(subject, variable) ?? []);
  const rough = inDoubles(expression, DOUBLES);
  const compiled = new Map<number, Compiled<Decimal, Precise>>();

  function listedAt<T>(m: number, n: number, boundsOf: (numbers: WrittenNumbers, entry: number) => Bounds<T>) {
    const listed: Rest<T>['listed'] = {};
    for (const { variable, numbers, entryOf } of columns) listed[variable] = boundsOf(numbers, entryOf(m, n));
    return listed;
  }

  return {
    rough: (m, n, p = ZERO, branch = 0) =>
      rough(m, n, form.isPlanar ? NO_REST : { p, b: exactly(form.branches[branch]), listed: NOTHING, branch }),
    roughAt(m, n) {
      if (columns.length > 0) return at(form, rough, m, n, exactly, listedAt(m, n, roughlyListed));
      return form.isPlanar ? rough([m, m], [n, n], NO_REST) : at(form, rough, m, n, exactly);
    },
    precise(m, n, digits) {
      const decimals = decimalsWith(digits);
      const evaluate = remember(compiled, digits, () => inDecimals(expression, decimals));
      const whole = (value: number) => decimals.number(String(value));
      const listed = listedAt(m, n, (numbers, entry) => {
        const [above, below] = exactTextAt(numbers, entry).split('/').map(decimals.number);
        // A listed fraction has a value, which has been checked to be within range.
        return below ? (decimals.operators['/'](above, below) as Bounds<Decimal>) : above;
      });
      return at(form, evaluate, m, n, whole, listed);
    },
  };
}

export function evaluatorOf(formula: Expression, subject: Subject): Evaluator<Enclosure<number>, Enclosure<Decimal>> {
  return evaluatorWith(formula, subject, compileNumber, compileNumber);
}

export function deciderOf(condition: Expression, subject: Subject): Evaluator<boolean | Obstacle, boolean | Obstacle> {
  return evaluatorWith(condition, subject, compileTruth, compileTruth);
}

/** A law in doubles, for any real indices and the number of a branch. It is NaN where it has no value. */
export function smoothLawOf(law: Expression, formed: Formed): (indices: readonly number[], branch: number) => number {
  const { rough } = evaluatorOf(law, formed);
  return ([m, n, p = 0], branch) => {
    const bounds = rough([m, m], [n, n], [p, p], branch);
    // Bounds around 0 are 0.
    return isObstacle(bounds) ? Number.NaN : bounds[0] * bounds[1] <= 0 ? 0 : bounds[0];
  };
}

/** A quicker way to many digits, if the formula allows it. */
export function fixedEvaluatorOf(
  formula: Expression,
  formed: Formed,
): ((m: number, n: number) => Enclosure<bigint>) | undefined {
  const expression = inIndices(formula, formed);
  if (!suitsFixedPoint(expression)) return undefined;
  const evaluate = compileNumber(expression, FIXED_POINT, keeperOf());
  return (m, n) => at(formOf(formed), evaluate, m, n, fixedWhole);
}

/** The value of a formula without variables, to the last place, or NaN if it has none. */
export function constantOf(formula: Expression): number {
  const { precise } = evaluatorOf(formula, { normM: 1, normN: 1 });
  for (const digits of [FIRST_DIGITS, MOST_DIGITS]) {
    const bounds = precise(0, 0, digits);
    if (isObstacle(bounds)) continue;
    if (bounds[0].toNumber() === bounds[1].toNumber() || digits === MOST_DIGITS) return bounds[0].toNumber() + 0;
  }
  return Number.NaN;
}

export interface Condition {
  holds(m: number, n: number): boolean;
  /** Whether it holds for all modes of a branch within some bounds, or for none. Undefined if that is not clear. */
  holdsIn(m: Bounds<number>, n: Bounds<number>, p?: Bounds<number>, branch?: number): boolean | undefined;
}

/** All of some conditions. */
export function conditionOf(texts: readonly string[], subject: Subject): Condition {
  const all = texts.map((text) => parseCondition(text)).reduce((first, second) => call('and', first, second));
  const { rough, roughAt, precise } = deciderOf(all, subject);
  const told = (truth: boolean | Obstacle) => (isObstacle(truth) ? undefined : truth);
  function holdsPrecisely(m: number, n: number): boolean {
    const first = precise(m, n, FIRST_DIGITS);
    const truth = isObstacle(first) ? precise(m, n, MOST_DIGITS) : first;
    if (!isObstacle(truth)) return truth;
    fail(
      `the condition has no value at the mode ${formOf(subject).spell(m, n)}, as ${truth}`,
      ...hintsFor(truth, texts.join()),
      'rule that mode out first, as in "m != 0 and …"',
    );
  }
  return {
    holdsIn: (m, n, p, branch) => told(rough(m, n, p, branch)),
    holds: (m, n) => told(roughAt(m, n)) ?? holdsPrecisely(m, n),
  };
}

/** A remedy for the commonest division by 0. */
export function hintsFor(obstacle: Obstacle, text: string): string[] {
  return obstacle === OBSTACLES.division && /atan\(/.test(text) ? ['write atan(y/x) as atan2(y, x)'] : [];
}
