import { describe, expect, test } from 'vitest';
import { bruteForce, classIn, modesOf, namesOf } from '../support/brute-force.js';
import { inProcess, inProcessAfter } from '../support/in-process.js';
import { has, namesIn, sandbox } from '../support/shell.js';

const pipeline = (problem, format = '') =>
  `wavesieve classes ${problem} ${format} | wavesieve decompose ${format} | wavesieve deficiency ${format}`;
const JOIN = 'wavesieve spill s && wavesieve join s';

describe('the stages in a pipe', () => {
  test.each([
    ['-D 50', ''],
    ['-D 16', '--format ndjson'],
    ['-D 20x9 --aspect 3:2 --dispersion 1', '--format ndjson'],
    ['--radius 2e4 --inner-radius 19999.97', '--format ndjson'],
    ['-D 9 --dispersion 2', ''],
    ['--modes "$FIXTURES/modes.csv"', ''],
    ['--modes "$FIXTURES/modes.csv"', '--format ndjson'],
  ])('print what solve prints for %s %s', async (problem, format) => {
    const { out } = inProcess();
    expect(await out(`${pipeline(problem, format)} | ${JOIN} --label | cksum`)).toBe(
      await out(`wavesieve solve ${problem} --kind angle --label | cksum`),
    );
    expect(await out('wavesieve join s --count')).toBe(await out(`wavesieve count ${problem} --kind angle`));
    const scale = await out(`wavesieve classes ${problem} | wavesieve decompose ${format} | wavesieve scale`);
    expect(scale).toBe(await out(`wavesieve solve ${problem} --kind scale`));
  });

  test('find the 273,583 classes of the paper', async () => {
    expect(await inProcess().out('wavesieve classes -D 1000 --format ndjson | grep -c weights')).toBe('273583\n');
  });

  test('find the shells of OEIS A004018', async () => {
    const modes = (await inProcess().out('wavesieve classes -D 5 | wavesieve decompose --format ndjson'))
      .trim()
      .split('\n')
      .map(JSON.parse);
    const sizes = Array.from({ length: 20 }, (_, i) => modes.filter(({ m, n }) => m * m + n * n === i + 1).length);
    expect(sizes).toEqual([4, 4, 0, 4, 8, 0, 0, 4, 4, 8, 0, 0, 8, 0, 0, 4, 8, 4, 0, 8]);
  });
});

describe('filters between stages', () => {
  const anglesOf = (keep) => namesOf(bruteForce({ modes: modesOf({ size: 10 }).filter(keep), kind: 'angle' }));

  test.skipIf(!has('jq'))('jq keeps the modes of a half plane, as in the docs', () => {
    const csv = sandbox().out(
      `wavesieve classes -D 10 | wavesieve decompose --format ndjson | jq -c 'select(.wavesieve or .m > 0)' | wavesieve deficiency | ${JOIN}`,
    );
    expect(namesIn(csv)).toEqual(anglesOf(([m]) => m > 0));
  });

  test('grep keeps some classes', async () => {
    const csv = await inProcess().out(
      `wavesieve classes -D 10 --format ndjson | grep -E 'wavesieve|"q":(1|5|25),' | wavesieve decompose | wavesieve deficiency | ${JOIN}`,
    );
    expect(namesIn(csv)).toEqual(anglesOf((mode) => [1, 5, 25].includes(classIn({})(mode))));
  });

  test('awk keeps the halves of one point, each twice', async () => {
    const csv = await inProcess().out(
      `${pipeline('-D 10', '--format ndjson')} | awk '/wavesieve/ { print } /"dm":8,"dn":0,/ { print; print }' | ${JOIN}`,
    );
    // The 21 halves (4, n), (−4, n) pair up in every way, antipodal quartets included.
    expect(new Set(namesIn(csv)).size).toBe(210);
    expect(namesIn(csv).length).toBe(210);
  });

  test('a filtered store does not pass for the whole problem', async () => {
    const { out, fails } = inProcess();
    await out(
      `${pipeline('-D 10', '--format ndjson')} | wavesieve spill s; ${pipeline('-D 10')} | wavesieve spill whole`,
    );
    await fails('wavesieve count -D 10 --store s', /filtered/);
    expect(await out('wavesieve count -D 10 --store whole')).toBe('7694\n');
  });

  test.each([
    ['grep weight', /no wavesieve header/],
    ["sed '$d'", /truncated/],
    ['head -c 500', /truncated/],
    ["sed '2h; 30G'", /line 31: .*out of order/],
    ['sed \'5s/"m":1/"m":2/\'', /line 5: .*not in class/],
    ['sed \'5s/"m":1/"m":99/\'', /not in the domain/],
    ['sed \'1s/"root":4/"root":0/\'', /damaged header/],
    ['sed \'1s/"version":1/"version":3/\'', /version 3/],
    ["sed '$p'", /after its trailer/],
  ])('%s is noticed', async (filter, pattern) => {
    const { out, fails } = inProcess();
    await out('wavesieve classes -D 10 | wavesieve decompose -o modes.ndjson');
    await fails(`cat modes.ndjson | ${filter} > changed; wavesieve deficiency < changed > /dev/null`, pattern);
  });
});

describe('bad streams', () => {
  const withHalves = inProcessAfter(`${pipeline('-D 150')} > halves`);
  describe.each([0, 5, 40, 120, 200, 270_000, -28, -1])('at byte %i', (offset) => {
    test.each([
      ['a cut', /empty|truncated|not a wavesieve stream/, (bytes) => bytes.subarray(0, offset)],
      [
        'a change',
        /corrupt|damaged|truncated|not a wavesieve stream/,
        (bytes) => bytes.with(offset, bytes.at(offset) ^ 1),
      ],
    ])('%s is an error, and spill leaves nothing', async (_, pattern, harm) => {
      const { fails, read, list } = await withHalves();
      await fails('wavesieve spill s', pattern, harm(Uint8Array.from(read('halves'))));
      expect(list()).toEqual(['halves']);
    });
  });

  test('a stage that dies fails every stage after it', () => {
    const { run, list } = sandbox();
    const { stdout } = run(
      'wavesieve classes -D 600 | head -c 600000 | wavesieve decompose | wavesieve deficiency | wavesieve spill s; declare -p PIPESTATUS',
    );
    expect([stdout.match(/(?<=")\d+/g), list()]).toEqual([['0', '0', '2', '2', '2'], []]);
  });

  test.each([
    ['wavesieve classes -D 5 | wavesieve deficiency', /wrong stage: it holds classes, not modes/],
    ['wavesieve solve -D 5 --format msgpack | wavesieve decompose', /wrong stage/],
    ['echo hello | wavesieve decompose', /not a wavesieve stream/],
    ['head -c 300000 /dev/zero | tr "\\0" x | wavesieve decompose', /longer than the limit of 64K/],
  ])('the foreign input of %s is named', async (script, pattern) => {
    await inProcess().fails(script, pattern);
  });

  const withFolders = inProcessAfter(
    `${pipeline('-D 5')} > halves; wavesieve spill s < halves; mkdir mine empty; echo keep > mine/notes`,
  );
  test.each([
    ['spill mine < halves', /holds other files/],
    ['spill s < halves', /already holds a store/],
    ['spill halves < halves', /not a folder/],
    ['join mine', /not a wavesieve store/],
    ['join empty', /is empty/],
    ['join nowhere', /does not exist/],
  ])('%s is refused, and changes nothing', async (words, pattern) => {
    const { fails, snapshot } = await withFolders();
    const before = { store: snapshot('s'), mine: snapshot('mine') };
    await fails(`wavesieve ${words}`, pattern);
    expect({ store: snapshot('s'), mine: snapshot('mine') }).toEqual(before);
  });
});
