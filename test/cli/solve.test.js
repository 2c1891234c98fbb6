import { decodeMulti } from '@msgpack/msgpack';
import { describe, expect, test } from 'vitest';
import { bruteForce, namesOf } from '../support/brute-force.js';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { PYTHON } from '../support/python.js';
import { namesIn, rowsOf, sandbox } from '../support/shell.js';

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

describe('bad usage', () => {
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
