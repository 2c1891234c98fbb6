// The text of a function that is being generated. It is made of our own words and of numbers, never of a user's text.

import { remember } from '../once.js';

export class Code {
  private readonly lines: string[] = [];
  /** The name of each constant, by the code of its value. */
  private readonly names = new Map<string, string>();
  private readonly helpers: unknown[] = [];
  private variables = 0;

  add(statement: string): void {
    this.lines.push(statement);
  }

  /** The name of a constant with the value of some code. */
  name(code: string): string {
    const declare = () => this.declare((name) => `const ${name} = ${code};`);
    return remember(this.names, code, declare, Number.POSITIVE_INFINITY);
  }

  /** The name of a new variable. */
  variable(): string {
    return this.declare((name) => `let ${name} = 0;`);
  }

  /** The name by which the code can use a function, an array or an object. */
  helper(value: unknown): string {
    if (!this.helpers.includes(value)) this.helpers.push(value);
    return `h${this.helpers.indexOf(value)}`;
  }

  /** A call of a function that gives a number. The sign tells V8 so, which would otherwise put doubles on the heap. */
  call(helper: (...values: never[]) => number, ...values: string[]): string {
    return `(+${this.helper(helper)}(${values}))`;
  }

  /** `wrap` makes the text of a function from the statements so far. */
  compile<Compiled>(wrap: (statements: string) => string): Compiled {
    const text = wrap(this.lines.join('\n'));
    const names = this.helpers.map((helper) => this.helper(helper));
    return new Function('helpers', `const [${names}] = helpers; return ${text};`)(this.helpers);
  }

  private declare(statementOf: (name: string) => string): string {
    const name = `v${this.variables++}`;
    this.add(statementOf(name));
    return name;
  }
}
