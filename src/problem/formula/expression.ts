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
/** `cases` has an operand for each branch, and is spelled (F;G). */
export type Operator = Arithmetic | Comparison | 'and' | 'or' | 'not' | 'cases';

/** `omega` is a variable only for a table. For any other dispersion it is written out. */
export const VARIABLES = ['k', 'kx', 'ky', 'kz', 'm', 'n', 'p', 'b', 'omega'] as const;
export type Variable = (typeof VARIABLES)[number];

/** A number is its decimal text, or `pi`. */
export type Expression =
  | { readonly number: string }
  | { readonly variable: Variable }
  | { readonly operator: Operator; readonly operands: readonly Expression[] };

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

export function variablesOf(expression: Expression): Variable[] {
  if (!('operands' in expression)) return 'variable' in expression ? [expression.variable] : [];
  const variables = expression.operands.flatMap(variablesOf);
  return expression.operator === 'cases' ? ['b', ...variables] : variables;
}

/** The one spelling of a tree. It is put in parentheses if it binds less tightly than `least`. */
export function spell(expression: Expression, least = 0): string {
  if ('number' in expression) return expression.number;
  if ('variable' in expression) return expression.variable;
  const { operator, operands } = expression;
  if (operator === 'cases') return `(${operands.map((operand) => spell(operand)).join(';')})`;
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
