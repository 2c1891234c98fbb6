// What each format version stored still opens. Each case is a script on its files, and one that must print the same.
import { describe, expect, test } from 'vitest';
import { inProcessAfter } from '../support/in-process.js';

const STAGES = ['wavesieve decompose', 'wavesieve deficiency', 'wavesieve spill s && wavesieve join s'];
const piped = (file) =>
  `cat ${file} | ${STAGES.slice(['classes', 'modes', 'halves'].indexOf(file.split('.')[0])).join(' | ')}`;
const verified = (words) => [`wavesieve verify ${words} --complete | tail -1`, 'echo ok'];
/** One shard of two is the release's, and the other is made today. */
const completed = (file, shard, problem, command = 'solve') => [
  `wavesieve ${command} ${problem} --shard ${shard}/2 -o new-${file}; wavesieve merge ${file} new-${file} | cksum`,
  `wavesieve ${command} ${problem} -o whole-${file}; cksum < whole-${file}`,
];
const TANK = '--box 5x3 --dispersion water --let g=9.81 --let h=0.4';

const BASIN = '--modes round-basin.csv --dispersion table --detuning 1e-4';
const INERTIAL = '--waves 3 --dispersion "abs(kz)/k" --where "p != 0"';
const COUPLED = '-D 6x6x6 --dispersion inertial --where "coupling != 0"';

const VERSIONS = {
  v1: [
    'wavesieve solve -D 9 --kind angle > angles',
    ...['store', 'store-unfolded'].map((store) => [`wavesieve join ${store}`, 'cat angles']),
    ['wavesieve count -D 9 --store store', 'echo 5638'],
    ['wavesieve count -D 100 --store store-unfinished', 'echo 8460540'],
    ['wavesieve join store-wide --count', 'wavesieve count --radius 50000 --inner-radius 49999.999 --kind angle'],
    ...['classes', 'modes', 'halves'].flatMap((content) =>
      ['msgpack', 'ndjson'].map((format) => [piped(`${content}.${format}`), 'cat angles']),
    ),
    verified('rows.msgpack -D 3'),
    ['wavesieve merge count-*.json --no-json', 'echo 5638'],
    ['wavesieve merge shard-*.csv', 'wavesieve solve -D 3'],
    ['cksum < rows.msgpack', 'wavesieve solve -D 3 --format msgpack | cksum'],
  ],
  v2: [
    [6, 9].map((size) => `wavesieve solve -D ${size} --aspect 'sqrt(2):1' --kind angle > angles-${size}`).join('; '),
    ...['classes.ndjson', 'modes.msgpack', 'halves.msgpack'].map((file) => [piped(file), 'cat angles-6']),
    ['wavesieve join store-direct', 'cat angles-9'],
    ['wavesieve count -D 9 --detuning 1e-3 --store store', 'echo 7366'],
    ['wavesieve merge count-*.json --no-json', 'echo 7366'],
    ['wavesieve merge shard-*.csv', 'wavesieve solve -D 3 --detuning 0.01'],
    verified('rows.msgpack -D 3 --detuning 0.01'),
    verified('triads.msgpack -D 30 --dispersion rossby'),
  ],
  v3: [
    'true',
    verified('signs.msgpack -D 2 --dispersion "sign(kx)*k^2"'),
    verified('chain.msgpack --grid 9 --dispersion chain --waves 5'),
    ['wavesieve count --grid 12 --dispersion chain --waves 6 --store store', 'echo 18'],
    ['wavesieve merge count-*.json --no-json', 'echo 464'],
    completed('sextets-0.csv', 1, '--grid 12 --dispersion chain --waves 6 --detuning 0.05'),
    completed('umklapp-1.csv', 0, '--grid 5x7 -D 2 --umklapp'),
    completed('disc-0.csv', 1, '--grid 100 --radius 3 --umklapp'),
    completed('tank-1.msgpack', 0, `-D 3 ${TANK} --detuning 0.01`),
    // These stores were stopped about half way.
    ['wavesieve count --grid 128 --dispersion chain --waves 6 --detuning 1e-4 --store store-sextets', 'echo 27492'],
    ['wavesieve count --grid 11x13 -D 5 --umklapp --waves 5 --detuning 1e-2 --store store-umklapp', 'echo 10066'],
    ['wavesieve count --grid 300 --radius 6 --umklapp --detuning 1e-3 --store store-disc', 'echo 884'],
    [`wavesieve count -D 14 ${TANK} --detuning 1e-3 --store store-tank`, 'echo 17328'],
  ],
  v4: [
    'cp "$FIXTURES/round-basin.csv" .',
    verified('rows.msgpack -D 2x1x1 --branches -1,1 --dispersion "b*k" --waves 3'),
    [`wavesieve count ${BASIN} --store store-table`, 'echo 138'],
    completed('lines-0.csv', 1, `-D 4x4x4 ${INERTIAL} --detuning 1e-2`),
    completed('pairs-1.csv', 0, '-D 2x1x1 --detuning 1e-2'),
    completed('table-0.msgpack', 1, BASIN),
    completed(
      'long-0.msgpack',
      1,
      `--radius 5 ${TANK.replace('5x3', '5x3.3333333333333335')} --detuning 0.01 --physical`,
    ),
    // This store was stopped about half way.
    [`wavesieve count -D 21x21x21 ${INERTIAL} --detuning 1e-3 --store store`, 'echo 1557016'],
    completed('multiplicity-0.csv', 1, '-D 3 --detuning 0.01', 'stats multiplicity'),
    completed('closest-1.csv', 0, '--modes round-basin.csv --dispersion table --top 5', 'closest'),
    // So was each study in this one. If a name has changed, its snapshot is not found, and a sixth appears.
    ...['stats multiplicity', 'stats growth', 'closest', 'cascade --from-radius 3'].map((study) => [
      `wavesieve ${study} -D 8 --detuning 1e-2 --store store-studies --checkpoint 0; ls store-studies | grep -c snapshot`,
      `wavesieve ${study} -D 8 --detuning 1e-2; echo 5`,
    ]),
    ['wavesieve clusters -D 8 --detuning 1e-2 --store store-studies', 'wavesieve clusters -D 8 --detuning 1e-2'],
  ],
  v5: [
    'true',
    verified(`rows.msgpack ${COUPLED}`),
    [`wavesieve count -D 6 --where "k1 > 2*k2" --store store`, 'wavesieve count -D 6 --where "k1 > 2*k2"'],
    completed('coupled-0.csv', 1, COUPLED),
    completed('sums-0.csv', 1, '-D 2 --detuning 0.1 --weight "m2^2"', 'stats sum'),
    completed('closest-1.csv', 0, '-D 6 --dispersion rossby --top 3 --label-coupling', 'closest'),
    [
      'wavesieve count -D 9 --walls xy --detuning 1e-3 --store store-walls',
      'wavesieve count -D 9 --walls xy --detuning 1e-3',
    ],
    completed('walls-0.csv', 1, '-D 6 --walls x --detuning 1e-3'),
    verified(
      'mixed.msgpack --grid 4x3x3 --umklapp-along x --walls y --unconserved p --waves 3 --dispersion capillary --detuning 0.1',
    ),
  ],
};

describe.each(Object.entries(VERSIONS))('the files of %s', (version, [setUp, ...cases]) => {
  const withFiles = inProcessAfter(`cp -r "$FIXTURES/${version}/." .; ${setUp}`);
  test.each(cases)('%s', async (script, expected) => {
    const { run } = await withFiles();
    const [found, wanted] = [await run(script), await run(expected)];
    // One tank has sides that miss a ratio by rounding, of which every command warns.
    const outcomeOf = ({ status, stdout, stderr }) => [status, stdout, stderr.replace(/.* by rounding.*\n/g, '')];
    expect([found, wanted].map(outcomeOf)).toEqual(Array(2).fill([0, wanted.stdout, '']));
  });
});
