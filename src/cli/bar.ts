// The text of the progress bar.

import type { Progress } from '../plan/resources.js';
import { formatDuration } from '../problem/quantities.js';

const BAR_CELLS = 24;

function abbreviate(value: number): string {
  const thousands = Math.min(4, Math.max(0, Math.floor(Math.log10(value || 1) / 3)));
  return `${(value / 1000 ** thousands).toPrecision(3)}${['', 'k', 'M', 'G', 'T'][thousands]}`;
}

/** Turns reports into lines. `now` is in seconds. */
export function barSpeller(): (progress: Progress, now: number) => string {
  let start = { stage: '', now: 0, done: 0 };
  return ({ stage, done, total, unit, secondsLeft }, now) => {
    if (stage !== start.stage || done < start.done) start = { stage, now, done };
    const rate = (done - start.done) / (now - start.now) || 0;
    const share = Math.min(1, done / total || 0);
    const cells = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const seconds = secondsLeft ?? Math.max(0, total - done) / rate;
    const left = Number.isFinite(seconds) ? formatDuration(Math.ceil(seconds)) : '?';
    return `${stage} ${cells} ${Math.floor(100 * share)}% | ${abbreviate(rate)} ${unit}/s | ${left} left`;
  };
}
