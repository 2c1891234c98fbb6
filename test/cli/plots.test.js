// What a referee would look at in a plot.
import { spawnSync } from 'node:child_process';
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { has } from '../support/shell.js';

const WATER = '--dispersion water --let g=9.81 --let h=0.4';
const CHAIN = '--dispersion chain --grid 16 --waves 6';

async function figure(script, input) {
  const svg = await inProcess().out(script, input);
  expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  // CairoSVG draws nothing under the first, and needs the halo of a label as a mark of its own.
  expect(svg).not.toMatch(/height: ?(auto|intrinsic)|paint-order/);
  const { document } = parseHTML(svg);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const placeOf = (node) =>
    node
      .getAttribute('transform')
      .match(/-?[\d.]+/g)
      .map(Number);
  const textOf = (node) =>
    node.children.length > 0 ? [...node.children].map((line) => line.textContent).join(' ') : node.textContent;
  /** From a value to its pixel, by the ticks of the first panel. */
  function scaleOf(axis) {
    const ticks = [...all(`[aria-label="${'xy'[axis]}-axis tick label"]`)[0].children];
    const [[a, from], [b, to]] = [ticks[0], ticks.at(-1)].map((tick) => [
      Number(tick.textContent.replace('−', '-')),
      placeOf(tick)[axis],
    ]);
    return (value) => from + ((value - a) * (to - from)) / (b - a);
  }
  return { all, scaleOf, texts: all('text').map(textOf), title: all('[font-size="16"] text').map(textOf).join() };
}

describe('equal wave numbers are equal lengths', () => {
  test.each([
    [`multiplicity --radius 30 --box 5x3 ${WATER}`, 1],
    [`cascade --radius 12 --box 16x10.444444444444445 ${WATER} --from-radius 5`, 1],
    [`multiplicity -D 40x6 --box 5x3 ${WATER}`, 1],
    ['multiplicity --radius 20 --aspect 3:2', 1.5],
    ['multiplicity -D 9x5 --box 4x3 --branches -1,1 --waves 3 --dispersion "b*k"', 1],
    ['multiplicity -D 5x4x3 --box 5x3x2 --waves 3 --dispersion k', 1],
  ])('in plot %s', async (words, ratio) => {
    const { scaleOf } = await figure(`wavesieve plot ${words}`);
    const [x, y] = [0, 1].map(scaleOf);
    expect((y(0) - y(1)) / (x(1) - x(0))).toBeCloseTo(ratio, 3);
  });

  test('or the figure says that they are not', async () => {
    expect((await figure('wavesieve plot multiplicity -D 200x2')).texts.join()).toContain('the axes differ in scale');
  });
});

test('a condition stands in the subtitle, as it would be printed', async () => {
  const { title, texts } = await figure(
    `wavesieve plot cascade -D 9 --box 5x3 ${WATER} --let f=1 --from-where "f <= omega/(2*pi) <= 2" --where "omega < 20" --unit m`,
  );
  expect(title).toBe('Cascade: the generation in which each mode becomes active');
  expect(texts).toContain(
    'from f ≤ ω/(2π) ≤ 2; exact quartets; |m|, |n| ≤ 9, ω < 20; box 5 × 3 m; ω = √(9.81·k·tanh(k·0.4)), f = 1',
  );
  expect(texts).toEqual(expect.arrayContaining(['kx (rad/m)', 'ky (rad/m)']));
});

test.each([
  'growth -D 9',
  'histogram -D 9',
  'detuning -D 5',
  'multiplicity -D 5',
  'cascade -D 5 --from-radius 2',
  'quartets',
])('plot %s takes a title, or none', async (words) => {
  for (const title of ['Waves <&> "walls"', ''])
    expect((await figure(`wavesieve plot ${words} --title '${title}'`, '49,0,-9,0,20,15,20,-15\n')).title).toBe(title);
});

test.each([
  `growth ${CHAIN}`,
  `cascade ${CHAIN} --from-radius 3`,
  'growth -D 30x0 --waves 3 --dispersion acoustic',
  'histogram -D 0x90',
])('plot %s says nothing of the plane', async (words) => {
  const text = (await figure(`wavesieve plot ${words}`)).texts.join('\n');
  expect(text).toMatch(/ring of 16|\|m\| ≤ 30;|\|n\| ≤ 90;/);
  expect(text).not.toMatch(/≤ 0\b|square|disc|rings|m ?< ?8|radius/);
});

test('rows on a line are points on their curve, with a shape for each side', async () => {
  const { all, scaleOf } = await figure('wavesieve plot quartets --dispersion chain --grid 16', '1 + 7 = 9 + 15\n');
  const [x, y] = [0, 1].map(scaleOf);
  const dots = all('title').map(({ parentNode }) => parentNode);
  const places = dots.map((dot) =>
    (dot.getAttribute('transform')?.match(/[\d.]+/g) ?? ['cx', 'cy'].map((name) => dot.getAttribute(name))).map(Number),
  );
  expect(dots.map(({ localName }) => localName)).toEqual(['circle', 'circle', 'path', 'path']);
  expect(places).toEqual(
    [1, 7, -7, -1].map((m) =>
      [x(m), y(2 * Math.abs(Math.sin((Math.PI * m) / 16)))].map((pixel) => expect.closeTo(pixel, 1)),
    ),
  );
  expect([all('[aria-label="line"]').length, all('[aria-label="arrow"]').length]).toEqual([1, 0]);
});

test('a table has a curve for each branch, and rows of an unknown law have none', async () => {
  const basin = '--modes "$FIXTURES/round-basin.csv" --dispersion table';
  const { all } = await figure(`wavesieve closest ${basin} --waves 3 --top 1 | wavesieve plot triads ${basin}`);
  expect(all('[aria-label="line"]').length).toBe(6);
  const { stdout, stderr } = await inProcess().run(`wavesieve solve ${CHAIN} | head -3 | wavesieve plot sextets`);
  expect([stdout.includes('aria-label="line"'), stderr]).toEqual([
    false,
    expect.stringMatching(/not known; give their --dispersion/),
  ]);
});

test('a triad fills its panel', async () => {
  const { all, scaleOf } = await figure('wavesieve plot triads', '3,1,2,4,5,5\n');
  const [x, width] = [scaleOf(0), Number(all('[aria-label="frame"]')[0].getAttribute('width'))];
  expect((x(5) - x(0)) / width).toBeGreaterThan(0.7);
});

test.skipIf(!has('neato'))('the labels of a graph are opaque, and lie over its edges', async () => {
  const input = await inProcess().out('wavesieve clusters -D 100 --kind scale --graph 1');
  const svg = spawnSync('neato', ['-Tsvg'], { input, encoding: 'utf8' }).stdout;
  expect(svg.lastIndexOf('class="edge"')).toBeLessThan(svg.indexOf('class="node"'));
  expect(new Set(svg.match(/(?<=<ellipse fill=")\w+/g))).toEqual(new Set(['white', 'black']));
});

test.each([
  ['plot multiplicity -D 5 --unit m', /without a box the axes are indices; add --box/],
  [`plot multiplicity -D 5 --box 5 ${WATER} --unit rad/m`, /a unit of length, such as m or cm/],
  [
    'plot triads --modes "$FIXTURES/round-basin.csv" --dispersion table',
    /the table of --modes lacks/,
    'm1,b1,m2,b2,m3,b3\n9,1,9,1,18,1\n',
  ],
])('%s is refused', (words, pattern, input) => expectOneLine(words, pattern, input));
