import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';

const KEYS = ['outputBytes', 'diskBytes', 'passes', 'threads', 'method', 'seconds'];
const estimateOf = async (words, dryRunSeconds) =>
  JSON.parse(await inProcess({}, dryRunSeconds).out(`wavesieve ${words} --dry-run --json`));

describe('on the command line, --dry-run', () => {
  test.each([
    ['-D 1e4', 8_667_486_958_712],
    ['--radius 1000', 6_278_929_011],
    ['--radius 1000 --inner-radius 950', 73_991_314],
    ['-D 3000 --kind one-class-angle', 86_439_640],
    ['-D 3000 --kind scale', 481_040],
    ['-D 20 --dispersion acoustic', 71_676],
    // The rows of a chain lie in very few totals.
    ['--dispersion chain --grid 8192', 2048],
    ['--dispersion chain --grid 1024 --waves 6', 174_250],
  ])('estimates %s within a tenth', async (problem, rows) => {
    const { quartets, sextets } = await estimateOf(`count ${problem}`);
    expect(Math.abs((quartets ?? sextets) / rows - 1)).toBeLessThan(0.1);
  });

  test('estimates a ring of huge radius within 30%, however few modes there is time to factor', async () => {
    const { quartets } = await estimateOf('count --radius 1e6 --inner-radius 999999');
    expect(Math.abs(quartets / 94_383_843 - 1)).toBeLessThan(0.3);
  });

  test('estimates near rows, and names the process', async () => {
    expect((await estimateOf('count -D 100 --detuning 1e-5')).quartets / 20_256_292).toBeCloseTo(1, 1);
    expect(await inProcess().out('wavesieve count -D 9 --waves 3 --dispersion 1 --dry-run')).toMatch(/^triads: \d+\n/);
  });

  test('estimates the output, the disk and the passes, and writes nothing', async () => {
    const { out, list, read } = inProcess();
    const estimate = JSON.parse(await out('wavesieve solve -D 35 --format ndjson --store s --dry-run --json'));
    expect(await out('wavesieve count -D 1e4 --max-disk 1G --method spill --dry-run')).toMatch(/passes: 7\n/);
    expect(list()).toEqual([]);
    await out('wavesieve solve -D 35 --format ndjson --store s --threads 1 -o rows');
    expect(estimate.outputBytes / (await out('wc -c < rows'))).toBeCloseTo(1, 1);
    expect(estimate.diskBytes / read('s/buckets-0.msgpack').length).toBeCloseTo(1, 1);
  });

  test('gives the bytes of a table, and not those of its rows', async () => {
    const stats = 'stats multiplicity -D 30 --dispersion schrodinger --zero-mode';
    const ratio = (await estimateOf(stats)).outputBytes / (await inProcess().out(`wavesieve ${stats}`)).length;
    expect(Math.abs(Math.log2(ratio))).toBeLessThan(1);
  });

  test.each(['count', 'stats growth', 'clusters --graph 1'])('of %s does not judge the name of -o', async (words) => {
    expect((await estimateOf(`${words} -D 5 -o a.pdf`)).quartets).toBeGreaterThan(0);
  });

  test('says what it cannot know of a job of days, and keeps every key', async () => {
    // If the sample sees no progress, the guess stands in, and in one thread that is over an hour too.
    const estimate = await estimateOf('count --dispersion chain --grid 16000 --waves 6 --threads 1', 0.5);
    expect(Object.keys(estimate).slice(0, 7)).toEqual(['sextets', ...KEYS]);
    expect(estimate).toMatchObject({ sextets: null, outputBytes: null, method: 'search' });
    expect(estimate.seconds).toBeGreaterThan(3600);
  });

  test('ends even where finding the modes would take hours', async () => {
    expect(await inProcess({}, 0.5).out('wavesieve count -D 1e5 --where "sin(m*n) > 0.9999" --dry-run')).toMatch(
      /^quartets: unknown.*\n(\w+: unknown\n){5}time: .* or more\n$/,
    );
  });

  test.each(['cascade -D 9 --from-radius 3', 'invariants -D 9'])('gives a lower bound for %s', async (words) => {
    expect(await estimateOf(words)).toMatchObject({
      quartets: expect.closeTo(5638, -2),
      outputBytes: null,
      isLowerBound: true,
    });
  });
});

describe('on the command line, a file has the rows of standard output, though a sample was left in the midst of', () => {
  test.each([
    '-D 4 --waves 6 --detuning 1e-3',
    '-D 3 --waves 6 --relative-detuning 1%',
    '-D 24 --dispersion "sqrt(k*tanh(k))"',
    '-D 60 --dispersion acoustic --kind scale',
  ])('%s', async (problem) => {
    const solve = `wavesieve solve ${problem} --threads 1`;
    const lines = await inProcess().out(`${solve} -o a.csv && ${solve} | cmp - a.csv && wc -l < a.csv`);
    expect(Number(lines)).toBeGreaterThan(1000);
  });
});
