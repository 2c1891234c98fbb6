// npm run bench [-- --long] [--runs N] [--only PATTERN]. It needs g++, GNU time and bash. docs/benchmark.md has the method.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measure, summarise } from './measure.js';

const { values: flags } = parseArgs({
  options: { long: { type: 'boolean' }, runs: { type: 'string', default: '5' }, only: { type: 'string', default: '' } },
});
const folder = mkdtempSync(join(tmpdir(), 'wavesieve-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
mkdirSync(join(folder, 'temp'));
execFileSync('g++', ['-O3', '-march=native', '-o', join(folder, 'five-pass'), 'test/bench/five-pass.cpp']);

const COUNTS = new Map(
  readFileSync('fixtures/counts.csv', 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','))
    .map(([problem, ...counts]) => [problem, counts.map(BigInt)]),
);
const KINDS = { 'two-class': [0], angle: [0, 1], scale: [2], all: [0, 1, 2] };
const answerOf = (problem, kind) => String(KINDS[kind].reduce((sum, i) => sum + COUNTS.get(problem)[i], 0n));

const ours = (words, tail = '>/dev/null') => ({ label: words, command: `node dist/cli.js ${words}`, tail });
const count = (problem, kind, extra = '') => ({
  ...ours(`count ${problem}${kind === 'all' ? '' : ` --kind ${kind}`}${extra && ` ${extra}`}`, ''),
  answer: answerOf(problem, kind),
});
const baseline = (verb, size) => ({
  label: `five-pass ${verb} ${size}`,
  command: `"${folder}/five-pass" ${verb} ${size}`,
  ...(verb === 'count' ? { answer: answerOf(`-D ${size}`, 'two-class') } : { tail: '>/dev/null' }),
});

const faster = (times) => (job, other) => [
  `${(other.seconds / job.seconds).toFixed(2)}× as fast (target ${times})`,
  other.seconds >= times * job.seconds,
];
const takesAtMost =
  (times, share = 1) =>
  (job, other) => [
    `${(job.seconds / share / other.seconds).toFixed(2)}× the time${share > 1 ? ' a generation' : ''} (limit ${times})`,
    job.seconds / share <= times * other.seconds,
  ];
const memory = (limit) => (job) => [`memory limit ${limit} MiB`, job.mebibytes <= limit];
const disk = (limit) => (job) => [
  `${(job.diskBytes / 1e9).toFixed(2)} GB on disk (limit ${(limit / 1e9).toFixed(2)})`,
  job.diskBytes <= limit,
];

const SOLVE = 'solve -D 300 --kind two-class';
const WIDE = 'count -D 25000 --threads 1 --memory 1G';
const RING = '--radius 1000000 --inner-radius 999999';

function quickCases() {
  const blocks = Math.round(Number(execFileSync('bash', ['-c', `node dist/cli.js ${SOLVE} | wc -c`])) / 65536);
  const dd = {
    label: 'dd bs=64k, as many bytes, into cat',
    command: `dd if=/dev/zero bs=64k count=${blocks} status=none`,
    tail: '| cat >/dev/null',
  };
  const slowReader = '| (for i in $(seq 100); do head -c 20M >/dev/null; sleep 0.02; done)';
  const statistics = ['stats growth', 'stats multiplicity', 'stats histogram', 'stats deficiency', 'clusters'];
  return [
    [count('-D 1000', 'two-class'), baseline('count', 1000), faster(8)],
    [count('-D 2000', 'two-class', '--memory 128M'), baseline('count', 2000), faster(20), memory(128)],
    [ours(SOLVE), baseline('solve', 300), faster(4)],
    [{ ...ours(SOLVE, '| cat >/dev/null'), label: `${SOLVE}, into cat` }, dd, faster(0.5)],
    [
      {
        ...ours('solve -D 1000 --memory 96M', slowReader),
        label: 'solve -D 1000 --memory 96M, 2 GB into a slow reader',
      },
      undefined,
      memory(96),
    ],
    [count('-D 3000', 'scale'), count('-D 3000', 'angle'), takesAtMost(1)],
    ...statistics.map((words) => [ours(`${words} -D 1000`), count('-D 1000', 'all'), takesAtMost(5)]),
    // This cascade has four generations, and so sweeps the quartets four times.
    [ours('cascade -D 1000 --from-radius 700'), count('-D 1000', 'all'), takesAtMost(5, 4)],
    [ours('paper')],
    [ours('count -D 64 --dispersion schrodinger')],
    [{ ...ours('partners 1000000,1000000 -D 1e6 --kind angle --count', ''), answer: '3999999' }],
  ];
}

function longCases() {
  return [
    [
      count('-D 10000', 'all', '--memory 128M'),
      count('-D 3000', 'all', '--memory 128M'),
      takesAtMost(25),
      memory(128),
      disk(6e9),
    ],
    [count('-D 10000', 'all', '--memory 128M --max-disk 1G'), undefined, memory(128), disk(2 ** 30)],
    [count(RING, 'all', '--memory 128M'), count('-D 3000', 'all'), takesAtMost(2), memory(128)],
    [count('-D 3000', 'all', '--threads 2'), count('-D 3000', 'all', '--threads 1'), faster(1.6)],
    [count('-D 10000', 'all', '--threads 2'), count('-D 10000', 'all', '--threads 1'), faster(1.6)],
    // These give the rates from which docs/sharding.md works out the cost of larger domains.
    [ours(`${WIDE} --shard 16/32`), ours(`${WIDE} --shard 5000/10000`)],
  ];
}

const cell = ({ seconds, mebibytes }) => `${seconds.toFixed(2)} s, ${Math.ceil(mebibytes)} MiB`;
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}; median time and largest memory of ${flags.runs} runs\n`,
);
console.log('| job | measured | beside | measured | result |\n|---|---|---|---|---|');
for (const [job, other, ...targets] of flags.long ? longCases() : quickCases()) {
  if (!new RegExp(flags.only).test(job.label)) continue;
  const runs = [[], []];
  // The two take turns, so that a slow spell of the machine hits both.
  for (let run = 0; run < Number(flags.runs); run++) {
    for (const [i, each] of [job, other].filter(Boolean).entries()) {
      const result = await measure(each, folder);
      if (each.answer && result.output !== each.answer)
        throw new Error(`${each.label} gave ${result.output}, not ${each.answer}`);
      runs[i].push(result);
    }
  }
  const [own, theirs] = [summarise(runs[0]), other && summarise(runs[1])];
  const results = targets.map((target) => target(own, theirs));
  if (results.some(([, isMet]) => !isMet)) process.exitCode = 1;
  const verdict = results.map(([text, isMet]) => `${text}: ${isMet ? 'met' : '**missed**'}`).join('; ');
  console.log(
    `| \`${job.label}\` | ${cell(own)} | ${other ? `\`${other.label}\`` : ''} | ${other ? cell(theirs) : ''} | ${verdict} |`,
  );
}
