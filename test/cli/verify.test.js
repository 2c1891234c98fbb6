import { expect, test } from 'vitest';
import { inProcess, inProcessAfter } from '../support/in-process.js';

test.each(['csv', 'tsv --label --no-header', 'ndjson --label-shape', 'msgpack --label --label-shape', 'npy'])(
  'it reads --format %s',
  async (format) => {
    expect(await inProcess().out(`wavesieve solve -D 10 --format ${format} | wavesieve verify -D 10 --complete`)).toBe(
      'rows: 7694\ntwo-class: 7340\none-class-angle: 346\nscale: 8\nok\n',
    );
  },
);

test('it names the line and the reason of each failure', async () => {
  const rows = [
    '# a comment',
    '49,0,-9,0,20,15,20,-15',
    '1,2,3,4,5,6,7,8',
    '1,0,3,0,2,0,2,0',
    '1,2,3,4,3,4,1,2',
    '0,0,2,0,1,0,1,0',
    '60,0,-60,0,0,60,0,-60',
  ];
  const { status, stdout } = await inProcess().run('wavesieve verify -D 50', rows.join('\n'));
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^line 3 fails momentum.*\nline 4 fails frequency.*\nline 5 is trivial.*\nline 6 has \(0, 0\).*\nline 7 .* outside the domain\nrows: 6\n/,
  );
});

test('it is exact for integers of any size', async () => {
  const big = 10n ** 40n + 7n;
  const scaled = (row) => row.map((x) => BigInt(x) * big);
  const nearly = scaled([49, 0, -9, 0, 20, 15, 20, -15]).map((x, i) => x + (i % 4 === 0 ? 1n : 0n));
  const rows = [
    scaled([49, 0, -9, 0, 20, 15, 20, -15]),
    scaled([1, 2, -1, 3, -1, 2, 1, 3]),
    scaled([1, 0, -4, 0, -1, 0, -2, 0]),
    nearly,
    scaled([3, 4, -12, 16, -3, 4, -6, 16]),
  ];
  const { stdout } = await inProcess().run('wavesieve verify --json', rows.slice(0, 4).join('\n'));
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    kinds: { 'two-class': 1, scale: 1 },
    failures: { frequency: 2 },
  });
});

test('--complete finds duplicates and gaps in any order, through the external sort', async () => {
  const { out, run } = inProcess();
  await out('wavesieve solve -D 30 --no-header > all.csv');
  const reorder = "awk -F, -v OFS=, 'NR % 2 { print $7,$8,$5,$6,$1,$2,$3,$4; next } { print }'";
  expect(await out(`sort all.csv | ${reorder} | wavesieve verify -D 30 --complete --memory 96M`)).toMatch(/\nok\n$/);
  const { status, stdout } = await run(
    `(sed '5d; $d' all.csv; head -1 all.csv | ${reorder}) | wavesieve verify -D 30 --complete --memory 96M --json`,
  );
  const { findings, failures, rows } = JSON.parse(stdout);
  expect([status, failures]).toEqual([1, { duplicate: 1, missing: 2 }]);
  expect(findings).toContainEqual({ reason: 'duplicate', line: rows, message: 'is a duplicate of line 1' });
  const named = findings.filter(({ reason }) => reason === 'missing').map(({ message }) => `${message}\n`);
  expect(await out("(sed '5d; $d' all.csv; cat) | wavesieve verify -D 30 --complete", named.join(''))).toMatch(
    /\nok\n$/,
  );
});

test('a short list of a large domain is counted, not enumerated', async () => {
  const { stdout } = await inProcess().run(
    'echo 1,0,-1,0,0,1,0,-1 | wavesieve verify -D 500 --complete --max-missing 2',
  );
  expect([stdout.match(/^missing: /gm).length, stdout]).toEqual([
    2,
    expect.stringContaining('failed (missing): 1076466763'),
  ]);
});

const withRows = inProcessAfter('wavesieve solve -D 5 -o a.npy; wavesieve solve -D 5 -o a.msgpack');
test.each([
  ['head -c -40 a.npy | wavesieve verify', /truncated/],
  ['head -c -40 a.msgpack | wavesieve verify', /truncated/],
  ["printf '\\7' | dd of=a.msgpack bs=1 seek=999 conv=notrunc status=none; wavesieve verify a.msgpack", /corrupt/],
  ['echo 1,0,-1,0,0,1,0 | wavesieve verify', /line 1: expected the 8 numbers/],
  ['wavesieve verify a.npy --complete', /needs a domain/],
  ['wavesieve verify nowhere.csv', /no such file/],
])('%s is a fault, not a verdict', async (script, pattern) => {
  await (await withRows()).fails(script, pattern);
});
