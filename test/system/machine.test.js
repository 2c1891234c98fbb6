// Signals, limits, and other jobs on the same machine.
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { sandbox, until } from '../support/shell.js';

test('a disk that others fill leads to more passes', ({ skip }) => {
  const { run, out, write } = sandbox();
  const onSmallDisk = (script) => `unshare -m bash -c 'mount -t tmpfs -o size=60M none disk && ${script}'`;
  skip(run(`mkdir disk; ${onSmallDisk('true')}`).status !== 0, 'a disk cannot be mounted');
  // The neighbour takes most of the disk as soon as the job has planned on it.
  write(
    'job.sh',
    `wavesieve count -D 1000 --memory 96M --method spill -T disk 2> /dev/null &
    until [ -n "$(ls disk)" ] || ! kill -0 $!; do sleep 0.01; done; head -c 45M /dev/zero > disk/neighbour 2> /dev/null; wait $!`,
  );
  expect(out(onSmallDisk('bash job.sh'))).toBe('8638097632\n');
});

test('a job with no terminal outlives a hangup', async () => {
  const { start, list, read } = sandbox();
  const { child, ended } = start('count -D 1000 -o total');
  await until(() => list().length > 0);
  child.kill('SIGHUP');
  expect([await ended, String(read('total'))]).toEqual([0, '8638097632\n']);
});

test('the notice SIGUSR1 of a scheduler opens no debugger, and the job goes on', async () => {
  const { start, list, read } = sandbox();
  const { child, ended } = start('count -D 700 -o total');
  const messages = text(child.stderr);
  await until(() => list().length > 0);
  child.kill('SIGUSR1');
  expect([await ended, await messages, String(read('total'))]).toEqual([0, '', expect.stringMatching(/^\d+\n$/)]);
});

test('a limit on addresses means fewer threads, or a clear refusal', () => {
  const { out, fails } = sandbox();
  expect(out('ulimit -v 4000000; wavesieve count -D 500 --threads 6 --memory 1G')).toBe('1076466764\n');
  // The limit leaves room for this Node to start, but not for a job. Each arena of glibc would take 64 MB of that at random.
  const probe = `/VmSize:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]`;
  const started = Number(out(`MALLOC_ARENA_MAX=1 "${process.execPath}" -p '${probe}'`));
  const limited = `export MALLOC_ARENA_MAX=1; ulimit -v ${started + 200_000}`;
  fails(`${limited}; wavesieve count -D 2000 --memory 1G`, /ulimit -v/);
});

test.each(['count --dispersion chain --grid 16000 --waves 6', 'solve --dispersion chain --grid 16000 --waves 6'])(
  'a signal ends %s, whose units take minutes, and removes its draft',
  async (words) => {
    const { start, list } = sandbox();
    const { child, ended } = start(`${words} -o result`);
    await until(() => list().length > 0);
    child.kill('SIGINT');
    expect([await ended, list()]).toEqual(['SIGINT', []]);
  },
);
