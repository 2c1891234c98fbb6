import { writeText } from '../disk/output.js';
import type { Estimate } from '../plan/estimate.js';
import { formatBytes } from '../problem/quantities.js';
import { terminal } from './terminal.js';

export function printEstimate(estimate: Estimate, json = false): Promise<void> {
  const { quartets, outputBytes, diskBytes, passes, threads } = estimate;
  const size = (bytes: number) => `${BigInt(bytes)} bytes (${formatBytes(bytes)})`;
  const lines = [
    `quartets: ${BigInt(quartets)}`,
    `output: ${size(outputBytes)}`,
    `disk: ${size(diskBytes)}`,
    `passes: ${passes}`,
    `threads: ${threads}`,
  ];
  return writeText(terminal.stdout, `${json ? JSON.stringify(estimate) : lines.join('\n')}\n`);
}
