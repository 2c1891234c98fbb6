// A user's formula as a tree, and that tree as text again. The user's text is never run as code.

/** An odd function has f(−x) = −f(x), and an even one f(−x) = f(x). */
const ODD = ['cbrt', 'sin', 'tan', 'asin', 'atan', 'sinh', 'tanh', 'asinh', 'atanh', 'sign'] as const;
const EVEN = ['abs', 'cos', 'cosh'] as const;
const OF_TWO = ['atan2', 'min', 'max'] as const;
/** The functions of the tree. Every other function is written with these. */
export const FUNCTIONS = ['sqrt', 'exp', 'log', 'log10', ...EVEN, ...ODD, 'acos', 'acosh', 'floor', ...OF_TWO] as const;

export const ODD_FUNCTIONS: readonly Operator[] = [...ODD, 'negate'];
export const EVEN_FUNCTIONS: readonly Operator[] = EVEN;
export const FUNCTIONS_OF_TWO: readonly Operator[] = OF_TWO;

const COMPARISONS = ['<', '<=', '==', '!=', '>=', '>'] as const;
export type Comparison = (typeof COMPARISONS)[number];
/** The operators that give a number. */
export type Arithmetic = (typeof FUNCTIONS)[number] | '+' | '-' | '*' | '/' | '%' | '^' | 'negate';
/** `cases` has an operand for each branch, and is spelled (F;G). `flag` is 1 where its condition holds, and else 0. */
export type Operator = Arithmetic | Comparison | 'and' | 'or' | 'not' | 'cases' | 'flag';

/** Without a place, `omega` is a variable only for a table. For any other dispersion it is written out. */
export const VARIABLES = ['k', 'kx', 'ky', 'kz', 'm', 'n', 'p', 'b', 'omega'] as const;
/** What a row has besides its modes. */
export const ROW_VARIABLES = ['detuning', 'coupling'] as const;
/** A further column of a list of modes is its name with _ after it. */
export type Variable = (typeof VARIABLES)[number] | (typeof ROW_VARIABLES)[number] | `${string}_`;

/** In a formula over a row, whatever depends on a mode has its place, from 1. */
export interface Leaf {
  readonly variable: Variable;
  readonly place?: number;
}

export interface Call {
  readonly operator: Operator;
  readonly operands: readonly Expression[];
  /** Only `cases` may have one. */
  readonly place?: number;
}

/** A number is its decimal text, or `pi`. */
export type Expression = { readonly number: string } | Leaf | Call;

/** How tightly each operator binds, as in Python. */
export const BINDING: Partial<Record<string, number>> = {
  or: 1,
  and: 2,
  not: 3,
  ...Object.fromEntries(COMPARISONS.map((operator) => [operator, 4])),
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  '%': 6,
  negate: 7,
  '^': 8,
};

export function call(operator: Operator, ...operands: Expression[]): Expression {
  return { operator, operands };
}

export function isComparison(operator: string): operator is Comparison {
  return COMPARISONS.includes(operator as Comparison);
}

export function isCondition(expression: Expression): boolean {
  if (!('operator' in expression)) return false;
  return isComparison(expression.operator) || ['and', 'or', 'not'].includes(expression.operator);
}

export const whole = (value: number | bigint): Expression => ({ number: String(value) });

export function leavesOf(expression: Expression): Leaf[] {
  if (!('operands' in expression)) return 'variable' in expression ? [expression] : [];
  const leaves = expression.operands.flatMap(leavesOf);
  return expression.operator === 'cases' ? [{ variable: 'b', place: expression.place }, ...leaves] : leaves;
}

export function variablesOf(expression: Expression): Variable[] {
  return leavesOf(expression).map(({ variable }) => variable);
}

/** Whether it belongs to a row, and not to any one mode. */
export function isOfRow({ variable, place }: Leaf): boolean {
  return place !== undefined || variable === 'detuning' || variable === 'coupling';
}

/** The name of the further column that a variable stands for, if it does. */
export function columnOf(variable: Variable): string | undefined {
  return variable.endsWith('_') ? variable.slice(0, -1) : undefined;
}

/** The same tree with something else for each variable. */
export function substituted(expression: Expression, replace: (leaf: Leaf) => Expression): Expression {
  if (!('operands' in expression)) return 'variable' in expression ? replace(expression) : expression;
  return { ...expression, operands: expression.operands.map((operand) => substituted(operand, replace)) };
}

/** A formula in one mode, for the mode at a place. */
export function atPlace(expression: Expression, place?: number): Expression {
  if (!('operands' in expression)) return 'variable' in expression ? { ...expression, place } : expression;
  const operands = expression.operands.map((operand) => atPlace(operand, place));
  return expression.operator === 'cases' ? { ...expression, operands, place } : { ...expression, operands };
}

/** The one spelling of a tree. It is put in parentheses if it binds less tightly than `least`. */
export function spell(expression: Expression, least = 0): string {
  if ('number' in expression) return expression.number;
  if ('variable' in expression) return expression.variable + (expression.place ?? '');
  const { operator, operands } = expression;
  if (operator === 'cases' || operator === 'flag') return `(${operands.map((operand) => spell(operand)).join(';')})`;
  const binding = BINDING[operator];
  if (binding === undefined) return `${operator}(${operands.map((operand) => spell(operand))})`;
  // a - b - c groups from the left, and a^b^c from the right.
  const [left, right] = operator === '^' ? [binding + 1, binding] : [binding, binding + 1];
  const symbol = operator === 'and' || operator === 'or' ? ` ${operator} ` : operator;
  const text =
    operands.length === 1
      ? `${operator === 'not' ? 'not ' : '-'}${spell(operands[0], binding)}`
      : spell(operands[0], left) + symbol + spell(operands[1], right);
  return binding < least ? `(${text})` : text;
}
