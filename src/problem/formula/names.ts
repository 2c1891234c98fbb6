// The names that a formula may use without --let. Their case does not matter.

import {
  call,
  type Expression,
  FUNCTIONS,
  FUNCTIONS_OF_TWO,
  ROW_VARIABLES,
  spell,
  VARIABLES,
  whole,
} from './expression.js';

const PI: Expression = { number: 'pi' };
const inverse = (x: Expression) => call('/', whole(1), x);
const square = (x: Expression) => call('^', x, whole(2));

export const BUILT_IN_NAMES = new Map<string, Expression>([
  ...[...VARIABLES, ...ROW_VARIABLES].map((variable) => [variable, { variable }] as const),
  ['k_x', { variable: 'kx' }],
  ['k_y', { variable: 'ky' }],
  ['k_z', { variable: 'kz' }],
  ['pi', PI],
  ['π', PI],
  ['m_pi', PI],
  ['e', call('exp', whole(1))],
]);

/** A name such as k3 or omega_1, as a name and a place. */
export function splitPlace(name: string): [name: string, place: number] | undefined {
  const [, base, place] = /^(.+?)_?([1-9])$/.exec(name) ?? [];
  return base ? [base, Number(place)] : undefined;
}

/** The column beyond m and n that a mode must have for a name to mean anything. */
export function columnNeededBy(name: string): 'p' | 'b' | undefined {
  return name === 'b' ? name : /^(p|[kK]_?[zZ])$/.test(name) ? 'p' : undefined;
}

/** It takes as many values as it has parameters. */
export type Builder = (...values: Expression[]) => Expression;

const bell: Builder = (x, width) =>
  call('exp', call('*', call('negate', { number: '0.5' }), square(call('/', x, width))));

/** The argument and the width of each `gauss` in a tree. */
export function gaussesIn(expression: Expression): (readonly [x: Expression, width: Expression])[] {
  if (!('operands' in expression)) return [];
  const operandsOf = (part?: Expression) => (part && 'operands' in part ? part.operands : []);
  const [x, width] = operandsOf(operandsOf(operandsOf(expression.operands[0])[1])[0]);
  const isBell = expression.operator === 'exp' && width && spell(bell(x, width)) === spell(expression);
  return isBell ? [[x, width]] : expression.operands.flatMap(gaussesIn);
}

const COMPOSED: Record<string, Builder> = {
  pow: (x, y) => call('^', x, y),
  mod: (x, y) => call('%', x, y),
  hypot: (x, y) => call('sqrt', call('+', square(x), square(y))),
  square,
  reciprocal: inverse,
  negative: (x) => call('negate', x),
  ceil: (x) => call('negate', call('floor', call('negate', x))),
  cot: (x) => call('/', call('cos', x), call('sin', x)),
  sec: (x) => inverse(call('cos', x)),
  csc: (x) => inverse(call('sin', x)),
  coth: (x) => inverse(call('tanh', x)),
  sech: (x) => inverse(call('cosh', x)),
  csch: (x) => inverse(call('sinh', x)),
  exp2: (x) => call('^', whole(2), x),
  expm1: (x) => call('-', call('exp', x), whole(1)),
  log2: (x) => call('/', call('log', x), call('log', whole(2))),
  log1p: (x) => call('log', call('+', whole(1), x)),
  gauss: (x, width) => call('/', bell(x, width), call('*', call('abs', width), call('sqrt', call('*', whole(2), PI)))),
  lorentz: (x, width) => call('/', call('/', call('abs', width), PI), call('+', square(x), square(width))),
  radians: (x) => call('/', call('*', x, PI), whole(180)),
  degrees: (x) => call('/', call('*', x, whole(180)), PI),
};

const SYNONYMS = new Map(
  Object.entries({
    pow: 'power float_power',
    mod: 'modulo remainder',
    abs: 'absolute fabs',
    log: 'ln alog',
    min: 'minimum fmin',
    max: 'maximum fmax',
    sign: 'sgn',
    ceil: 'ceiling',
    cbrt: 'cuberoot',
    radians: 'deg2rad',
    degrees: 'rad2deg',
  }).flatMap(([ours, others]) => others.split(' ').map((other) => [other, ours] as const)),
);

export const FUNCTION_NAMES = [...FUNCTIONS, ...Object.keys(COMPOSED)].sort();

function builderOf(name: string): Builder | undefined {
  if (Object.hasOwn(COMPOSED, name)) return COMPOSED[name];
  const operator = FUNCTIONS.find((each) => each === name);
  return operator && (FUNCTIONS_OF_TWO.includes(operator) ? (x, y) => call(operator, x, y) : (x) => call(operator, x));
}

/** numpy writes arctan for atan, and old Fortran dsqrt for sqrt. */
export function functionNamed(typed: string): Builder | undefined {
  const name = typed.toLowerCase();
  return builderOf(SYNONYMS.get(name) ?? name.replace(/^arc/, 'a')) ?? builderOf(name.replace(/^d/, ''));
}
