// A target takes the runs of a job and of the job beside it, and gives the figure, whether it was met, and what it is.
import { median, most } from './measure.js';

const short = (ratio) => (ratio < 100 ? ratio.toPrecision(ratio < 1 ? 2 : 3) : ratio.toFixed(0));

/** The median and the range of the ratios of the rounds. */
function ratioOf(above, below, name) {
  const ratios = above.map((run, round) => run[name] / below[round][name]);
  const range = ratios.length > 1 ? ` (${short(Math.min(...ratios))}–${short(Math.max(...ratios))})` : '';
  return { ratio: median(ratios), text: `${short(median(ratios))}×${range}` };
}

export const faster = (times) => (job, other) => {
  const { ratio, text } = ratioOf(other, job, 'seconds');
  return [`${text} as fast`, ratio >= times, `at least ${times}×`];
};
const atMost = (name, what) => (times) => (job, other) => {
  const { ratio, text } = ratioOf(job, other, name);
  return [`${text} the ${what}`, ratio <= times, `at most ${times}×`];
};
export const takesAtMost = atMost('seconds', 'time');
export const processorAtMost = atMost('processorSeconds', 'processor time');

export const memory = (limit) => (job) => ['', most(job, 'mebibytes') <= limit, `${limit} MiB`];
export const noDisk = (job) => ['no disk', most(job, 'diskBytes') === 0, 'none'];
export const disk = (limit) => (job) => [
  `${short(most(job, 'diskBytes') / 1e9)} GB on disk`,
  most(job, 'diskBytes') <= limit,
  `${short(limit / 1e9)} GB`,
];
