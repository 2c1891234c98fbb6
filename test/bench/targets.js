// A target takes the runs of a job and of the job beside it, and gives a text and whether it was met.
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
  return [`${text} as fast, target ${times}`, ratio >= times];
};
const atMost = (name, what) => (times) => (job, other) => {
  const { ratio, text } = ratioOf(job, other, name);
  return [`${text} the ${what}, limit ${times}`, ratio <= times];
};
export const takesAtMost = atMost('seconds', 'time');
export const processorAtMost = atMost('processorSeconds', 'processor time');

export const memory = (limit) => (job) => [`within ${limit} MiB`, most(job, 'mebibytes') <= limit];
export const noDisk = (job) => ['no disk', most(job, 'diskBytes') === 0];
export const disk = (limit) => (job) => [
  `${short(most(job, 'diskBytes') / 1e9)} GB on disk, limit ${short(limit / 1e9)}`,
  most(job, 'diskBytes') <= limit,
];
