// Commands and library calls whose results are a promise. fixtures/vN/released.json has what release N gave.
import { createHash } from 'node:crypto';

const each = (values, scriptOf) => values.map(scriptOf).join('; ');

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

const EXACT_COMMANDS = [
  ...PROBLEMS.map((problem) => VERBS.map((verb) => `wavesieve ${verb} ${problem}`).join(' && ')),
  ...['tsv --no-header', 'ndjson --label', 'msgpack --label --label-shape', 'npy'].map(
    (format) => `wavesieve solve -D 12 --format ${format}`,
  ),
  each(['txt', 'dat', 'tab', 'jsonl', 'mpk', 'npy'], (end) => `wavesieve solve -D 3 -o a.${end}; cat a.${end}`),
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
  `${each([0, 1, 2], (i) => `wavesieve solve -D 40 --shard ${i}/3 -o p-${i}.msgpack`)}; cat p-*; wavesieve merge p-*.msgpack`,
  each([0, 3, 6], (i) => `wavesieve count -D 900x700 --shard ${i}/7 --json`),
  'wavesieve count -D 30 --dispersion 2 --shard 1/3 --json',
  'wavesieve count -D 80 --shard 1/2 --store s && wavesieve join s',
];

const SCALE = { size: 50, kind: 'scale' };

const EXACT_CALLS = [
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

const NEAR_PROBLEMS = [
  '-D 9 --detuning 1e-3',
  '-D 8x5 --aspect "sqrt(2):1" --relative-detuning 1e-2 --dispersion capillary',
  '-D 8 --dispersion "SQRT(k * tanh(0.1*k))" --detuning 1e-4 --where "m < 8 and n < 8"',
  '-D 5 --dispersion "kx**2 + sqrt(2)*ky^2" --zero-mode',
  '-D 12 --waves 3 --dispersion capillary --detuning 0.05',
  '-D 40 --dispersion rossby --detuning 1e-6',
  '-D 21 --dispersion rossby-sphere',
];
const NEAR_VERBS = [
  'solve --label --label-detuning --format msgpack',
  'count --json --shard 1/3',
  'stats multiplicity',
  'clusters',
  'cascade --from-radius 4 --per-mode',
  'closest --top 20',
];

const NEAR_COMMANDS = [
  ...NEAR_PROBLEMS.map((problem) => NEAR_VERBS.map((verb) => `wavesieve ${verb} ${problem}`).join(' && ')),
  'wavesieve solve --modes "$FIXTURES/modes.csv" --detuning 1e-3 && wavesieve solve --radius 40 --inner-radius 39.5 --detuning 1e-5',
  'wavesieve solve -D 30 --where "m > 0 or n % 3 == 0" && wavesieve count -D 300 --where "k < 40" --shard 1/4 --json',
  'wavesieve solve -D 7 --detuning 1e-2 --label-coupling --format npy',
  'wavesieve solve -D 60 --waves 3 --dispersion acoustic && wavesieve solve -D 9 --waves 3 --dispersion 2 --format json',
  'wavesieve partners 3,4 -D 15 --detuning 1e-3 --label && wavesieve partners 2,7 -D 30 --dispersion rossby-sphere',
  each(['16,2', '3,-11'], (k) => `wavesieve partners ${k} -D 70 --dispersion rossby --detuning 1e-4 --label-detuning`),
  'wavesieve stats detuning -D 12 && wavesieve stats histogram -D 12 --detuning 1e-2 && wavesieve stats growth -D 12 --detuning 1e-3',
  'wavesieve cascade -D 24 --from-inner-radius 6 --from-radius 9 --escape && wavesieve cascade -D 20 --from-radius 5 --detuning 1e-3',
  'wavesieve clusters -D 100 --dispersion rossby --graph 1 && wavesieve clusters -D 14 --kind near --detuning 1e-5 --per-mode',
  'wavesieve solve -D 40 --dispersion rossby | sed 3d | wavesieve verify -D 40 --dispersion rossby --complete --json; echo $?',
  'wavesieve solve -D 5 --detuning 1e-2 | wavesieve verify -D 5 --detuning 5e-3 --complete; echo $?',
];

const NEAR = { size: 7, detuning: 1e-2 };
const ROSSBY = { size: 40, dispersion: 'rossby' };

const NEAR_CALLS = [
  ['count', { size: 10, dispersion: 'k^2 + 1/k', relativeDetuning: '1/300' }],
  ['solve', { ...NEAR, labelDetuning: true, labelCoupling: true }],
  ['solve', ROSSBY],
  ['solveBatches', { size: 9, waves: 3, dispersion: 'acoustic' }],
  ['partners', [16, 2], ROSSBY],
  ['closest', { size: 12, top: 12 }],
  ['cascadeEscape', { size: 20, fromRadius: 3, waves: 3, dispersion: 'capillary' }],
  ['detunings', { size: 9, limits: 4 }],
  ['verify', [[3, -11, 13, 13, 16, 2]], { dispersion: 'rossby' }],
  ['clusters', ROSSBY],
  ['clusterModes', { ...NEAR, kind: 'near', detuning: 1e-4 }],
  ['histogram', { ...NEAR, bin: 10 }],
  ['cascade', { size: 4, dispersion: 'schrodinger', zeroMode: true, fromRadius: 1 }],
];

const TANK = '--box 5x3 --dispersion water --let g=9.81 --let h=0.4';

/** Each way to split a process, with and without symmetry, Umklapp, Nyquist modes, and modes far apart. */
const PROCESS_PROBLEMS = [
  '--grid 24 --dispersion chain --waves 6 --detuning 0.02',
  '--grid 33 --dispersion chain --waves 5',
  '--grid 64 --dispersion chain --detuning 1e-3',
  '-D 3 --waves 5 --detuning 1e-2',
  '-D 3x2 --waves 3:1 --dispersion acoustic --detuning 0.1',
  '-D 2 --waves 4:2 --dispersion schrodinger --zero-mode',
  '-D 5x1 --waves 4:1 --dispersion acoustic --relative-detuning 20%',
  '-D 7x0 --waves 5:1 --dispersion acoustic',
  '--modes "$FIXTURES/modes.csv" --where "abs(m) < 5" --waves 3:1 --dispersion acoustic --detuning 0.1',
  '--grid 7 --umklapp --dispersion schrodinger --zero-mode',
  '--grid 6x4 --umklapp --waves 3 --detuning 0.5',
  '--grid 8x5 --umklapp --dispersion "k + kx*ky/7" --detuning 0.01',
  '--grid 9 --radius 3 --umklapp --waves 5 --detuning 1e-2',
  '--grid 150x200 --radius 5 --umklapp --detuning 1e-3',
  '--grid 120x9 --where "abs(m - 2) < 4" --umklapp --detuning 1e-3',
  `-D 7 ${TANK} --relative-detuning 0.1%`,
  '--grid 10 --dispersion "sign(kx)*k^2 + floor(k)"',
];
const PROCESS_VERBS = [
  'solve --label --label-detuning --format msgpack',
  'solve --shard 2/5',
  'count --json --shard 1/3',
  'stats multiplicity',
  'clusters --per-mode',
  'closest --top 12',
];
const UNEQUAL = '--grid 5x7 -D 2 --umklapp --detuning 0.01';

const PROCESS_COMMANDS = [
  ...PROCESS_PROBLEMS.map((problem) => PROCESS_VERBS.map((verb) => `wavesieve ${verb} ${problem}`).join(' && ')),
  `wavesieve solve ${UNEQUAL} && wavesieve solve ${UNEQUAL} --shard 1/3 && wavesieve count ${UNEQUAL} --shard 2/3 --json`,
  'wavesieve solve --modes "$FIXTURES/modes.csv" --where "(m + 3*n) % 7 == 0" --waves 5 --detuning 1e-2',
  'wavesieve partners 3 --grid 21 --dispersion chain --waves 5 && wavesieve partners 1,2 -D 3 --waves 3:1 --dispersion 1 --detuning 0.1',
  'wavesieve partners 2,1 --grid 100 --radius 4 --umklapp --waves 6 --detuning 1e-3',
  'wavesieve cascade --grid 32 --dispersion chain --waves 6 --from-radius 3 --escape && wavesieve cascade --grid 40 --radius 9 --umklapp --from-radius 3 --escape',
  'wavesieve invariants --grid 63 --dispersion chain --waves 5 --basis && wavesieve invariants -D 8 --detuning 1e-4 --basis',
  'wavesieve invariants -D 100 --dispersion rossby && wavesieve invariants -D 12 --waves 3 --dispersion acoustic --basis',
  'wavesieve closest -D 9 --top 40 --distinct && wavesieve closest --grid 12 --top 40 --distinct --relative',
  'wavesieve closest --grid 8 --umklapp --top 40 --distinct && wavesieve closest -D 20 --dispersion rossby --top 30 --relative',
  `wavesieve cascade -D 12 ${TANK} --from-where "1 <= omega/(2*pi) <= 1.5" --escape --relative --label-coupling`,
  'wavesieve stats detuning --grid 40 --dispersion chain --waves 6 && wavesieve count --grid 40x27 --dispersion schrodinger --json',
  'echo 7 8 8 1 4 | wavesieve verify --dispersion chain --grid 9 --waves 5 --complete --json; echo $?',
];

const CHAIN = { grid: 12, dispersion: 'chain', waves: 6 };

const PROCESS_CALLS = [
  ['solve', { ...CHAIN, detuning: 0.05, labelDetuning: true }],
  ['solveBatches', { grid: [5, 4], umklapp: true, waves: '3:1', dispersion: 'acoustic', detuning: 0.1 }],
  ['partners', [13, 0], CHAIN],
  ['closest', { size: 6, box: [5, 3], dispersion: 'water', let: { g: 9.81 }, relative: true, distinct: true }],
  ['cascadeModes', { ...CHAIN, detuning: 0.2, from: [1, -1, 2, -2, 3].map((m) => [m, 0]) }],
  ['invariants', CHAIN],
  ['invariantBasis', { size: 21, dispersion: 'rossby-sphere' }],
];

const INERTIAL = '--waves 3 --dispersion "abs(kz)/k" --where "p != 0"';
const BASIN = '--modes "$FIXTURES/round-basin.csv" --dispersion table';
const FAR_APART = '--modes "$FIXTURES/modes.csv" --where "(m + 3*n) % 11 == 0" --grid 200x150 --umklapp';

/** Each search beyond the plane, and sides that have no whole norm. */
const SPACE_PROBLEMS = [
  `-D 4x4x3 ${INERTIAL} --detuning 1e-2`,
  '-D 2x2x1 --aspect 3:2:1 --detuning 1e-2',
  '-D 4 --waves 3 --branches -1,0,1 --dispersion "b*sqrt(1+k^2)" --detuning 0.05',
  '-D 1x1x1 --waves 5 --dispersion "k; k^2/2" --relative-detuning 2%',
  '--grid 4x3x4 --umklapp --waves 3 --dispersion acoustic --detuning 0.1',
  `${BASIN} --waves 3 --detuning 1e-2`,
  `${BASIN} --detuning 1e-4`,
  `${FAR_APART} --waves 3:1 --dispersion acoustic --detuning 0.1`,
  `--radius 6 ${TANK.replace('5x3', '5x3.1415926535897931')} --detuning 0.01`,
];
const SPACE_VERBS = [
  'solve --label --label-detuning --physical --format msgpack',
  'solve --shard 2/5 --format ndjson',
  'count --json --shard 1/3',
  'stats multiplicity --shard 1/2',
  'clusters --per-mode',
  'closest --top 12 --distinct',
  'modes',
];
const merged = (words, end) =>
  `${each([0, 1], (i) => `wavesieve ${words} --shard ${i}/2 -o p-${i}.${end}`)}; cat p-*; wavesieve merge p-?.${end} --json`;

const SPACE_COMMANDS = [
  ...SPACE_PROBLEMS.map((problem) => SPACE_VERBS.map((verb) => `wavesieve ${verb} ${problem}`).join(' && ')),
  `wavesieve cascade -D 6x6x6 ${INERTIAL} --from-radius 3 --escape --top 9 && wavesieve cascade -D 5x5x5 ${INERTIAL} --from-radius 3 --detuning 0.05 --physical`,
  `wavesieve cascade ${BASIN} --waves 3 --from-where "b < 3" --escape --top 5 --relative && wavesieve cascade -D 3x3x3 --from-radius 1.5 --escape --top 4`,
  `wavesieve partners 1,0,1 ${BASIN} --waves 3 --detuning 0.1 --label-detuning && wavesieve partners 1,2,1 -D 3x3x3 --detuning 1e-2`,
  `wavesieve invariants -D 6x6x6 ${INERTIAL} --basis --physical && wavesieve stats growth -D 4x4x4 ${INERTIAL} --detuning 1e-2`,
  'wavesieve stats multiplicity --grid 24x16 --dispersion schrodinger --zero-mode --named -o a.npy && cat a.npy && wavesieve solve -D 3 --named --format npy',
  merged('stats detuning -D 7', 'csv'),
  merged('closest -D 6 --top 20 --relative', 'tsv'),
  `wavesieve solve -D 3x3x3 ${INERTIAL} --detuning 0.02 --physical | sed 4d | wavesieve verify -D 3x3x3 ${INERTIAL} --detuning 0.02 --complete --json; echo $?`,
];

const ROTATING = { size: [4, 4, 4], waves: 3, dispersion: 'abs(kz)/k', where: 'p != 0' };
const TABLE = {
  modes: [1, 2, 3, 4].flatMap((m) => [1, 2].map((b) => ({ m, b, omega: 0.7 * m + 0.01 * b * b }))),
  dispersion: 'table',
  waves: 3,
  detuning: 0.03,
};

const SPACE_CALLS = [
  ['solve', { ...ROTATING, detuning: 1e-2, physical: true }],
  ['solve', { ...TABLE, labelDetuning: true }],
  ['solveBatches', { size: 3, waves: 3, branches: '-1..1', dispersion: 'b*k' }],
  ['partners', { m: 1, b: 1 }, TABLE],
  ['modes', { radius: 4, box: [5, 3], dispersion: 'water', let: { g: 9.81 } }],
  ['multiplicity', { ...TABLE, physical: true }],
  ['cascadeEscape', { ...ROTATING, fromRadius: 2, top: 4, distinct: true }],
  ['cascade', { ...ROTATING, fromRadius: 2.5, detuning: 0.1, physical: true }],
  ['verify', [[1, 0, 1, 1, 0, 1, 2, 0, 2]], TABLE],
];

/** By the format version that each release brought. */
export const RELEASES = {
  v1: { commands: EXACT_COMMANDS, calls: EXACT_CALLS },
  v2: { commands: NEAR_COMMANDS, calls: NEAR_CALLS },
  v3: { commands: PROCESS_COMMANDS, calls: PROCESS_CALLS },
  v4: { commands: SPACE_COMMANDS, calls: SPACE_CALLS },
};

/** These lines of a Graphviz graph only say how to draw it. They end in a newline, or in JSON in its escape. */
const STYLING = / {2}outputorder=.*?; \}(\n|\\n)/gs;

export const digestOf = (bytes) =>
  createHash('sha1').update(Buffer.from(bytes).toString('latin1').replace(STYLING, ''), 'latin1').digest('hex');

export async function digestOfCall(library, [name, ...args]) {
  let result = await library[name](...args);
  if (result[Symbol.asyncIterator]) {
    const items = [];
    for await (const item of result) items.push(...(ArrayBuffer.isView(item) ? item : [item]));
    result = items;
  }
  return digestOf(JSON.stringify(result, (_, value) => (typeof value === 'bigint' ? `${value}n` : value)));
}
