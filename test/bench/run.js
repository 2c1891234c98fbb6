// npm run bench [-- TABLE…] [--runs N] [--only PATTERN]. It needs g++, GNU time, git and bash. docs/reference/benchmark.md has the method.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { TABLES } from './cases.js';
import { measure, median, most } from './measure.js';
import { writeDiamond, writeTables } from './tables.js';

const RELEASE = '8fc1491';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { long: { type: 'boolean' }, runs: { type: 'string', default: '3' }, only: { type: 'string', default: '' } },
});
const names =
  positionals.length > 0
    ? positionals
    : flags.long
      ? ['large', 'long', 'cube', 'cluster']
      : ['pipeline', 'searches', 'studies', 'processes', 'space', 'laboratory', 'questions', 'formulas', 'basins'];
const unknown = names.find((name) => !TABLES[name]);
if (unknown) throw new Error(`there is no table ${unknown}; use ${Object.keys(TABLES).join(', ')}`);

const folder = mkdtempSync(join(tmpdir(), 'wavesieve-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
mkdirSync(join(folder, 'temp'));
for (const name of ['five-pass', 'sorted-pairs', 'tuned-pairs', 'space-triads'])
  execFileSync('g++', ['-O3', '-march=native', '-o', join(folder, name), `test/bench/${name}.cpp`]);

if (names.includes('questions')) writeTables(folder);
if (names.includes('formulas')) writeDiamond(folder);

/** Builds the last release from the history. A shallow clone lacks it, and then the cases beside it are left out. */
function buildRelease() {
  const archive = spawnSync('git', ['archive', RELEASE], { maxBuffer: 2 ** 28 });
  if (archive.status !== 0) return false;
  const cwd = join(folder, 'release');
  mkdirSync(cwd);
  execFileSync('tar', ['-x'], { cwd, input: archive.stdout });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  execFileSync(process.execPath, ['.tools/build.js'], { cwd });
  return true;
}
const hasRelease = buildRelease();

/** Every job runs once in each round, so that a slow spell of the machine hits both sides of a ratio. */
async function runsOf(cases) {
  const jobs = new Map(cases.flatMap((each) => each.slice(0, 2).filter(Boolean)).map((job) => [job.label, job]));
  const runs = new Map([...jobs.keys()].map((label) => [label, []]));
  for (let round = 0; round < Number(flags.runs); round++) {
    for (const [label, job] of jobs) {
      const result = job.command ? await measure(job, folder) : job;
      if (job.answer && result.output !== job.answer)
        throw new Error(`${label} gave ${result.output}, not ${job.answer}`);
      runs.get(label).push(result);
    }
  }
  return runs;
}

function cellsOf(job, runs) {
  if (!job) return ['', ''];
  const time = `${median(runs.map((run) => run.seconds)).toFixed(2)} s`;
  return job.command ? [`\`${job.label}\``, `${time}, ${Math.ceil(most(runs, 'mebibytes'))} MiB`] : [job.label, time];
}

const missed = [];
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${flags.runs} rounds`);
for (const name of names) {
  const cases = TABLES[name]().filter(
    ([job, other]) => new RegExp(flags.only).test(job.label) && (hasRelease || !other?.isOfRelease),
  );
  const runs = await runsOf(cases);
  console.log(`\n${name}\n\n| job | measured | beside | measured | result |\n|---|---|---|---|---|`);
  for (const [job, other, ...targets] of cases) {
    const [own, theirs] = [runs.get(job.label), runs.get(other?.label)];
    const results = targets.map((target) => target(own, theirs));
    for (const [, isMet, target] of results) if (!isMet) missed.push(`${job.label}: ${target}`);
    const verdict = results
      .map(([text]) => text)
      .filter(Boolean)
      .join('; ');
    console.log(`| ${[...cellsOf(job, own), ...cellsOf(other, theirs), verdict].join(' | ')} |`);
  }
}
if (missed.length > 0) {
  console.log(`\nmissed targets\n\n${missed.join('\n')}`);
  process.exitCode = 1;
}
