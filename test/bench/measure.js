// Times whole processes. GNU time gives the peak resident memory and the processor time, and the disk is polled.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const POLL_MILLISECONDS = 100;

function bytesIn(folder) {
  try {
    return readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  } catch {
    return 0;
  }
}

/** Runs `command` followed by `tail`, such as a pipe. Only `command` counts towards the memory. */
export async function measure({ command, tail = '' }, folder) {
  const [report, temp] = [join(folder, 'time.txt'), join(folder, 'temp')];
  const began = performance.now();
  const script = `env time -f "%M %U %S" -o "$REPORT" ${command} ${tail}`;
  const child = spawn('bash', ['-o', 'pipefail', '-c', script], {
    env: { ...process.env, REPORT: report, BASELINES: folder, TMPDIR: temp },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let [output, diskBytes] = ['', 0];
  child.stdout.on('data', (data) => {
    output += data;
  });
  const poll = setInterval(() => {
    diskBytes = Math.max(diskBytes, bytesIn(temp));
  }, POLL_MILLISECONDS);
  const status = await new Promise((resolve) => child.on('close', resolve));
  clearInterval(poll);
  if (status !== 0) throw new Error(`${command} ${tail} exited with ${status}`);
  const [kibibytes, user, system] = readFileSync(report, 'utf8').split(' ').map(Number);
  return {
    seconds: (performance.now() - began) / 1000,
    processorSeconds: user + system,
    mebibytes: kibibytes / 1024,
    diskBytes,
    output: output.trim(),
  };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const most = (runs, name) => Math.max(...runs.map((run) => run[name]));
