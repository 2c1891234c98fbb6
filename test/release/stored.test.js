// What each format version stored still opens. Each case is a script on its files, and one that must print the same.
import { describe, expect, test } from 'vitest';
import { sandboxesAfter } from '../support/shell.js';

const STAGES = ['wavesieve decompose', 'wavesieve deficiency', 'wavesieve spill s && wavesieve join s'];
const piped = (file) =>
  `cat ${file} | ${STAGES.slice(['classes', 'modes', 'halves'].indexOf(file.split('.')[0])).join(' | ')}`;
const verified = (words) => [`wavesieve verify ${words} --complete | tail -1`, 'echo ok'];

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
    `for d in 6 9; do wavesieve solve -D $d --aspect 'sqrt(2):1' --kind angle > angles-$d; done`,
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
  ],
};

describe.each(Object.entries(VERSIONS))('the files of %s', (version, [setUp, ...cases]) => {
  const withFiles = sandboxesAfter(`cp -r "$FIXTURES/${version}/." .; ${setUp}`);
  test.each(cases)('%s', (script, expected) => {
    const { out } = withFiles();
    expect(out(script)).toBe(out(expected));
  });
});
