// Commands and library calls whose results are a promise. fixtures/v1/released.json has what the release gave.
import { createHash } from 'node:crypto';

const PROBLEMS = [
  '-D 24',
  '-D 30x7 --aspect 3:2',
  '--radius 21 --inner-radius 12.5',
  '-D 14 --dispersion acoustic',
  '-D 6 --dispersion schrodinger',
  '-D 3x16 --dispersion=-1 --kind one-class',
  '-D 12 --dispersion 2/3 --kind two-class,scale',
  '--modes "$FIXTURES/modes.csv"',
];
const VERBS = [
  'solve --label --label-shape',
  'count --json',
  'stats multiplicity',
  'stats deficiency',
  'clusters --per-mode',
  'cascade --from-radius 14 --per-mode',
];
const HALVES = 'wavesieve classes -D 9 | wavesieve decompose | wavesieve deficiency';

export const COMMANDS = [
  ...PROBLEMS.map((problem) => VERBS.map((verb) => `wavesieve ${verb} ${problem}`).join(' && ')),
  ...['tsv --no-header', 'ndjson --label', 'msgpack --label --label-shape', 'npy'].map(
    (format) => `wavesieve solve -D 12 --format ${format}`,
  ),
  'for end in txt dat tab jsonl mpk npy; do wavesieve solve -D 3 -o a.$end; cat a.$end; done',
  'wavesieve count -D 300 -o total.json && cat total.json',
  'wavesieve solve -D 700 --kind scale --label-shape',
  'wavesieve count -D 2000 --shape trident,other',
  'wavesieve solve --radius 2000 --inner-radius 1999.9',
  'wavesieve stats growth -D 100 --step 10 && wavesieve stats growth --radius 40 --json',
  'wavesieve stats histogram -D 60 --bin 25 && wavesieve paper -D 60',
  'wavesieve clusters -D 60 --kind scale && wavesieve clusters -D 60 --kind scale --graph 2',
  'wavesieve cascade -D 100 --from-radius 10 --json',
  'wavesieve partners -20,15 -D 50 --label --label-shape && wavesieve partners 3,4 -D 12 --dispersion 2 --count --json',
  'wavesieve partners -9,-2 --modes "$FIXTURES/modes.csv" --format msgpack',
  'wavesieve solve -D 8 | sed 9d | wavesieve verify -D 8 --complete --json; echo $?',
  "printf '1,2,3,4,5,6,7,8\\n1,0,3,0,2,0,2,0\\n49,0,-9,0,20,15,20,-15\\n' | wavesieve verify -D 20; echo $?",
  `${HALVES} && ${HALVES} --format ndjson`,
  `${HALVES} | wavesieve spill s && wavesieve join s --label && wavesieve join s --count --json`,
  'wavesieve classes -D 50 | wavesieve decompose | wavesieve scale --label-shape',
  'for i in 0 1 2; do wavesieve solve -D 40 --shard $i/3 -o p-$i.msgpack; done; cat p-*; wavesieve merge p-*.msgpack',
  'for i in 0 3 6; do wavesieve count -D 900x700 --shard $i/7 --json; done',
  'wavesieve count -D 30 --dispersion 2 --shard 1/3 --json',
  'wavesieve count -D 80 --shard 1/2 --store s && wavesieve join s',
];

const SCALE = { size: 50, kind: 'scale' };

export const CALLS = [
  ['count', { size: [30, 12], aspect: [2, 1] }],
  ['solve', { radius: 10, dispersion: 'acoustic' }],
  ['solveBatches', { size: 7 }],
  ['partners', [-20, 15], { size: 50 }],
  ['verify', [[49, 0, -9, 0, 20, 15, 20, -15], { k1: [1, 0], k2: [3, 0], k3: [2, 0], k4: [2, 0] }]],
  ['growth', { size: 40, step: 10 }],
  ['multiplicity', { size: 6 }],
  ['histogram', { size: 30, bin: 10 }],
  ['deficiencyPoints', { size: 6 }],
  ['clusters', SCALE],
  ['clusterModes', SCALE],
  ['clusterGraph', 1, SCALE],
  ['cascade', { size: 40, fromRadius: 9 }],
  ['cascadeModes', { size: 6, dispersion: 2, fromRadius: 2 }],
  ['paper', { size: 30 }],
];

export const digestOf = (bytes) => createHash('sha1').update(bytes).digest('hex');

/** A shell script that prints the digest of a command's output, and fails if the command does. */
export const scriptOf = (command) => `{ ${command}; } | sha1sum | cut -c 1-40`;

export async function digestOfCall(library, [name, ...args]) {
  let result = await library[name](...args);
  if (result[Symbol.asyncIterator]) {
    const items = [];
    for await (const item of result) items.push(...(ArrayBuffer.isView(item) ? item : [item]));
    result = items;
  }
  return digestOf(JSON.stringify(result, (_, value) => (typeof value === 'bigint' ? `${value}n` : value)));
}
