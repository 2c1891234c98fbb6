import { inflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { has, rowsOf, sandbox } from '../support/shell.js';

describe('partners', () => {
  test('takes a negative mode as typed, in any format', async () => {
    const { out } = inProcess();
    const rows = rowsOf(await out('wavesieve partners -20,15 -D 50'));
    expect([rows.length, new Set(rows.map((row) => String(row.slice(0, 2))))]).toEqual([708, new Set(['-20,15'])]);
    expect(await out('wavesieve partners -D 50 -20,-15 --format npy | wavesieve verify -D 50')).toMatch(/^rows: 708\n/);
  });

  test('answers for a domain far too large to solve', async () => {
    const { out, fails } = inProcess();
    expect(await out('wavesieve partners 1000000,1000000 -D 1e6 --kind angle --count')).toBe('3999999\n');
    expect(await out('wavesieve partners 1000,1000 -D 1000 --kind angle --count --json')).toBe(
      '{"total":3999,"two-class":3998,"one-class-angle":1}\n',
    );
    await fails('wavesieve partners 51,0 -D 50', /not a mode of the domain/);
  });
});

describe('tables', () => {
  test.each([
    ['stats growth -D 20 --step 8', 'size,square,disc,ring,square_exponent,disc_exponent,ring_exponent'],
    ['stats multiplicity -D 70', 'm,n,multiplicity'],
    ['stats histogram -D 20 --bin 10', 'from,to,modes'],
    ['stats deficiency -D 20', 'dm,dn,halves,classes,quartets'],
    ['clusters -D 20 --kind scale', 'cluster,modes,quartets'],
    ['clusters -D 3 --kind scale', 'cluster,modes,quartets'],
    ['clusters -D 20 --kind scale --per-mode', 'm,n,cluster'],
    ['cascade -D 20 --from "$FIXTURES/modes.csv"', 'generation,active,min_norm,max_norm'],
    ['cascade -D 20 --from-radius 5 --per-mode', 'm,n,generation'],
    ['paper -D 20', 'figure,published,computed,complete'],
  ])('%s prints the same as CSV and as JSON', async (words, header) => {
    const { out } = inProcess();
    const lines = JSON.parse(await out(`wavesieve ${words} --json`)).map((row) =>
      header
        .split(',')
        .map((name) => row[name])
        .join(),
    );
    expect(await out(`wavesieve ${words}`)).toBe(`${[header, ...lines].join('\n')}\n`);
  });

  test.each([
    ['wavesieve clusters -D 5000', /needs --memory \d+M/],
    ['wavesieve cascade -D 1e4 --from-radius 5', /needs --memory \d+M/],
    ['wavesieve cascade -D 5', /needs a starting set/],
    ['echo 9,9 | wavesieve cascade -D 5 --from -', /\(9, 9\) is not in the domain/],
  ])('%s is refused with what it needs', async (script, pattern) => {
    await inProcess().fails(script, pattern);
  });

  test.each(['clusters', 'cascade --from-radius 3', 'stats multiplicity', 'plot growth'])(
    '%s has a dry run',
    async (words) => {
      const estimate = JSON.parse(
        await inProcess().out(`wavesieve ${words} -D 9 --kind near --detuning 1e-3 --dry-run --json`),
      );
      expect(estimate).toMatchObject({ quartets: 1728, method: 'search', seconds: expect.any(Number) });
    },
  );

  test('a cluster is a Graphviz graph', async () => {
    const { out, fails } = inProcess();
    const [, modes, quartets] = rowsOf(await out('wavesieve clusters -D 100 --kind scale'))[0];
    const graph = await out('wavesieve clusters -D 100 --kind scale --graph 1');
    expect([new Set(graph.match(/"\(.*?\)"/g)).size, graph.match(/shape=point/g).length]).toEqual([+modes, +quartets]);
    if (has('neato')) expect(await out('neato -Tsvg 2> /dev/null', graph)).toContain('</svg>');
    await fails('wavesieve clusters -D 100 --kind scale --graph 485', /has 484/);
  });
});

describe('plots', () => {
  test.each([
    ['wavesieve plot growth -D 100', ['quartets', 'squares, exponent 3.', '>10⁶<', '|m|, |n| ≤ 100']],
    ['wavesieve plot histogram -D 100 --bin 50', ['multiplicity', 'bins of width 50']],
    ['wavesieve plot multiplicity -D 300', ['>m<', '>n<', 'mean of 3×3 modes', 'unequal bins', 'xlink:href="data:']],
    ['wavesieve plot cascade -D 100 --from-radius 70', ['>m<', '0 (the start)', '>from |k| ≤ 70; exact quartets;']],
    ['wavesieve solve -D 50 --shape trident | sed -n 1,3p | wavesieve plot quartets', ['k1 + k2', 'k3 = (']],
  ])('%s is a small, labelled SVG', async (command, labels) => {
    const { out, read } = inProcess();
    await out(`${command} -o a.svg`);
    const svg = String(read('a.svg'));
    for (const text of ['xmlns="http://www.w3.org/2000/svg"', ...labels]) expect(svg).toContain(text);
    expect(svg).not.toContain('NaN');
    expect(svg.length).toBeLessThan(150_000);
  });

  test('a control character in a caption leaves the SVG well-formed', async () => {
    const svg = await inProcess().out("wavesieve plot cascade -D 3 --from-where 'm >\f0'");
    expect([svg.includes('m &gt; 0'), svg.includes('\f')]).toEqual([true, false]);
  });

  test('a map has each mode in its place', async () => {
    const { stdout: svg } = await inProcess().run('echo 2,1 | wavesieve plot cascade -D 2 --from -');
    const png = Buffer.from(/base64,([^"]*)/.exec(svg)[1], 'base64');
    const pixels = inflateSync(png.subarray(png.indexOf('IDAT') + 4));
    const at = (m, n) => pixels[(250 - 100 * n) * 501 + 251 + 100 * m];
    expect([at(2, 1), at(1, 2), at(2, -1), at(-2, 1)]).toEqual([1, 0, 0, 0]);
  });
});

test('a short last ring is left out of the fit', async () => {
  const exponent = (size) => inProcess().out(`wavesieve stats growth -D ${size} --step 20 | tail -1 | cut -d, -f7`);
  expect(await exponent(201)).toBe(await exponent(200));
});

test('a map of no quartets is refused', async () => {
  await inProcess().fails('wavesieve plot multiplicity -D 5 --kind scale', /no quartets/);
});

test('multiplicities that need several sweeps are the same', () => {
  const { out } = sandbox();
  const stats = (memory) => out(`wavesieve stats multiplicity -D 270000x2 --kind scale --memory ${memory} | cksum`);
  expect(stats('96M')).toBe(stats('1G'));
});
