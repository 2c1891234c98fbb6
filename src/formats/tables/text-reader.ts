// Text is a table until its first row, or until a line opens nested brackets. From there on it is the one or the other.

import { MAX_LINE_BYTES } from '../../config.js';
import { type Input, refuseLongLine } from '../../disk/input.js';
import { entryOf, isOpen, normalise } from './cells.js';
import { NestedParser } from './nested.js';
import type { Reading, Row } from './reading.js';
import { RowPicker } from './row-picker.js';

/** A # may also head an index column, or start a spreadsheet's error value. */
const COMMENT = /^\s*(%|\/\/|```|#(?![,;\t]|N\/A|[A-Z/\d]+[!?]|#+[,;\t]))/;

class TextTable {
  /** The lines read so far. */
  line = 0;
  private unclosed = '';

  constructor(private readonly picker: RowPicker) {}

  add(raw: string): void {
    const { picker } = this;
    const line = ++this.line;
    if (!this.unclosed && picker.addPlain(raw, line)) return;
    const text = this.unclosed + normalise(raw);
    const isComment = COMMENT.test(text);
    this.unclosed = !isComment && isOpen(text) && text.length < MAX_LINE_BYTES ? `${text} ` : '';
    if (this.unclosed) return;
    const entry = isComment
      ? { ...entryOf(text.replace(/^[\s#%/]+/, ''), line), text, isComment }
      : entryOf(text, line, picker.separator);
    if (entry.cells.length > 0) picker.add(entry);
  }

  end(): void {
    if (this.unclosed) this.picker.reading.fail(this.line, 'a quoted cell never ends', 'close the quote');
  }
}

/** The prompt of a notebook or an interpreter. */
const PROMPT = /^\s*(Out ?\[\d+\](\/\/\w+)?[:=]|>>>?)/;
/** The sizes in a declaration of C or Fortran, as in `long k[][2] =`. */
const SIZES = /(?<=\w\s*)(\[[\w\s]*\]|\([\w\s,:*]*\))+(?=\s*=\s*([([{]|$))/;
/** A name or a few words, and then a bracket that starts with data. */
const OPENING = /^(?:[^\d"',;\t([{]|(?<=[\p{L}_]\d*)\d|(?<=^\s*)\t)*?([([{])\s*($|[-+.\d"'([{#%]|[\w.]+\s*[([=:])/u;

/** Whether a line starts JSON or brackets that are more than the cells of one row. */
function opensNesting(line: string, { single }: Reading): boolean {
  const start = line.slice(0, 200);
  if (COMMENT.test(start) || !OPENING.test(normalise(start))) return false;
  // A flat list may have a name in front. One number in parentheses may be an accountant's negative.
  if (single && /[)\]}][\s;]*$/.test(line) && !/\(\s*[\d.]+\s*\)/.test(start)) return true;
  if (line.length > MAX_LINE_BYTES || /\{\s*["']?\w[^{}]*:|\([^()]*=[^()]*=|\[[^\]]*\d[\s,]+[-\d][^\]]*;/.test(start))
    return true;
  if (/^\s*\[\s*"/.test(start) || /[=:][^([{]*[([{].*[)\]}][\s,]*[([{]/.test(start)) return true;
  let depth = 0;
  for (const [bracket] of line.matchAll(/[()[\]{}]/g)) {
    depth += '([{'.includes(bracket) ? 1 : -1;
    if (depth > 1) return true;
  }
  return depth > 0;
}

export async function* textRows(input: Input, reading: Reading): AsyncGenerator<Row[]> {
  const picker = new RowPicker(reading);
  const table = new TextTable(picker);
  let nested: NestedParser | undefined;
  let rest = '';

  function addLines(lines: string[]): void {
    rest = lines.pop() as string;
    const whole = rest.length > MAX_LINE_BYTES ? [...lines, rest] : lines;
    for (let at = 0; at < whole.length; at++) {
      const first = picker.hasRows
        ? ''
        : whole[at].replace(PROMPT, '').replace(/^[^=]{0,200}=.{0,9}/, (head) => head.replace(SIZES, ''));
      if (first && opensNesting(first, reading)) {
        nested = new NestedParser(picker, table.line + 1);
        nested.push([first, ...[...lines, rest].slice(at + 1)].join('\n'));
        return;
      }
      if (whole[at].length > MAX_LINE_BYTES) refuseLongLine(input.name, table.line + 1);
      table.add(whole[at]);
    }
  }

  for await (const text of input.text()) {
    if (nested) nested.push(text);
    else addLines((rest + text).split('\n'));
    yield picker.take();
  }
  (nested ?? table).end();
  picker.end();
  yield picker.take();
}
