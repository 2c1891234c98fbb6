// The library beside the command line: paths of lists, saved files, shards, merges and estimates.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { collect } from '../support/problems.js';

const whole = (answer) => (Symbol.asyncIterator in answer ? collect(answer) : answer);

describe('a list of modes may be a path', () => {
  test('for the domain, the start of a cascade and the modes of a sum', async () => {
    const { write, path, out } = inProcess();
    await out('wavesieve modes -D 9 -o all.csv');
    write('some.txt', 'm n\n1 2\n3 0\n-4 1\n');
    const [modes, some] = [
      await collect(wavesieve.modes({ size: 9 })),
      [
        [1, 2],
        [3, 0],
        [-4, 1],
      ],
    ];
    const [files, lists] = [
      { modes: path('all.csv'), dispersion: 'gravity', detuning: 0.1 },
      { modes, dispersion: 'gravity', detuning: 0.1 },
    ];
    expect(await wavesieve.count(files)).toEqual(await wavesieve.count({ size: 9, detuning: 0.1 }));
    for (const domain of [files, lists]) {
      expect(await wavesieve.cascade({ ...domain, from: path('some.txt') })).toEqual(
        await wavesieve.cascade({ ...lists, from: some }),
      );
      expect(await collect(wavesieve.sums({ ...domain, weight: 1, at: path('some.txt') }))).toEqual(
        await collect(wavesieve.sums({ ...lists, weight: 1, at: some })),
      );
    }
  });

  test('for a table, for verify and for the stages', async () => {
    const { write, path, out } = inProcess();
    write('table.csv', 'm,b,omega\n1,1,0.7\n2,2,1.4\n');
    const table = { modes: path('table.csv'), dispersion: 'table', waves: 3, detuning: 0 };
    const rows = await collect(wavesieve.solve(table));
    expect(rows).toMatchObject([{ k1: [1, 0, 1], k3: [2, 0, 2] }]);
    expect(await wavesieve.verify(rows, { ...table, complete: true })).toMatchObject({ ok: true, rows: 1 });

    await out('wavesieve modes -D 5 | cut -d, -f1,2 > square.csv');
    const { classes, decompose, deficiency, spill, join } = wavesieve.stages({ modes: path('square.csv') });
    await pipeline(classes(), decompose(), deficiency(), spill(path('store')));
    const numbers = (await Readable.from(join(path('store'))).toArray()).flatMap((batch) => [...batch]);
    expect(BigInt(numbers.length / 8)).toBe((await wavesieve.count({ size: 5, kind: 'angle' })).total);
  });

  test("and its faults are told in the library's words", async () => {
    const { write, path } = inProcess();
    write('zero.csv', '0,0\n1,2\n');
    const warnings = [];
    await wavesieve.count({ modes: path('zero.csv'), onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringMatching(/zero.csv, line 1: .*add `zeroMode`/)]);
    await expect(wavesieve.count({ modes: path('none.csv') })).rejects.toThrow(/none.csv: no such file/);
    await expect(collect(wavesieve.stages({ modes: path('none.csv') }).classes())).rejects.toThrow(/no such file/);
  });
});

describe('shards', () => {
  const NEAR = { size: 9, detuning: 0.01 };
  test.each([
    ['count', NEAR, 'json'],
    ['multiplicity', { ...NEAR, physical: true }, 'npy'],
    ['sums', { ...NEAR, weight: { pairs: 1 } }, 'csv'],
    ['detunings', { ...NEAR, limits: 3 }, 'ndjson'],
    ['closest', { size: 9, top: 30, relative: true, labelCoupling: true }, 'csv'],
  ])('of %s merge into what the whole call gives', async (call, options, ending) => {
    const { path } = inProcess();
    for (const i of [0, 1, 2]) await wavesieve.save(call, path(`part-${i}.${ending}`), { ...options, shard: [i, 3] });
    expect(await wavesieve.merge(path('part-*'))).toEqual(await whole({ ...wavesieve }[call](options)));
  });

  test('that are not saved add up too', async () => {
    const tallies = async (more) =>
      (await collect(wavesieve.multiplicity({ ...NEAR, ...more }))).map((row) => row.multiplicity);
    const [first, second, all] = [await tallies({ shard: '0/2' }), await tallies({ shard: '1/2' }), await tallies()];
    expect(first).not.toEqual(all);
    expect(first.map((tally, i) => tally + second[i])).toEqual(all);
  });

  test('of rows are the same files as on the command line, and either merges them', async () => {
    const { path, out, read, list } = inProcess();
    await wavesieve.save('solve', path('a-0.csv'), { ...NEAR, labelDetuning: true, shard: '0/2' });
    const solve = 'wavesieve solve -D 9 --detuning 0.01 --label-detuning';
    await out(`${solve} --shard 1/2 -o a-1.csv`);
    expect(await wavesieve.merge([path('a-0.csv'), path('a-1.csv')], { output: path('all.csv') })).toBeUndefined();
    expect(String(read('all.csv'))).toBe(await out(solve));
    expect(await out('wavesieve merge a-?.csv')).toBe(await out(solve));

    const before = list();
    await expect(wavesieve.merge(path('a-?.csv'))).rejects.toThrow(/hold rows.*name their file with `output`/);
    await expect(wavesieve.merge(path('a-0.csv'))).rejects.toThrow(/1 of 2 shards are missing/);
    await expect(wavesieve.merge(path('a-?.csv'), { output: path('a-1.csv') })).rejects.toThrow(/also an input/);
    await expect(wavesieve.merge(7)).rejects.toThrow(/a path or an array/);
    expect(list()).toEqual(before);
  });
});

test('save writes any study, and spares its inputs', async () => {
  const { path, out, read } = inProcess();
  await wavesieve.save('cascadeModes', path('modes.tsv'), { size: 9, fromRadius: 6 });
  expect(String(read('modes.tsv'))).toBe(await out('wavesieve cascade -D 9 --from-radius 6 --per-mode --format tsv'));
  await expect(wavesieve.save('solve', path('modes.tsv'), { modes: path('modes.tsv') })).rejects.toThrow(/an input/);
  await expect(wavesieve.save('growth', path('g.csv'), { size: 9, shard: '0/2' })).rejects.toThrow(/take a shard/);
  await expect(wavesieve.save('toString', path('g.csv'), { size: 9 })).rejects.toThrow(/no call .*use count, solve/);
});

test('an estimate has the rows of a small job, and does none of it', async () => {
  const { path, list } = inProcess();
  const { total } = await wavesieve.count({ size: 30 });
  for (const call of ['solve', 'multiplicity']) {
    const found = await wavesieve.estimate(call, { size: 30, store: path('store') });
    expect(found).toMatchObject({ method: 'spill', passes: 1, seconds: expect.any(Number) });
    expect(found.rows / Number(total)).toBeCloseTo(1, 1);
  }
  expect(list()).toEqual([]);
  await expect(wavesieve.estimate('count', { size: -1 })).rejects.toThrow(/^`size` must be/);
});
