// One list in every layout that researchers' tools write, and the same after damage.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Input } from '../../src/disk/input.js';
import { WavesieveError } from '../../src/errors.js';
import { readTable } from '../../src/formats/tables/table-reader.js';
import { inProcess } from '../support/in-process.js';
import { collect } from '../support/problems.js';

const MODES = ['m', 'n'];
const QUARTETS = ['m1', 'n1', 'm2', 'n2', 'm3', 'n3', 'm4', 'n4'];
const SEED = { seed: Number(process.env.SEED ?? 20261220) };

async function read(content, columns, pieceBytes = 7) {
  const bytes = Buffer.from(content);
  const pieces = (async function* () {
    for (let at = 0; at < bytes.length; at += pieceBytes) yield bytes.subarray(at, at + pieceBytes);
  })();
  const warnings = [];
  const batches = await collect(
    readTable(new Input(pieces, 'file'), columns, { onWarning: (text) => warnings.push(text) }),
  );
  return { rows: batches.flat().map(({ values }) => values), warnings };
}

function npy(rows, inner, isFortran) {
  const shape = [rows.length, ...inner];
  const head = `{'descr': '<i8', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')}), }\n`;
  const columns = [...rows[0].keys()].sort((a, b) => (inner.length > 1 ? (a % 2) - (b % 2) : 0));
  const cells = isFortran ? columns.flatMap((column) => rows.map((row) => row[column])) : rows.flat();
  const prefix = Buffer.from([0x93, ...Buffer.from('NUMPY'), 1, 0, head.length, 0]);
  return Buffer.concat([prefix, Buffer.from(head), Buffer.from(BigInt64Array.from(cells, BigInt).buffer)]);
}

const pairs = (row) => (row.length === 2 ? row : row.flatMap((m, at) => (at % 2 ? [] : [[m, row[at + 1]]])));
const lines = (rows, spell) => `${rows.map(spell).join('\n')}\n`;
const objects = (rows, names) =>
  rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]]).reverse()));
const wide = (cells) => cells.map((cell) => String(cell).padStart(9)).join('');
const json = JSON.stringify;

const LAYOUTS = {
  csv: (rows, names) => lines([names, ...rows], String),
  'reversed columns, CRLF': (rows, names) => lines([names, ...rows], (row) => `${row.toReversed().join(';')}\r`),
  'numpy.savetxt': (rows, names) =>
    `# ${names.join(' ')}\n${lines(rows, (row) => row.map((x) => x.toExponential(18)).join(' '))}`,
  'Fortran, count first': (rows) =>
    `  ${rows.length}\n${lines(rows, (row) => row.map((x) => x.toExponential(9).replace('e', 'D')).join('  '))}`,
  'labels in front': (rows) => lines(rows, (row) => `pump ${row.join(' ')}`),
  'pandas with its index': (rows, names) => `,${[...names.keys()]}\n${lines(rows, (row, i) => `${i},${row}`)}`,
  'pandas, printed': (rows, names) => `  ${wide(names)}\n${lines(rows, (row, i) => String(i).padEnd(2) + wide(row))}`,
  'pandas, split': (rows, names) =>
    json({ columns: names.toReversed(), index: [...rows.keys()], data: rows.map((row) => row.toReversed()) }),
  'JSON on one line': (rows) => json(rows),
  'JSON pairs, indented': (rows) => json(rows.map(pairs), null, 2),
  'JSON objects, wrapped': (rows, names) => json({ title: 'a [run', rows: objects(rows, names) }, null, '\t'),
  NDJSON: (rows, names) => lines(objects(rows, names), (row) => json({ ...row, notes: { tags: [[1, 2]] } })),
  'JSON modes by name': (rows) =>
    json(
      rows.map((row) =>
        row.length === 2 ? { k: row } : Object.fromEntries(pairs(row).map((k, i) => [`k${i + 1}`, k])),
      ),
    ),
  'Python dictionaries': (rows, names) => json(objects(rows, names)).replaceAll('"', "'"),
  'Python tuples': (rows) =>
    `rows = [${rows.map((row) => `(${row.map((x) => `np.int64(${x})`).join(', ')})`).join(',\n  ')}]  # all\n`,
  'numpy repr': (rows) =>
    `Out[3]: array([${rows.map((row) => `[${row.join(',\n   ')}]`).join(',\n')}], shape=(9, 2), dtype=int32)`,
  'numpy print': (rows) => `[${rows.map((row) => `[${row.join('. ')}.]`).join('\n ')}]`,
  MATLAB: (rows) => `% the list\nk = [${rows.map((row) => row.join(' ')).join('; ')}];`,
  'MATLAB by lines': (rows) => `k = [\n${lines(rows, (row) => row.join(' '))}];`,
  Mathematica: (rows) => json(rows.map(pairs)).replaceAll('[', '{').replaceAll(']', '}'),
  npy: (rows, names) => npy(rows, [names.length], false),
  'npy by column': (rows, names) => npy(rows, [names.length], true),
  'npy of pairs': (rows, names) => npy(rows, [names.length / 2, 2], false),
  'npy of pairs by column': (rows, names) => npy(rows, [names.length / 2, 2], true),
};

const lists = fc.constantFrom(MODES, QUARTETS).chain((names) => {
  const row = fc.array(fc.integer({ min: -99999, max: 99999 }), { minLength: names.length, maxLength: names.length });
  return fc.tuple(fc.array(row, { minLength: 1, maxLength: 12 }), fc.constant(names));
});

test.each(Object.entries(LAYOUTS))('%s gives the rows, plain or in gzip', (_, write) =>
  fc.assert(
    fc.asyncProperty(lists, fc.integer({ min: 1, max: 99 }), fc.boolean(), async ([rows, names], pieceBytes, packs) => {
      const content = write(rows, names);
      expect(await read(packs ? gzipSync(content) : content, names, pieceBytes)).toEqual({ rows, warnings: [] });
    }),
    { ...SEED, numRuns: 25 },
  ),
);

describe('damage', () => {
  const layouts = fc.constantFrom(...Object.values(LAYOUTS));
  const outcome = (content, names) =>
    read(content, names, 64).catch((error) => {
      expect(error).toBeInstanceOf(WavesieveError);
      expect(error.message).toMatch(/^file[ ,].*; /s);
    });

  test('of any bytes gives rows or a refusal, never a crash', () => {
    const edits = fc.array(
      fc.tuple(
        fc.nat(),
        fc.nat(3),
        fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.string({ unit: fc.constantFrom(...'[](){}",:;=\n#-e.') })),
      ),
      { maxLength: 4 },
    );
    return fc.assert(
      fc.asyncProperty(lists, layouts, edits, async ([rows, names], write, changes) => {
        const damage = (bytes, [place, gone, added]) => {
          const at = place % (bytes.length + 1);
          return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + gone)]);
        };
        const result = await outcome(changes.reduce(damage, Buffer.from(write(rows, names))), names);
        for (const row of result?.rows ?? [])
          expect(row.map((x) => typeof x === 'bigint' || Number.isInteger(x))).toEqual(names.map(() => true));
      }),
      { ...SEED, numRuns: 3000 },
    );
  });

  test('to one number never loses its row in silence', () =>
    fc.assert(
      fc.asyncProperty(
        lists,
        layouts,
        fc.nat(),
        fc.constantFrom('nan', 'NA', '1.5', 'null', '1x', '...'),
        async ([rows, names], write, place, junk) => {
          const marked = rows.map((row, i) =>
            i === place % rows.length ? row.with(place % names.length, 123456) : row,
          );
          const content = write(marked, names);
          fc.pre(typeof content === 'string' && content.includes('123456'));
          const result = await outcome(content.replace('123456', junk), names);
          expect(result?.warnings.length ?? 1).toBeGreaterThan(0);
        },
      ),
      { ...SEED, numRuns: 1500 },
    ));
});

test('one line of JSON may be of any length, and its integers of any size', async () => {
  const rows = Array.from({ length: 30_000 }, (_, i) => [i, 1]);
  expect((await read(json(objects(rows, MODES)), MODES, 9999)).rows).toEqual(rows);
  expect((await read('[[9007199254740993, -1e20]]', MODES)).rows).toEqual([[9007199254740993n, -(10n ** 20n)]]);
});

test.each([
  ['b,a\n1,2\n', /line 1: this header was not understood/],
  ['# n m in this run\n1 2\n', /line 1: this header was not understood/],
  ['Run 7 of 2024\n1 2\n', /line 1: .* title/],
  ['pump 3 4\n1 2\n', /line 1: .* label/],
  ['0,1\n1,2\n', /line 1: .* pandas/],
  ['1.0000000000000002 2\n', /line 1: .* rounded/],
  ['{"size": [9, 9], "modes": [[1, 2]]}', /"size" are not read/],
])('%j is read with a warning', async (content, pattern) => {
  const { rows, warnings } = await read(content, MODES);
  expect([rows.at(-1), warnings]).toEqual([[1, 2], [expect.stringMatching(pattern)]]);
});

test.each([
  ['nan,nan\n1,0\n', /line 1: "nan"/],
  ['3\n1 2\n3 4\n', /announces 3 rows, but 2/],
  ['[[1, 2],\n [3, 4', /line 2: .* never closed/],
  ['(1, 2)\n(3, 4', /line 2: .* not a number/],
  ['[[1, 2],\n ...,\n [3, 4]]', /line 2: .* leaves rows out/],
  ['[[1, 2], 5, [3, 4]]', /"5" is in no row/],
  ['[[1, 3, 5], [2, 4, 6]]', /ambiguous/],
  ['{"x": [1, 3], "y": [2, 4]}', /one number for each/],
  ['{"a": [[1, 2]], "b": [[3, 4]]}', /under "a" or under "b"/],
  ['[range(1, 5)]', /worked out/],
  [
    npy(
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      [3],
      false,
    ),
    /transpose/,
  ],
  [gzipSync('1,2\n'.repeat(99)).subarray(0, -6), /truncated/],
  ['MATLAB 5.0 MAT-file', /MATLAB file; convert/],
  [Buffer.from('fd377a585a00', 'hex'), /xz -dc/],
  [Buffer.from('894844460d0a1a0a', 'hex'), /HDF5/],
])('%j is refused', (content, pattern) => expect(read(content, MODES)).rejects.toThrow(pattern));

test('verify checks the first row of a printout, and says what it can of a strange file', async () => {
  const { run, out, fails } = inProcess();
  const printout = await run(
    'wavesieve verify',
    'array([[49, 0, -9, 0, 20, 15, 20, -14],\n  [1, 2, -1, 3, -1, 2, 1, 3]])',
  );
  expect(printout).toMatchObject({ status: 1, stdout: expect.stringMatching(/^line 1 fails momentum.*\nrows: 2\n/) });
  expect(await out('wavesieve verify', '(49,0) + (−9,0) = (20,15) + (20,−15)')).toMatch(/^rows: 1\n.*ok\n$/s);
  expect(await out('wavesieve verify', '0,1,2,3,4,5,6,7\n1,2,-1,3,-1,2,1,3')).toMatch(/^rows: 1\n.*ok\n$/s);
  expect((await run('wavesieve verify --dispersion 2', '1,1,3,1,3,2,1,2')).stderr).toContain('k1 − k2 + k3 − k4 = 0');
  expect((await run('wavesieve solve -D 3 --dispersion 1 --format msgpack | wavesieve verify')).stderr).toMatch(
    /another problem/,
  );
  for (const name of ['a.npy', 'a.msgpack']) await fails(`touch ${name}; wavesieve verify ${name}`, /truncated/);
});
