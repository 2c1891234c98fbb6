import { describe, expect, test } from 'vitest';
import { inProcess, inProcessAfter } from '../support/in-process.js';
import { PYTHON } from '../support/python.js';
import { sandbox } from '../support/shell.js';

describe('-o', () => {
  test.each(['/dev/fd/1 >>', '/dev/stderr 2>>', '/proc/self/fd/5 5>>', 'link >>'])('%s log appends', (target) => {
    const { out } = sandbox();
    expect(out(`ln -s /dev/stdout link; echo old > log; wavesieve count -D 5 -o ${target} log; cat log`)).toBe(
      'old\n938\n',
    );
  });

  test('writes through a link to a file that does not exist yet', async () => {
    expect(
      await inProcess().out('mkdir d; ln -s d/b a; ln -s c d/b; wavesieve count -D 5 -o a; readlink a; cat d/c'),
    ).toBe('d/b\n938\n');
  });

  test('takes the longest names, and refuses one that leaves no room for its receipt', async () => {
    const { out, fails, list } = inProcess({ LONG: 'é'.repeat(127), SHARD: 'x'.repeat(240) });
    await fails('wavesieve count -D 5 --shard 0/1 -o $LONG', /name is too long/);
    expect(list()).toEqual([]);
    expect(await out('wavesieve count -D 5 -o $LONG; cat $LONG')).toBe('938\n');
    expect(await out('wavesieve solve -D 5 --store s --shard 0/1 -o $SHARD; wavesieve merge $SHARD | wc -l')).toBe(
      '939\n',
    );
  });

  test('overwrites where chmod is refused, and keeps the file as private', () => {
    const { out, write } = sandbox();
    write(
      'deny.cjs',
      "require('fs').fchmodSync = () => { throw Object.assign(Error(), { code: 'EPERM', syscall: 'fchmod' }); };",
    );
    const count = 'NODE_OPTIONS="-r ./deny.cjs" wavesieve count -D 5 -o a';
    expect(out(`echo old > a; chmod 600 a; ${count}; cat a; stat -c %a a`)).toBe('938\n600\n');
  });

  const withInputs = inProcessAfter(
    'mkdir d; cd d; for i in 0 1; do wavesieve solve -D 3 --shard $i/2 -o p-$i.csv; done; echo 1,2 > m; cp m n; wavesieve count -D 3 --store ../s',
  );
  test.each([
    'verify p-0.csv -o ./p-0.csv',
    'verify -o p-0.csv < p-0.csv',
    'verify p-0.csv >> p-0.csv',
    'merge p-*.csv -o p-0.csv',
    'merge p-*.csv -o p-1.csv.receipt',
    'solve --modes m -o n',
    'cascade -D 3 --from m -o m',
    'join ../s -o ../s/manifest.msgpack',
  ])('does not replace the input of %s', async (words) => {
    const { fails, snapshot } = await withInputs();
    const before = { files: snapshot('d'), store: snapshot('s') };
    await fails(`cd d; ln -f m n; wavesieve ${words}`, /also an input/);
    expect({ files: snapshot('d'), store: snapshot('s') }).toEqual(before);
  });
});

describe('the name of a file is true', () => {
  test('for rows in JSON', async () => {
    const { out, read } = inProcess();
    const lines = (await out('wavesieve solve -D 12 --label --format ndjson')).trim().split('\n');
    await out('wavesieve solve -D 12 --label -o a.json; wavesieve solve -D 2 --kind scale -o none.json');
    expect([JSON.parse(read('a.json')), JSON.parse(read('none.json'))]).toEqual([
      lines.map((line) => JSON.parse(line)),
      [],
    ]);
  });

  test.each([
    ['json', 'json'],
    ['json.gz', 'json'],
    ['gz', 'csv'],
    ['npy.gz', 'npy'],
  ])('for a file *.%s, whole or merged from shards', async (end, format) => {
    const { out } = inProcess();
    const shards = `for i in 0 1; do wavesieve solve -D 14 --shard $i/2 -o p$i.${end}; done`;
    await out(
      `${shards}; wavesieve merge 'p?.${end}' -o b.${end}; wavesieve solve -D 14 --threads 2 -o c.${end}; cmp {b,c}.${end}`,
    );
    expect(await out(`${end.endsWith('gz') ? 'gunzip' : 'cat'} < b.${end} | cksum`)).toBe(
      await out(`wavesieve solve -D 14 --format ${format} | cksum`),
    );
    if (end === 'json.gz')
      expect(await out('wavesieve verify b.json.gz -D 14 --complete -o v.json; cat v.json')).toContain('"ok":true');
  });

  test('for statistics', async () => {
    const { out } = inProcess();
    const stats = 'wavesieve stats multiplicity -D 3';
    const csv = await out(stats);
    expect(await out(`${stats} -o a.tsv; cat a.tsv`)).toBe(csv.replaceAll(',', '\t'));
    expect(await out(`${stats} -o a.json; cat a.json`)).toBe(await out(`${stats} --json`));
    expect(await out(`${stats} -o a.ndjson; head -1 a.ndjson`)).toMatch(/^\{"m":1,"n":0,"multiplicity":\d+\}\n$/);
    expect(await out(`${stats} --format csv -o a.npy; cat a.npy`)).toBe(csv);
  });

  test.skipIf(!PYTHON)('for statistics that numpy loads', async () => {
    const { out } = inProcess();
    await out('wavesieve stats multiplicity -D 3 -o m.npy; wavesieve stats growth -D 2 -o g.npy');
    const script =
      "import numpy as n; g = n.load('g.npy'); print(n.load('m.npy').shape, g['square'].tolist(), g['disc_exponent'][0])";
    expect(await out(`${PYTHON} -c "${script}"`)).toBe('(48, 3) [6, 54] nan\n');
  });

  test.each([
    ...['npz', 'mat', 'parquet', 'H5', 'csv.xz', 'xlsx', 'svg'].map((end) => `solve -D 3 -o a.${end}`),
    'count -D 3 -o a.npy',
    'clusters -D 3 -o a.msgpack',
    'clusters -D 3 --graph 1 -o a.png',
    'classes -D 3 -o a.csv',
    'plot growth -D 3 -o a.pdf',
    'paper -D 3 -o a.npy',
  ])('or %s is refused', async (words) => {
    const { fails, list } = inProcess();
    await fails(`wavesieve ${words}`, /cannot .*; .*(csv|svg|txt|dot|ndjson|gz)/);
    expect(list()).toEqual([]);
  });

  test('unless it promises nothing, or --format overrules it', async () => {
    const { out } = inProcess();
    for (const words of ['-o a.dat', '-o a.v2', '--format csv -o a.mat', '--format csv -o a.json'])
      expect(await out(`wavesieve solve -D 1 ${words}; head -c 5 a.*; rm a.*`)).toBe('m1,n1');
  });
});

test('a message advises no option that its command lacks', async () => {
  const halves = 'wavesieve classes -D 300 | wavesieve decompose | wavesieve deficiency';
  const { stderr } = await inProcess().fails(`${halves} | wavesieve spill s --max-disk 100K`, /raise --max-disk/);
  expect(stderr).not.toContain('--shard');
});
