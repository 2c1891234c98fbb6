import { writeText } from '../disk/output.js';
import type { Estimate } from '../plan/estimate.js';
import { nounOf, type Problem } from '../problem/problem.js';
import { formatBytes, formatDuration } from '../problem/quantities.js';
import { terminal } from './terminal.js';

export function printEstimate(problem: Problem, { rows, ...estimate }: Estimate, json = false): Promise<void> {
  const { outputBytes, diskBytes, passes, threads, method, seconds, fasterMethod } = estimate;
  const size = (bytes: number) => `${BigInt(bytes)} bytes (${formatBytes(bytes)})`;
  const lines = [
    `${nounOf(problem)}: ${BigInt(rows)}`,
    `output: ${size(outputBytes)}`,
    `disk: ${size(diskBytes)}`,
    `passes: ${passes}`,
    `threads: ${threads}`,
    `method: ${method}${fasterMethod ? ` (--method ${fasterMethod} would be much faster)` : ''}`,
    `time: ${formatDuration(seconds)}`,
  ];
  return writeText(
    terminal.stdout,
    `${json ? JSON.stringify({ [nounOf(problem)]: rows, ...estimate }) : lines.join('\n')}\n`,
  );
}
