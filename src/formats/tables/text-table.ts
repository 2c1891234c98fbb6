// The layout with a row on each line.

import { MAX_LINE_BYTES } from '../../config.js';
import { isOpen, normalise, plainIntegers, splitCells } from './cells.js';
import type { RowPicker } from './row-picker.js';

/** A # may also head an index column, or start a spreadsheet's error value. */
export const COMMENT = /^\s*(%|\/\/|```|#(?![,;\t]|N\/A|[A-Z/\d]+[!?]|#+[,;\t]))/;
const PAIR = /[([{]\s*[^\s,;()[\]{}]+[\s,]+[^\s,;()[\]{}]+\s*[)\]}]/g;

function holdsOnlyPairs(text: string): boolean {
  return (text.match(PAIR)?.length ?? 0) > 1 && /^[\s,;()[\]{}]*$/.test(text.replace(PAIR, ''));
}

export class TextTable {
  /** The lines read so far. */
  line = 0;
  private unclosed = '';

  constructor(private readonly picker: RowPicker) {}

  add(raw: string): void {
    const { picker } = this;
    const line = ++this.line;
    const integers = this.unclosed ? undefined : plainIntegers(raw);
    if (integers && picker.addIntegers(line, integers)) return;
    const text = this.unclosed + normalise(raw);
    if (COMMENT.test(text)) {
      if (!picker.hasRows) picker.preamble.addComment({ ...splitCells(text.replace(/^[\s#%/]+/, '')), line, text });
      return;
    }
    this.unclosed = isOpen(text) && text.length < MAX_LINE_BYTES ? `${text} ` : '';
    if (this.unclosed) return;
    const entry = { ...splitCells(text), line, text };
    if (picker.reading.columns.length === 2 && holdsOnlyPairs(text) && !picker.preamble.heading) {
      for (let at = 0; at < entry.cells.length; at += 2) picker.add({ ...entry, cells: entry.cells.slice(at, at + 2) });
    } else if (entry.cells.length > 0) picker.add(entry);
  }

  end(): void {
    if (this.unclosed) this.picker.reading.fail(this.line, 'a quoted cell never ends', 'close the quote');
  }
}
