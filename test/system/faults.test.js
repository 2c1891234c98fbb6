// Closed pipes, signals, full disks and failed threads end a job cleanly, and never with a short answer.
import { describe, expect, test } from 'vitest';
import { ROOT, sandbox, until } from '../support/shell.js';

describe('faults', () => {
  const SPILLING = '-D 1000 --memory 96M -T temp';

  test('a closed pipe ends the job in silence and leaves nothing', () => {
    const { out, list } = sandbox();
    expect(out(`mkdir temp; wavesieve solve ${SPILLING} | head -3`).split('\n').length).toBe(4);
    expect(list('temp')).toEqual([]);
  });

  test.each(['SIGINT', 'SIGTERM'])('%s removes the buckets and the draft, and keeps the old file', async (signal) => {
    const { out, start, list, read } = sandbox();
    out('mkdir temp; echo old > total');
    const { child, ended } = start('count -D 1e4 --method spill --memory 128M -T temp -o total');
    await until(() => list('temp').length > 0);
    child.kill(signal);
    expect(await ended).toBe(signal);
    expect([list(), list('temp'), String(read('total'))]).toEqual([['temp', 'total'], [], 'old\n']);
  });

  test.each([SPILLING, '-D 100'])('a signal ends solve %s when its reader has stalled', async (args) => {
    const { out, start, list } = sandbox();
    out('mkdir temp');
    const { child, ended } = start(`solve ${args}`, 'pipe');
    await new Promise((resolve) => child.stdout.once('readable', resolve));
    child.kill('SIGTERM');
    expect([await ended, list('temp')]).toEqual(['SIGTERM', []]);
  });

  test('a disk that takes no more is an error, never a short answer', () => {
    const { fails, list, read, out } = sandbox();
    out('mkdir temp; echo old > a.csv');
    fails('wavesieve solve -D 30 > /dev/full', /standard output: the disk is full/);
    expect(fails(`ulimit -f 2000; wavesieve count ${SPILLING}`, /buckets-0.*too large/).stdout).toBe('');
    fails('ulimit -f 100; wavesieve solve -D 30 -o a.csv', /a.csv.*too large/);
    expect([list(), list('temp'), String(read('a.csv'))]).toEqual([['a.csv', 'temp'], [], 'old\n']);
  });

  // The limit on files keeps a job that is not refused from filling the disk.
  test.each(['-D 3e4', '-D 150 --detuning 1 --format ndjson'])('solve %s is too large for a file', (problem) => {
    const { fails, list } = sandbox();
    const { stdout, stderr } = fails(`ulimit -f 20000; wavesieve solve ${problem} -o a`, /would take about/);
    expect([stdout, stderr.split('\n').length, list()]).toEqual(['', 2, []]);
  });

  test('but a file is not refused on a guess', () => {
    sandbox().fails('ulimit -f 1; wavesieve solve -D 50 --waves 6 --detuning 1 -o a', /too large/);
  });

  test('a failed worker is an error', () => {
    const { fails, out } = sandbox({ ROOT });
    out(
      'cp -r "$ROOT/dist" dist; ln -s "$ROOT/node_modules" node_modules; echo "setTimeout(() => process.exit(9), 50)" > dist/worker.js',
    );
    for (const verb of ['count', 'solve'])
      fails(`node dist/cli.js ${verb} -D 60 --threads 2 > /dev/null`, /worker thread failed/);
  });

  test('the program starts without its compiled code, and with code that V8 rejects', () => {
    const { out } = sandbox({ ROOT });
    const count = 'node dist/cli.js count -D 5';
    const wanted = out(`cp -r "$ROOT/dist" dist; ${count}`);
    expect(out(`for code in dist/*.code; do test -s $code && echo stale > $code; done && ${count}`)).toBe(wanted);
    expect(out(`rm dist/*.code && ${count}`)).toBe(wanted);
  });

  // A worker that ends while V8 compiles for it in the background can abort these Nodes, but too seldom for a test.
  test.runIf(Number.parseInt(process.versions.node, 10) < 24)('only our workers compile in their own threads', () => {
    const { out, read, write } = sandbox({ ROOT });
    out('cp -r "$ROOT/dist" dist');
    const tell = `require('node:fs').writeSync(1, %IsConcurrentRecompilationSupported() ? 'background ' : 'own ');`;
    write('dist/worker.js', `${read('dist/worker.js')}\n${tell}`);
    write('tell.cjs', tell);
    write(
      'host.cjs',
      `require('./dist/index.js')
        .count({ size: 60, threads: 3 })
        .then(() => new (require('node:worker_threads').Worker)('./tell.cjs'));`,
    );
    expect(out('node --allow-natives-syntax host.cjs')).toBe('own own background ');
    expect(out('node --allow-natives-syntax --no-concurrent-recompilation host.cjs')).toBe('own own own ');
  });

  test('it works with 64 file descriptors', () => {
    expect(sandbox().out('ulimit -n 64; wavesieve count -D 500 --threads 32 --memory 2G --store s')).toBe(
      '1076466764\n',
    );
  });
});
