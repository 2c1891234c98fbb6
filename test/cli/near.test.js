import { describe, expect, test } from 'vitest';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { sandbox } from '../support/shell.js';

const NEAR = '-D 12 --detuning 1e-4';
const DEPTH = '-D 7 --dispersion "sqrt(k*tanh(0.1*k))" --where "m > -5" --zero-mode --relative-detuning 1e-4';

describe.each([NEAR, DEPTH])('%s', (problem) => {
  test('has the same bytes from any threads, store or shards', async () => {
    const { out } = inProcess();
    const solve = `wavesieve solve ${problem} --label --label-detuning`;
    await out(`${solve} --threads 1 -o a.csv; ${solve} --threads 3 --store s --checkpoint 0 -o b.csv; cmp a.csv b.csv`);
    await out(`for i in 0 1 2; do ${solve} --shard $i/3 -o p$i.csv; done; wavesieve merge p?.csv | cmp - a.csv`);
    expect(Number(await out(`wavesieve count ${problem} --store s`)) + 1).toBe(Number(await out('wc -l < a.csv')));
  });

  test.each(['msgpack', 'npy', 'json'])('passes its own verify as %s', async (format) => {
    const script = `wavesieve solve ${problem} --label --label-detuning --format ${format} | wavesieve verify ${problem} --complete`;
    expect(await inProcess().out(script)).toMatch(/\nnear: [1-9]\d*\nok\n$/);
  });

  test("runs from Slurm's scripts", () => {
    const { out } = sandbox();
    out(`wavesieve slurm ${problem} --label-detuning --shards 2 -o job --print`);
    out(`for i in 0 1; do SLURM_ARRAY_TASK_ID=$i job/shard.sh; done; job/merge.sh`);
    expect(out('cksum < job/result.csv')).toBe(out(`wavesieve solve ${problem} --label-detuning | cksum`));
  });
});

test('a store keeps the counts of each limit apart, and shards of two limits do not merge', async () => {
  const { out, fails } = inProcess();
  const count = (limit) => `wavesieve count -D 20 --kind near --detuning ${limit}`;
  expect(await out(`${count('1e-6')} --store s; ${count('1e-4')} --store s; ${count('0.000001')} --store s`)).toBe(
    '192\n16272\n192\n',
  );
  await fails(
    `${count('1e-6')} --shard 0/2 -o a; ${count('1e-4')} --shard 1/2 -o b; wavesieve merge a b`,
    /another problem/,
  );
});

test('closest, the detunings and the escape print their columns', async () => {
  const { out } = inProcess();
  expect(await out('wavesieve closest -D 20 --top 9 | cut -d, -f9 | uniq -c')).toMatch(
    /^ +1 detuning\n +8 4.1981408821e-8\n +1 \S+\n$/,
  );
  expect(await out('wavesieve closest -D 30 --top 500 --threads 3')).toBe(
    await out('wavesieve closest -D 30 --top 500 --threads 1'),
  );
  expect(await out('wavesieve stats detuning -D 20 --detuning 1e-2 --limits 2 --ratio 100')).toBe(
    'detuning,total,near\n0.0001,80740,16272\n0.01,1801228,1736760\n',
  );
  expect(await out('wavesieve cascade -D 32 --from-inner-radius 6 --from-radius 9 --escape')).toMatch(
    /^m1,.*,n4,detuning\n(-?\d+,){8}0.000156227040\d*\n$/,
  );
  expect(await out('wavesieve plot detuning -D 20')).toContain('>10⁻⁸<');
});

test('the limits of a ladder are printed as the decimals that they are', async () => {
  expect(await inProcess().out('wavesieve stats detuning -D 3 --detuning 1e-20')).toMatch(
    /^detuning.*\n(1e-\d\d,.*\n)+$/,
  );
});

test('closest writes npy to a pipe too, and many rows in order', () => {
  const { out } = sandbox();
  out('wavesieve closest -D 9 -o a.npy; wavesieve closest -D 9 --format npy | cmp - a.npy');
  expect(
    out('wavesieve closest -D 16 --top 20000 --no-header | cut -d, -f9 | tee sizes | sort -gc; wc -l < sizes'),
  ).toBe('20000\n');
});

test('two conditions both hold', async () => {
  const { out } = inProcess();
  expect(await out('wavesieve solve -D 6 --where "m > 0 or n > 4" --where "n > -3"')).toBe(
    await out('wavesieve solve -D 6 --where "m > 0 and n > -3 or n > 4"'),
  );
});

test('a condition travels through the stages', async () => {
  const { out } = inProcess();
  const problem = '-D 20 --where "m > 0 or n > 3" --aspect "sqrt(2):1"';
  const joined = await out(
    `wavesieve classes ${problem} | wavesieve decompose | wavesieve deficiency | wavesieve spill s; wavesieve join s`,
  );
  expect(joined).toBe(await out(`wavesieve solve ${problem} --kind angle`));
});

test.each([
  ['count -D 5 --kind near', /add --detuning/],
  ['count -D 5 --detuning -1', /at least 0/],
  ['count -D 5 --detuning 1 --relative-detuning 1', /one of them/],
  ['count -D 5 --dispersion "1/(k-5)"', /mode \(5, 0\) is not finite/],
  ['count -D 5 --dispersion "sqrt(k" ', /character 5/],
  ['count -D 5 --dispersion "sqrt(k)" --kind scale', /use exact, all/],
  ['count -D 5 --dispersion -1 --zero-mode', /\(0, 0\) is not finite/],
  ['count -D 5 --where "m + n"', /condition/],
  ['count -D 5 --where "sqrt(m) > 1"', /no value at the mode/],
  ['count -D 3000 --detuning 1e-9', /needs --memory/],
  ['closest -D 5 --top 1e9', /lower --top/],
  ['classes -D 5 --dispersion "k^2"', /power law/],
  ['stats deficiency -D 5 --detuning 1', /power law/],
])('wavesieve %s gets one clear line', expectOneLine);
