// From the text of a formula or a condition to its tree. jsep finds the structure, and this gives it a meaning.

import jsep from 'jsep';
import { fail } from '../errors.js';
import { type Expression, FUNCTIONS, type Operator } from './expression.js';

const MOST_CHARACTERS = 1000;
const MOST_NESTING = 32;

const call = (operator: Operator, ...operands: Expression[]): Expression => ({ operator, operands });
const K = call('sqrt', { variable: 'k2' });

const NAMES = new Map<string, Expression>([
  ['k', K],
  ['kx', { variable: 'm' }],
  ['ky', { variable: 'ky' }],
  ['m', { variable: 'm' }],
  ['n', { variable: 'n' }],
  ['pi', { number: 'pi' }],
  ['e', call('exp', { number: '1' })],
]);

const COMPARISONS: Record<string, (a: Expression, b: Expression) => Expression> = {
  '<': (a, b) => call('<', a, b),
  '>': (a, b) => call('<', b, a),
  '<=': (a, b) => call('not', call('<', b, a)),
  '>=': (a, b) => call('not', call('<', a, b)),
  '==': (a, b) => call('==', a, b),
  '!=': (a, b) => call('not', call('==', a, b)),
};

const SPELLINGS: Record<string, string> = {
  '**': '^',
  '=': '==',
  '&&': 'and',
  '&': 'and',
  '||': 'or',
  '|': 'or',
  '!': 'not',
  ln: 'log',
  pow: '^',
};
const spelled = (word: string) => (Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : word);

/** How tightly each operator binds, as in Python. */
const BINDING: Record<string, number> = {
  or: 1,
  and: 2,
  not: 3,
  ...Object.fromEntries(Object.keys(COMPARISONS).map((operator) => [operator, 4])),
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  '%': 6,
  negate: 7,
  '^': 8,
};

type Node =
  | { type: 'Literal'; raw: string }
  | { type: 'Name'; name: string; at: number; arguments?: Node[] }
  | { type: 'Group'; inner: Node }
  | { type: 'UnaryExpression'; operator: string; argument: Node }
  | { type: 'BinaryExpression'; operator: string; left: Node; right: Node };

/** jsep forgets parentheses and the places of names, and takes two values in a row. This reads both itself. */
function readToken(this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  // The text is parsed within parentheses of its own.
  const at = this.index - 1;
  const name = /^(?!not\b)[a-z_]\w*/.exec(this.expr.slice(this.index))?.[0];
  this.index += name?.length ?? 0;
  this.gobbleSpaces();
  if (this.char !== '(') {
    if (name) env.node = { type: 'Name', name, at };
    return;
  }
  const inside: jsep.Expression[] = [];
  do {
    this.index++;
    inside.push(this.gobbleExpression() || this.throwError('a value is missing'));
  } while (name && this.expr[this.index] === ',');
  if (this.expr[this.index] !== ')') this.throwError('an operator such as * is missing');
  this.index++;
  env.node = name ? { type: 'Name', name, at, arguments: inside } : { type: 'Group', inner: inside[0] };
}

jsep.removeAllBinaryOps();
for (const word of [...Object.keys(BINDING), ...Object.keys(SPELLINGS)]) {
  const isBinary = !['not', 'negate'].includes(spelled(word)) && !['ln', 'pow'].includes(word);
  if (isBinary) jsep.addBinaryOp(word, BINDING[spelled(word)], spelled(word) === '^');
}
jsep.addUnaryOp('not');
jsep.hooks.add('gobble-token', readToken);

/** jsep binds a prefix tighter than anything, but -k^2 is -(k^2), and `not m > 0` is `not (m > 0)`. */
function rebind(node: Node): Node {
  if (node.type !== 'BinaryExpression') return node;
  const left = rebind(node.left);
  const prefix = left.type === 'UnaryExpression' && (spelled(left.operator) === 'not' ? 'not' : 'negate');
  if (!prefix || BINDING[prefix] > BINDING[spelled(node.operator)]) return { ...node, left };
  return { ...left, argument: rebind({ ...node, left: left.argument }) };
}

function isCondition(expression: Expression): boolean {
  return 'operator' in expression && ['<', '==', 'and', 'or', 'not'].includes(expression.operator);
}

/** Even powers of k are taken from k², so that they stay exact. */
function power(base: Expression, exponent: Expression): Expression {
  const half = base === K && 'number' in exponent ? Number(exponent.number) / 2 : Number.NaN;
  const isEven = Number.isSafeInteger(half) && 'number' in exponent && /^\d+$/.test(exponent.number);
  return isEven ? call('^', { variable: 'k2' }, { number: String(half) }) : call('^', base, exponent);
}

class Parser {
  private readonly text: string;

  constructor(
    private readonly given: string,
    private readonly option: string,
  ) {
    this.text = given.toLowerCase().replaceAll('−', '-').replace(/[·×]/g, '*').replace(/\s/g, ' ');
  }

  parse(wantsCondition: boolean): Expression {
    this.checkText();
    let tree: Node;
    try {
      tree = jsep(`(${this.text})`) as unknown as Node;
    } catch (error) {
      const { index, description } = error as { index: number; description: string };
      const isProduct = description.startsWith('Variable names');
      this.refuse(
        isProduct
          ? 'an operator such as * is missing'
          : description.replace(/^(Expected expression|missing unaryOp).*/, 'a value is missing'),
        index - 1,
      );
    }
    return this.typed(tree, wantsCondition);
  }

  private refuse(mistake: string, at?: number): never {
    const { given, option } = this;
    if (at === undefined) fail(`${option} "${given}": ${mistake}`);
    const shown = `${given.slice(Math.max(0, at - 40), at)}▸${given.slice(at, at + 40)}`.replace(/\s/g, ' ');
    fail(`${option} has a mistake at character ${at + 1} of "${shown}": ${mistake}`);
  }

  private checkText(): void {
    const { text, option } = this;
    if (text.length > MOST_CHARACTERS) fail(`${option} is past the limit of ${MOST_CHARACTERS} characters; shorten it`);
    const odd = text.search(/[^\w .,()+\-*/^%<>=!&|]|(?<!\d)\.(?!\d)/);
    if (odd >= 0) this.refuse('this character has no meaning here', odd);
    const open: number[] = [];
    for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
      if (bracket === ')' && open.pop() === undefined) this.refuse('this ) closes nothing', index);
      if (bracket === '(' && open.push(index) > MOST_NESTING)
        this.refuse(`this passes the limit of ${MOST_NESTING} nested parentheses`, index);
    }
    if (open.length > 0) this.refuse('this ( is never closed', open.at(-1));
  }

  private typed(node: Node, wantsCondition: boolean): Expression {
    const expression = this.meaningOf(rebind(node));
    if (isCondition(expression) === wantsCondition) return expression;
    this.refuse(
      wantsCondition
        ? 'a number stands where a condition belongs; compare it, as in m > 0'
        : 'a condition stands where a number belongs; remove the comparison',
    );
  }

  private meaningOf(node: Node): Expression {
    switch (node.type) {
      case 'Literal':
        return Math.abs(Math.log10(Number(node.raw))) < 300 || /^[0.]+(e|$)/.test(node.raw)
          ? { number: node.raw }
          : this.refuse('this is no number within 1e±300', this.text.indexOf(node.raw));
      case 'Group':
        return this.meaningOf(rebind(node.inner));
      case 'Name':
        return node.arguments ? this.callOf(node, node.arguments) : (NAMES.get(node.name) ?? this.refuseName(node));
      case 'UnaryExpression': {
        if (spelled(node.operator) === 'not') return call('not', this.typed(node.argument, true));
        const operand = this.typed(node.argument, false);
        return node.operator === '-' ? call('negate', operand) : operand;
      }
      case 'BinaryExpression':
        return this.binaryOf(spelled(node.operator), node.left, node.right);
    }
  }

  private binaryOf(operator: string, left: Node, right: Node): Expression {
    if (operator === 'and' || operator === 'or') return call(operator, this.typed(left, true), this.typed(right, true));
    if (!(operator in COMPARISONS)) {
      const [a, b] = [this.typed(left, false), this.typed(right, false)];
      return operator === '^' ? power(a, b) : call(operator as Operator, a, b);
    }
    // a < b < c is a < b and b < c.
    const isChain = left.type === 'BinaryExpression' && spelled(left.operator) in COMPARISONS;
    const last = COMPARISONS[operator](this.typed(isChain ? left.right : left, false), this.typed(right, false));
    return isChain ? call('and', this.typed(left, true), last) : last;
  }

  private callOf({ name, at }: { name: string; at: number }, given: Node[]): Expression {
    const operator = spelled(name);
    const arity =
      operator === '^' ? 2 : Object.hasOwn(FUNCTIONS, operator) && FUNCTIONS[operator as keyof typeof FUNCTIONS];
    if (!arity) this.refuse(`there is no function ${name}; use ${Object.keys(FUNCTIONS).join(', ')}`, at);
    if (given.length !== arity) this.refuse(`${name} takes ${arity === 1 ? 'one value' : 'two values'}`, at);
    return call(operator as Operator, ...given.map((node) => this.typed(node, false)));
  }

  private refuseName({ name, at }: { name: string; at: number }): never {
    const named = this.option === '--dispersion' ? 'a dispersion such as gravity, a power of |k|, or ' : '';
    this.refuse(`${name} is unknown; use ${named}numbers and ${[...NAMES.keys()].join(', ')}`, at);
  }
}

export function parseFormula(text: string): Expression {
  return new Parser(text, '--dispersion').parse(false);
}

export function parseCondition(text: string): Expression {
  return new Parser(text, '--where').parse(true);
}

/** One spelling for texts that differ only in case and spacing. */
export function normalForm(text: string): string {
  return text
    .toLowerCase()
    .replaceAll('−', '-')
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/(?<!\w) | (?!\w)/g, '');
}
