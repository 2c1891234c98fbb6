// The tokens of JSON, and of the nested lists that Python, numpy, MATLAB, Julia and Mathematica print.

import { MAX_LINE_BYTES } from '../../config.js';
import { normalise } from './cells.js';
import type { Reading } from './reading.js';

export interface Listener {
  /** A bracket, with the name before it if it belongs to a call such as `array(`. */
  open(bracket: string, call: string): void;
  close(bracket: string): void;
  /** A number as it was written, a word, or a string without its quotes. */
  value(text: string): void;
  /** The value before is the key of the next one. */
  assign(): void;
  separate(mark: string): void;
  endLine(): void;
}

const TOKEN =
  /[^\S\n]*(?:([\n,;:=)\]}]|<-)|("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|([\p{L}_][\w.]*)?([([{])|((?:#|%|\/\/|```)[^\n]*)|([^\s,;:=()[\]{}"']+))/uy;

export class Tokenizer {
  private rest = '';

  constructor(
    private readonly reading: Reading,
    private readonly listener: Listener,
    public line: number,
  ) {}

  /** Takes the next piece of text. The last must end with a line. */
  push(piece: string): void {
    const text = this.rest + (/[^\n -~]/.test(piece) ? normalise(piece) : piece);
    let at = 0;
    for (; ; at = TOKEN.lastIndex) {
      TOKEN.lastIndex = at;
      const match = TOKEN.exec(text);
      // A token at the very end may go on in the next piece.
      if (!match || (TOKEN.lastIndex === text.length && match[1] !== '\n')) break;
      this.pass(match);
    }
    this.rest = text.slice(at).replace(/^[^\S\n]+/, '');
    if (this.rest.includes('\n')) this.reading.fail(this.line, 'a quoted text never ends', 'close the quote');
    if (this.rest.length > MAX_LINE_BYTES)
      this.reading.fail(this.line, 'a value is too long to be a number or a label', 'remove it');
  }

  private pass([, mark, quoted, call = '', bracket, , word]: RegExpExecArray): void {
    const { listener } = this;
    if (word !== undefined) listener.value(word);
    else if (quoted !== undefined) listener.value(quoted.slice(1, -1));
    else if (bracket !== undefined) listener.open(bracket, call);
    else if (mark === ',' || mark === ';') listener.separate(mark);
    else if (mark === ':' || mark === '=' || mark === '<-') listener.assign();
    else if (mark === '\n') {
      listener.endLine();
      this.line++;
    } else if (mark !== undefined) listener.close(mark);
  }
}
