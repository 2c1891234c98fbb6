// The jobs of the benchmark. A case is a job, the job that it stands beside, and its targets.
import { readFileSync } from 'node:fs';
import { disk, faster, memory, noDisk, processorAtMost, takesAtMost } from './targets.js';

const countsIn = (file) =>
  new Map(
    readFileSync(file, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','))
      .map(([problem, ...counts]) => [problem, counts]),
  );
const [EXACT, NEAR] = ['fixtures/counts.csv', 'fixtures/near.csv'].map(countsIn);
const COLUMNS = { 'two-class': [0], angle: [0, 1], scale: [2], all: [0, 1, 2] };
const sumOf = (counts, columns) => String(columns.reduce((sum, i) => sum + BigInt(counts[i]), 0n));

const ours = (words, tail = '>/dev/null') => ({ label: words, command: `node dist/cli.js ${words}`, tail });
const answered = (words, answer) => ({ ...ours(words.trim(), ''), answer });
const count = (problem, kind = 'all', extra = '') =>
  answered(
    `count ${problem}${kind === 'all' ? '' : ` --kind ${kind}`} ${extra}`,
    sumOf(EXACT.get(problem), COLUMNS[kind]),
  );
const countNear = (problem, extra = '') => answered(`count ${problem} ${extra}`, sumOf(NEAR.get(problem), [0, 1]));
const baseline = (words, answer) => ({
  label: words,
  command: `"$BASELINES"/${words}`,
  answer,
  tail: answer ? '' : '>/dev/null',
});
/** The same job by the last release. */
const released = (job) => ({
  ...job,
  label: `${job.label}, by the last release`,
  command: job.command.replace('dist/', '"$BASELINES"/release/dist/'),
  isOfRelease: true,
});
const fivePass = (size) => baseline(`five-pass count ${size}`, EXACT.get(`-D ${size}`)[0]);

const SMALL = '--memory 128M';
/** Two runs of one program differ by about this much. */
const LEVEL = 0.95;
const SOLVE = 'solve -D 300 --kind two-class';
const NEAR_100 = '-D 100 --detuning 1e-5';
const RING = '--from-inner-radius 6 --from-radius 9';
const GRID = '--grid 256 --zero-mode';
const NEAR_256 = '-D 256 --detuning 1e-6';

function pipeline() {
  const slowReader = '| (for i in $(seq 100); do head -c 20M >/dev/null; sleep 0.02; done)';
  const slowly = 'solve -D 1000 --memory 96M';
  const statistics = ['stats growth', 'stats multiplicity', 'stats histogram', 'stats deficiency', 'clusters'];
  return [
    [count('-D 1000', 'two-class'), fivePass(1000), faster(8)],
    [count('-D 1000', 'two-class', '--method direct'), fivePass(1000), faster(12)],
    [count('-D 2000', 'two-class', SMALL), fivePass(2000), faster(20), memory(128)],
    [count('-D 2000', 'two-class', SMALL), released(count('-D 2000', 'two-class', SMALL)), faster(LEVEL)],
    [count('-D 2000', 'two-class', '--method direct'), fivePass(2000), faster(50)],
    [ours(SOLVE), baseline('five-pass solve 300'), faster(4)],
    [{ ...ours(SOLVE, '| cat >/dev/null'), label: `${SOLVE}, into cat` }],
    [{ ...ours(slowly, slowReader), label: `${slowly}, 2 GB into a slow reader` }, undefined, memory(96)],
    [count('-D 3000', 'scale'), count('-D 3000', 'angle'), takesAtMost(1)],
    ...statistics.map((words) => [ours(`${words} -D 1000`), count('-D 1000'), takesAtMost(5)]),
    // This cascade has four generations, and so sweeps the quartets four times.
    [ours('cascade -D 1000 --from-radius 700'), count('-D 1000'), takesAtMost(20)],
    [
      { ...ours('solve -D 1e5', '| head -3 >/dev/null'), label: 'solve -D 1e5, into head -3' },
      count('-D 1000'),
      takesAtMost(3),
    ],
    [countNear('-D 1000 --dispersion schrodinger'), count('-D 1000'), takesAtMost(5)],
    [ours('paper')],
    [answered('partners 1000000,1000000 -D 1e6 --kind angle --count', '3999999')],
  ];
}

function searches() {
  const labelled = 'solve -D 100 --label-coupling --threads 1';
  const millionASecond = { label: 'a million rows a second', seconds: Number(count('-D 100').answer) / 1e6 };
  const inMemory = [memory(128), noDisk];
  return [
    [countNear(NEAR_100), baseline('sorted-pairs 100 1e-5', countNear(NEAR_100).answer), faster(25)],
    [ours('count -D 100 --detuning 1e-1'), countNear(NEAR_100), takesAtMost(3)],
    [ours(`count ${NEAR_100} --dispersion 'sqrt(k*tanh(0.1*k))'`), countNear(NEAR_100), takesAtMost(1.5)],
    [
      countNear('-D 200 --waves 3 --dispersion capillary --detuning 1e-2', SMALL),
      countNear(NEAR_100),
      takesAtMost(1),
      ...inMemory,
    ],
    [countNear('-D 1000 --dispersion rossby-sphere', SMALL), count('-D 1000'), takesAtMost(5), ...inMemory],
    [ours(`count -D 1000 --waves 3 --dispersion acoustic ${SMALL}`), count('-D 1000'), takesAtMost(10), ...inMemory],
    [ours(`count -D 30 --dispersion 'kx^2 + sqrt(2)*ky^2'`)],
    [ours(labelled), millionASecond, faster(1)],
  ];
}

function studies() {
  const wide = `-D 100 --detuning 1e-2 ${SMALL}`;
  const narrow = `count -D 160 --detuning 1e-6 --threads 1 ${SMALL}`;
  const whole = answered(`count ${wide}`, '11863411708');
  const schrodinger = `--dispersion schrodinger ${SMALL}`;
  const corners = (words, box) => [
    ours(`${words} ${box} ${schrodinger}`),
    ours(`count ${box} ${schrodinger}`),
    takesAtMost(4),
    memory(128),
  ];
  const kept = `stats multiplicity -D 140 --detuning 1e-3 ${SMALL}`;
  return [
    [ours(narrow), baseline('tuned-pairs 160 1e-6'), takesAtMost(1), memory(128)],
    [ours(`cascade ${wide} ${RING}`), whole, takesAtMost(8), memory(128)],
    [ours(`stats multiplicity ${wide}`), whole, takesAtMost(4), memory(128)],
    [ours(`clusters ${wide}`), whole, takesAtMost(4), memory(128)],
    [ours(`count ${GRID} ${schrodinger}`), ours(`count -D 128 ${schrodinger}`), takesAtMost(3), memory(128)],
    ...['stats multiplicity', 'stats histogram', 'plot multiplicity'].map((words) =>
      corners(words, '-D 170 --zero-mode'),
    ),
    corners('stats multiplicity', '-D 1000'),
    corners('stats multiplicity', '--grid 1024'),
    [
      { ...ours(`${kept} --store "$TMPDIR/s"`, '>/dev/null && rm -r "$TMPDIR/s"'), label: `${kept} --store DIR` },
      ours(kept),
      takesAtMost(1.05),
      memory(128),
    ],
  ];
}

const chain = (size, extra = '') => `count --grid ${size} --dispersion chain --waves 6 ${SMALL} ${extra}`.trim();

function processes() {
  const exact = answered(chain(1024), '174250');
  const sphere = `-D 1000 --dispersion rossby-sphere ${SMALL}`;
  return [
    [answered(chain(512), '43434')],
    [exact, released(exact), faster(LEVEL), memory(128)],
    [ours(chain(1024, '--detuning 1e-3')), exact, takesAtMost(3), memory(128)],
    [ours(`count -D 30 --waves 5 ${SMALL}`), undefined, memory(128), noDisk],
    [ours(`invariants ${sphere}`), ours(`clusters ${sphere}`), takesAtMost(3), memory(128)],
    [ours(`invariants -D 20 ${SMALL}`), count('-D 1000'), takesAtMost(10), memory(128)],
    [ours('invariants -D 30 --detuning 1e-5 --memory 96M'), undefined, memory(96)],
    [ours(`invariants -D 45 --detuning 1e-5 ${SMALL}`), undefined, memory(128)],
    [ours('plot multiplicity -D 1000 --memory 96M'), undefined, memory(96)],
  ];
}

const INERTIAL = `--waves 3 --dispersion 'abs(kz)/k' --where 'p != 0'`;
const ALONE = `--threads 1 ${SMALL}`;

function space() {
  const inertial = (command, limit, answer) => {
    const words = `${command} -D 42x42x42 ${INERTIAL} --detuning ${limit} ${ALONE}`;
    return answer ? answered(words, answer) : ours(words);
  };
  const [narrow, wide] = [inertial('count', '1e-3', '102949196'), inertial('count', '0.085', '8576882968')];
  const internal = (limit) =>
    ours(`count -D 128 --waves 3 --dispersion 'abs(kx)/k' --where 'm != 0' --detuning ${limit} ${SMALL}`);
  const bogoliubov = (size) => ours(`count -D ${size} --dispersion 'sqrt(2*k^2+k^4)' --detuning 1e-4 ${SMALL}`);
  const diatomic = `--grid 4096x1 --umklapp --zero-mode --branches -1,1 --dispersion 'sqrt(3/2+b*sqrt(9/4-2*sin(pi*m/4096)^2))'`;
  const ring = (words) => ours(`count ${words} --detuning 1e-6 ${SMALL}`);
  return [
    [narrow, baseline('space-triads 42 1e-3'), takesAtMost(1.5), memory(128)],
    [wide, narrow, takesAtMost(1.5), memory(128)],
    [inertial('stats multiplicity', '0.085'), wide, takesAtMost(5), memory(128)],
    [internal('0.1'), internal('1e-4'), takesAtMost(1.5), memory(128)],
    [bogoliubov('16x16x16'), bogoliubov('94'), takesAtMost(2), memory(128)],
    [ring(diatomic), ring('--dispersion chain --grid 8192'), takesAtMost(1.5), memory(128)],
  ];
}

function laboratory() {
  const tank = '-D 40 --box 5x3 --dispersion water --let g=9.81 --let h=0.4';
  const vessel = (words, side) =>
    ours(`${words} --box 16x${side} --dispersion water --let g=981 --let sigma=72.8 --let h=1`);
  const beside = (words, side) => [vessel(words, side), vessel(words, 10), takesAtMost(1.5)];
  const ranked = (words, problem) => [
    ours(`${words} --top 10000 ${problem}`),
    ours(`closest --top 10000 ${problem}`),
    takesAtMost(3),
  ];
  const forced = `cascade --from-where '1 <= omega/(2*pi) <= 2' --escape`;
  return [
    beside('closest --radius 12 --waves 3', '10.444444444444445'),
    beside('count --radius 40 --detuning 1e-4', '10.444444444444445'),
    // This side is a last digit from 28/3, so many rows miss by about that, and doubles cannot decide them.
    beside('count --radius 40 --detuning 1e-4', '9.333333333333334'),
    ranked('closest --distinct --relative', '-D 20'),
    ranked('closest --distinct --relative', tank),
    ranked('closest --distinct --relative', '-D 6x6x6'),
    ranked(`${forced} --label-coupling`, tank),
    ranked(`${forced} --distinct --relative --label-coupling`, tank),
    [ours('modes -D 1000 --memory 96M'), undefined, memory(96)],
  ];
}

const HELICAL = `--waves 3 --branches -1,1 --dispersion 'b*kz/k'`;
const MAGNONS = `--grid 240x240 --umklapp --zero-mode --waves 3 --let 'G=(cos(2*pi*m/240)+cos(2*pi*n/240))/2' --dispersion '2*sqrt((1-G)*(1-G/4))'`;

/** The next thing that is asked of a problem, beside the first. */
function questions() {
  const beside = (words, other, problem, times) => [
    ours(`${words} ${problem}`),
    ours(`${other} ${problem}`),
    takesAtMost(times),
    memory(256),
  ];
  const table = (name) => `--modes "$BASELINES"/${name}.csv --dispersion table --waves 3`;
  const crystal = `${table('crystal')} --grid 35x35x35 --umklapp`;
  const escapes = (problem) => beside(`cascade --from-where 'p != 0' --escape --top 2`, 'closest', problem, 3);
  const [helical, inertial] = [
    `-D 16x16x16 ${HELICAL} --detuning 0.01 --threads 1`,
    `-D 32x32x32 ${INERTIAL} --detuning 1e-2`,
  ];
  const drifting = `-D 40x40x40 --waves 3 --dispersion 'abs(kz)/k+0.01*kx' --where 'p != 0' --top 200`;
  const sextets = '--grid 256 --dispersion chain --waves 6 --detuning 1e-2';
  const phonons = `--grid 200x200 --umklapp --waves 3 --dispersion 'sin(pi*m/200)^2+sin(pi*n/200)^2' --detuning 1e-2`;
  const quartets = ours('solve -D 30 --detuning 3e-3 --threads 1');
  const alike = (words, other, answer, times) => [answered(words, answer), answered(other, answer), takesAtMost(times)];
  return [
    beside('solve', 'count', helical, 3),
    beside('solve --format msgpack', 'count', helical, 3),
    [quartets, released(quartets), faster(3)],
    beside('clusters', 'count', inertial, 4),
    beside('cascade --from-radius 4', 'count', inertial, 8),
    beside('clusters', 'count', sextets, 4),
    beside('cascade --from-radius 5', 'count', sextets, 8),
    [ours(`count ${phonons}`), released(ours(`count ${phonons}`)), faster(3)],
    beside('cascade --from-radius 5', 'count', phonons, 8),
    beside('stats growth', 'count', '-D 100 --detuning 1e-2', 8),
    escapes(`-D 12x12x12 ${HELICAL}`),
    escapes(`-D 21x21x21 ${HELICAL}`),
    escapes(table('helical')),
    beside('closest --distinct', 'closest', drifting, 1.5),
    [ours(`partners 3,4,5,2 ${crystal} --detuning 1e-3`), ours(`modes ${crystal}`), takesAtMost(1.5)],
    beside('partners 36,36 --label-detuning', 'partners 36,36', `${MAGNONS} --detuning 100`, 1.5),
    alike(
      'count -D 20x20000 --dispersion schrodinger',
      'count -D 20000x20 --dispersion schrodinger',
      '659328048516',
      2,
    ),
    alike(`count -D 94 --dispersion 'sqrt(2*k^2+k^4)'`, `count -D 94 --dispersion 'sqrt(k+0.01*k^3)'`, '7018466', 3),
    alike(
      `count -D 60 --box 5x3 --dispersion 'k^2'`,
      'count -D 60 --aspect 5:3 --dispersion schrodinger',
      '67085864',
      2,
    ),
    [ours('count -D 5'), { label: 'node -e 1', command: 'node -e 1' }, takesAtMost(1.5)],
  ];
}

function formulas() {
  const diamond =
    '--modes "$BASELINES"/diamond.csv --dispersion table --waves 3 --grid 19x19x19 --umklapp --detuning 0.5';
  const sum = `stats sum ${diamond} --weight 'gauss(detuning, 0.1)/6859'`;
  const chosen = `${sum} --at "$BASELINES"/irreducible.csv`;
  const inertial = 'count -D 21x21x21 --dispersion inertial --detuning 0.01';
  const coupled = `${inertial} --where 'coupling != 0'`;
  const gravity = `stats sum -D 30 --detuning 3e-3 --weight 'coupling^2'`;
  const [one, two] = [1, 2].map((threads) => (words) => ours(`${words} --threads ${threads}`));
  const counted = released(one(`count ${diamond}`));
  return [
    [one(sum), counted, takesAtMost(2.5), memory(128)],
    [one(chosen), counted, takesAtMost(0.4)],
    [one(`count ${diamond}`), counted, faster(LEVEL)],
    [one(coupled), one(inertial), takesAtMost(3)],
    [one(gravity), { label: '200 ns for each of 4,983,082 rows', seconds: 4983082 * 200e-9 }, takesAtMost(1)],
    ...[sum, chosen, coupled, gravity, gravity.replace('30', '48')].map((words) => [
      two(words),
      one(words),
      faster(1.7),
    ]),
  ];
}

function basins() {
  const near = '-D 60 --detuning 1e-5';
  const ripples = '-D 300x200 --dispersion water --let g=981 --let sigma=72.8';
  const [basin, torus] = ['--box 165x105 --walls xy', '--box 330x210'].map((box) => `${ripples} ${box}`);
  const triads = '--waves 3 --detuning 0.1';
  const pump = (mode, problem, extra) => [
    ours(`pump ${mode} ${problem} ${extra}`),
    ours(`modes ${problem}`),
    takesAtMost(2),
  ];
  return [
    ...['count', 'stats multiplicity'].map((command) => [
      ours(`${command} ${near} --walls xy`),
      ours(`${command} ${near}`),
      takesAtMost(3),
    ]),
    [ours('count -D 300 --walls xy'), ours('solve -D 300'), takesAtMost(5)],
    [ours(`count ${basin} ${triads}`), ours(`count ${torus} ${triads}`), takesAtMost(3)],
    pump('200,100', basin, `--waves 3 --damping '0.02*k^2' --top 1`),
    pump('20,0', '-D 500', '--steepness 0.1'),
    pump('200,70', '-D 1000 --walls xy --dispersion capillary', '--waves 3'),
    pump('20,0', '-D 1000 --walls xy', '--steepness 0.1'),
  ].map((row) => [...row, memory(128)]);
}

/** The modes of a dealiased simulation of 256³. */
function cube() {
  const inertial = (threads) => ours(`count -D 85x85x85 ${INERTIAL} --detuning 1e-3 --threads ${threads}`);
  return [[inertial(2), inertial(1), faster(1.8), memory(256)]];
}

function large() {
  const wide = `-D 256 --detuning 1e-3 ${SMALL}`;
  const corners = '--grid 4096 --dispersion schrodinger --zero-mode --memory 512M';
  const grid = ours(`cascade ${GRID} --dispersion schrodinger --from-radius 3 ${SMALL}`);
  return [
    [ours(`cascade ${wide} ${RING}`), ours(`count ${wide}`), takesAtMost(12), memory(128)],
    [grid, ours(`count ${NEAR_256} ${SMALL}`), takesAtMost(3), memory(128)],
    [ours(`stats multiplicity ${corners}`), ours(`count ${corners}`), takesAtMost(4), memory(512)],
    [ours(chain(2048)), ours(chain(1024)), takesAtMost(10), memory(128)],
    [ours(chain(2048)), ours(chain(2048, '--threads 1')), faster(1.8)],
    [ours(`count --grid 4095 --dispersion chain --waves 5 ${SMALL}`), undefined, memory(128), noDisk],
  ];
}

function long() {
  const spill = (kind, extra = '') => count('-D 10000', kind, `--method spill ${SMALL} ${extra}`);
  const whole = 'count -D 50000 --kind angle';
  const shards = {
    label: `${whole} --shard I/16, all 16`,
    command: `sh -c 'for i in $(seq 0 15); do node dist/cli.js ${whole} --shard $i/16 || exit; done'`,
  };
  const near = (extra = '') => ours(`count ${NEAR_256} ${SMALL} ${extra}`.trim());
  const rossby = countNear('-D 5000 --dispersion rossby', SMALL);
  return [
    [spill('all'), count('-D 3000', 'all', SMALL), takesAtMost(25), memory(128), disk(6e9)],
    [answered(`count -D 1e5 ${SMALL}`, '8671623441745712'), spill('all'), takesAtMost(15), memory(128), noDisk],
    [count('-D 10000', 'angle', `--method direct ${SMALL}`), spill('angle'), faster(10), memory(128), noDisk],
    [rossby, spill('angle'), takesAtMost(1), memory(128), noDisk],
    [rossby, ours(`count -D 2500 --dispersion rossby ${SMALL}`), takesAtMost(5)],
    [spill('all', '--max-disk 1G'), undefined, memory(128), disk(2 ** 30)],
    [
      count('--radius 1000000 --inner-radius 999999', 'all', SMALL),
      count('-D 3000', 'all', SMALL),
      takesAtMost(2),
      memory(128),
    ],
    [count('-D 10000', 'all', '--threads 2'), count('-D 10000', 'all', '--threads 1'), faster(1.6)],
    [shards, ours(`${whole} --method direct`), processorAtMost(2)],
    [near(), near('--threads 1'), faster(1.8), memory(128), noDisk],
    [ours('closest -D 256'), near(), takesAtMost(3)],
    // Its first limit is wide, so unlike the count beside it, it gets nothing from the filter.
    [ours('stats detuning -D 256'), near(), takesAtMost(6)],
  ];
}

/** Single shards in one thread, from which docs/reference/sharding.md works out the cost of D = 10⁶. */
function cluster() {
  const shard = (words) => [ours(`count ${words} --threads 1`)];
  return [
    ...[0, 31, 63].map((i) => shard(`-D 1e5 --kind angle --shard ${i}/64`)),
    ...[5000, 9999].map((i) => shard(`-D 1e6 --kind angle --shard ${i}/10000`)),
  ];
}

/** Whole processes of $PYTHON, which must have numpy. Their memory is that of the larger of Python and the program. */
function python() {
  const script = (code, label = code) => ({
    label,
    command: `env PYTHONPATH=src/python "\${PYTHON:-python3}" -c 'import numpy as np, wavesieve as ws; ${code}'`,
  });
  const table = 'm, n = np.mgrid[-500:500, -500:500].reshape(2, -1); table = dict(m=m, n=n, omega=np.hypot(m, n)**1.5)';
  const partners = 'ws.partners((3, 1), modes=table, dispersion="table", waves=3, detuning=1)';
  return [
    [script('pass', 'import wavesieve')],
    [script('ws.count(size=1000)'), ours('count -D 1000'), takesAtMost(1.5)],
    [script('ws.solve(size=100)'), ours('solve -D 100 -o "$BASELINES/rows.npy"'), takesAtMost(2)],
    [script(`${table}; ${partners}`, 'ws.partners in a table of a million modes')],
  ];
}

export const TABLES = {
  pipeline,
  searches,
  studies,
  processes,
  space,
  laboratory,
  questions,
  formulas,
  basins,
  python,
  large,
  long,
  cube,
  cluster,
};
