import { decodeMulti } from '@msgpack/msgpack';
import { describe, expect, test } from 'vitest';
import { bruteForce, namesOf } from '../support/brute-force.js';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { PYTHON } from '../support/python.js';
import { namesIn, ROOT, rowsOf, sandbox, until } from '../support/shell.js';

describe('output', () => {
  test('CSV has the promised header and the quartets of brute force', async () => {
    const csv = await inProcess().out('wavesieve solve -D 12');
    expect(csv).toMatch(/^m1,n1,m2,n2,m3,n3,m4,n4\n/);
    expect(namesIn(csv)).toEqual(namesOf(bruteForce({ size: 12 })));
  });

  // Each of these spells its numbers in another way: short, long, and past the table of spellings.
  test.each(['-D 14', '-D 110x2', '--radius 9000 --inner-radius 8999.97'])(
    'every format holds the same rows for %s',
    async (problem) => {
      const { out, read } = inProcess();
      const labels = `wavesieve solve ${problem} --label --label-shape`;
      const rows = rowsOf(await out(labels));
      const typed = rows.map((row) => row.map((cell, i) => (i < 8 ? Number(cell) : cell || null)));
      expect(await out(`${labels} --format tsv --no-header`)).toBe(rows.map((row) => `${row.join('\t')}\n`).join(''));
      await out(`${labels} -o a.ndjson; ${labels} -o a.msgpack; wavesieve solve ${problem} -o a.npy`);
      expect(
        String(read('a.ndjson'))
          .trimEnd()
          .split('\n')
          .map((line) => Object.values(JSON.parse(line))),
      ).toEqual(typed);
      const objects = [...decodeMulti(read('a.msgpack'))];
      expect(objects.slice(1, -1)).toEqual(typed);
      expect([objects[0].wavesieve, objects.at(-1).rows]).toEqual(['quartets', rows.length]);

      const npy = read('a.npy');
      expect(npy.toString('latin1', 0, 128)).toBe(
        `\x93NUMPY\x01\0v\0${`{'descr': '<i4', 'fortran_order': False, 'shape': (${rows.length}, 8), }`.padEnd(117)}\n`,
      );
      expect([...new Int32Array(Uint8Array.from(npy.subarray(128)).buffer)].join()).toBe(
        typed.map((row) => row.slice(0, 8)).join(),
      );
      await out(`wavesieve solve ${problem} --format npy | cmp - a.npy`);
    },
  );

  test.skipIf(!PYTHON)('numpy opens an npy file, also as a memory map', async () => {
    const { out } = inProcess();
    await out('wavesieve solve -D 5 -o a.npy');
    const script =
      "import numpy as n; a = n.load('a.npy', mmap_mode='r'); print(a.shape, (a[:,0:2] + a[:,2:4] == a[:,4:6] + a[:,6:8]).all())";
    expect(await out(`${PYTHON} -c "${script}"`)).toBe('(938, 8) True\n');
  });

  test.each([
    '-D 40',
    '-D 400x2 --format msgpack',
    '-D 11 --dispersion 2 --label',
    '--radius 3e4 --inner-radius 29999.9',
  ])('the bytes of %s depend on no resource', async (problem) => {
    const resources = [
      '--threads 1 --memory 96M',
      '--threads 3 --memory 1.5G',
      '--threads 2 --store a',
      '--memory 128mb --store b --max-disk 100K --method spill',
    ];
    // A lone thread writes to a real pipe in a way of its own.
    const sums = [sandbox().out(`wavesieve solve ${problem} ${resources[0]} | cksum`)];
    for (const flags of resources.slice(1))
      sums.push(await inProcess().out(`wavesieve solve ${problem} ${flags} | cksum`));
    expect(new Set(sums).size).toBe(1);
  });

  test('points that span many chunks are complete', async () => {
    const { out } = inProcess();
    expect(
      await out('wavesieve solve -D 400x1 --threads 2 | wavesieve verify -D 400x1 --complete --memory 96M'),
    ).toMatch(/\nok\n$/);
  });

  test('passes in memory need no disk', () => {
    expect(sandbox().out('wavesieve count -D 1e3 --kind two-class --memory 96M --max-disk 0 --method spill')).toBe(
      '8629669152\n',
    );
  });
});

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

  test.each([
    ['count', /no domain/],
    ['count -D 1.5', /whole number/],
    ['count -D -3', /at least 0/],
    ['count -D 5 --memory 64M', /at least 96M/],
    ['count -D 5 --memory lots', /size such as 128M/],
    ['count -D 5 --threads 0', /at least 1/],
    ['count -D 5 --kind both', /two-class, one-class-angle/],
    ['count -D 5 --dispersion 0', /nonzero/],
    ['count -D 5 --aspect 0:1', /positive/],
    ['count --radius 5 --inner-radius 5', /larger than/],
    ['count -D 5 --shard 4/4', /0 to 3/],
    ['count -D 5 --colour', /unknown option/],
    ['cuont -D 5', /Did you mean count/],
    ['count -D 5 -T nowhere', /nowhere: no such file/],
    ['count -D 2e7x0', /largest norm/],
    ['count -D 1e6', /past the limit/],
    ['count -D 3e4 --memory 96M --max-disk 1M --method spill', /passes/],
    ['count --radius 3000 --dispersion 2', /needs --memory|too large/],
    ['solve -D 5 --format xml', /csv, tsv/],
    ['solve -D 5 -o nowhere/a.csv', /no such file/],
    ['solve -D 5 -o .', /is a folder/],
  ])('wavesieve %s gets one clear line', expectOneLine);
});
