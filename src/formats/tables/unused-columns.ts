// A column of whole numbers that nothing uses may be an index under a name that we do not know. So a warning names it.

import { INDICES } from '../../math/mode-form.js';
import { type Columns, canonical, type Header, isOurLabel, isRowNumber } from './headers.js';
import type { Reading } from './reading.js';

export class UnusedColumns {
  /** Each by its title, with whether it has had only whole numbers. */
  private readonly found = new Map<string, boolean>();
  private used: Columns = [];

  constructor(private readonly reading: Reading) {}

  /** Returns what must look at each row under a header, unless there is nothing to look for. */
  watch({ cells, names, isWhole }: Header, columns: Columns, places: readonly number[]) {
    // A p or a b that is left out gets a warning from whoever asks for the columns.
    const isLeftOut = (name: string) => /^(p|b\d?)$/.test(canonical(name)) && !columns.includes(canonical(name));
    const isKnown = (name: string, place: number) =>
      isOurLabel(name) || isLeftOut(name) || (isRowNumber(name) && (name !== '' || place === 0));
    const titleOf = (place: number) => (cells[place] ? `"${cells[place].slice(0, 40)}"` : String(place + 1));
    let watched = [...names.keys()].filter((at) => isWhole[at] && !places.includes(at) && !isKnown(names[at], at));
    for (const title of watched.map(titleOf)) this.found.set(title, this.found.get(title) ?? true);
    this.used = columns;
    if (watched.length === 0) return undefined;
    return (isWholeAt: (place: number) => boolean): void => {
      if (watched.every(isWholeAt)) return;
      for (const place of watched) if (!isWholeAt(place)) this.found.set(titleOf(place), false);
      watched = watched.filter(isWholeAt);
    };
  }

  warn(): void {
    const titles = [...this.found].flatMap(([title, isWhole]) => (isWhole ? [title] : []));
    if (titles.length === 0) return;
    const place = this.used[0].endsWith('1') ? '1' : '';
    const free = (names: Columns) => names.map((name) => name + place).filter((name) => !this.used.includes(name));
    const subject = titles.length > 1 ? `the columns ${titles.join(', ')} have` : `the column ${titles[0]} has`;
    this.reading.warnOfFile(
      `${subject} whole numbers that are not used`,
      ...(free(INDICES).length > 0 ? [`for an index, rename it ${free(INDICES).join(' or ')}`] : []),
      ...free(['b']).map((name) => `for the branch, rename it ${name}`),
      'remove it',
    );
  }
}
