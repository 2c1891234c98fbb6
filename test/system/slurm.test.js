import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { AWKWARD, sandbox, until } from '../support/shell.js';

describe('the scripts', () => {
  test('keep awkward paths as text, and run without Slurm', () => {
    const { out, write, read } = sandbox({ FOLDER: AWKWARD, SLURM_CONF: '/dev/null' });
    write('modes.txt', out('wavesieve stats multiplicity -D 6 | head -150'));
    const printed = out(
      'wavesieve slurm --modes modes.txt --dispersion -1 --shards 2 --threads 2 --memory 1G --label -o "$FOLDER" --print -- --time=5',
    );
    expect(printed).toMatch(/--cpus-per-task=2 --mem=1040M --time=5 --array=0-1 /);
    out('for i in 0 1; do SLURM_ARRAY_TASK_ID=$i "./$FOLDER/shard.sh"; done; "./$FOLDER/merge.sh"');
    expect(String(read(`${AWKWARD}/result.csv`))).toBe(
      out('wavesieve solve --modes modes.txt --dispersion -1 --label'),
    );
  });

  test.each([
    ['multiplicity', 'stats multiplicity', '-D 6 --detuning 0.01 --physical --named --format npy', 'npy'],
    ['detuning', 'stats detuning', '-D 6 --limits 3 --ratio 2 --json', 'json'],
    ['closest', 'closest', '-D 6 --top 7 --distinct --relative --no-header', 'csv'],
  ])('do the study %s with its options, and know when it is finished', (name, command, words, extension) => {
    const { out } = sandbox();
    const prepare = `wavesieve slurm --study ${name} ${words} --shards 2 -o job`;
    out(`${prepare} --print; for i in 0 1; do SLURM_ARRAY_TASK_ID=$i job/shard.sh; done; job/merge.sh`);
    out(`wavesieve ${command} ${words} -o whole.${extension}; cmp whole.${extension} job/result.${extension}`);
    expect(out(prepare)).toMatch(/^finished/);
  });

  test('let a requeued shard of a study go on from its store, which they then remove', async () => {
    const { out, env, path, list, read, write } = sandbox();
    const problem = '-D 36 --detuning 1e-3';
    out(`wavesieve slurm --study multiplicity ${problem} --shards 2 --threads 1 -o job --print`);
    write('job/shard.sh', String(read('job/shard.sh')).replace('--store', '--checkpoint 0 --store'));
    const task = spawn(path('job/shard.sh'), { env: { ...env, SLURM_ARRAY_TASK_ID: 1 }, detached: true });
    await until(
      () => existsSync(path('job/store-1')) && list('job/store-1').some((name) => name.endsWith('.snapshot')),
    );
    process.kill(-task.pid, 'SIGKILL');
    await new Promise((resolve) => task.on('close', resolve));
    expect(list('job')).not.toContain('shard-1.csv');
    out('for i in 0 1; do SLURM_ARRAY_TASK_ID=$i job/shard.sh; done; job/merge.sh');
    expect(list('job').join()).not.toContain('store');
    expect(String(read('job/result.csv'))).toBe(await inProcess().out(`wavesieve stats multiplicity ${problem}`));
  });

  test('refuse options that the study lacks, and the folder of another study', async () => {
    const { out, fails } = inProcess();
    const slurm = (words) => `wavesieve slurm -D 6 --shards 2 -o job --print ${words}`;
    await fails(slurm('--top 5'), /`solve`, which takes no --top/);
    await fails(slurm('--study multiplicity --label'), /takes no --label/);
    await fails(slurm('--study detuning --format msgpack'), /cannot be msgpack/);
    await fails(slurm('--study closest --dispersion capillary --label-coupling'), /gravity waves/);
    await out(slurm('--study closest'));
    await fails(slurm('--study closest --top 11'), /another problem/);
  });

  test('leave the names of the shards to merge, as a hundred thousand would not fit a command line', () => {
    const { out, read } = sandbox();
    out('wavesieve slurm -D 20 --count --shards 9 -o job --print');
    expect(String(read('job/merge.sh'))).toMatch(/ merge '[^' ]*shard-\*\.txt' /);
  });

  test('split an array that is too large, and refuse a foreign folder', () => {
    const { out, fails } = sandbox({ SLURM_CONF: '/dev/null' });
    expect(out('wavesieve slurm -D 20 --count --shards 1500 -o job --print').match(/--array=.*/g)).toEqual([
      '--array=0-1000 shard.sh 0',
      '--array=0-498 shard.sh 1001',
    ]);
    fails('wavesieve slurm -D 21 --count --shards 1500 -o job --print', /another problem/);
    fails('wavesieve slurm -D 20 --shards 2 -o . --print', /holds other files/);
    fails('wavesieve slurm -D 20 --shards 2 -o other --print -- --array=1', /would break the job/);
  });
});

describe('the submission', () => {
  /** Stand-ins that log their arguments. */
  function withStandIns(sbatch) {
    const box = sandbox();
    const standIns = {
      sbatch,
      squeue: '[ -n "$SQUEUE_STATES" ] || echo 7',
      scancel: '',
      scontrol: 'exit 1',
      sinfo: 'exit 1',
    };
    for (const [name, body] of Object.entries(standIns)) {
      box.write(`../bin/${name}`, `#!/bin/sh\necho ${name} "$@" >> ${box.path('log')}\n${body}\n`);
    }
    box.out('chmod +x ../bin/s*');
    return box;
  }
  const SUBMIT = 'wavesieve slurm -D 9 --shards 1500 -o job';

  test('finds its ids among banners, and asks the cluster that took them', () => {
    const { out, fails, read } = withStandIns('echo "Welcome to node 12"; echo "7;far"; echo "3 days to maintenance"');
    expect(out(`${SUBMIT} --throttle 5 -- -M far --quiet`)).toMatch(/as job 7, 7, and the merge as job 7;/);
    fails(`SQUEUE_STATES=CD ${SUBMIT}`, /still queued/);
    const log = String(read('log'));
    expect(log).toMatch(/--array=0-1000%5 .*\n.*--dependency=afterany:7 --array=0-498%5 /);
    expect(log).toMatch(/^squeue --clusters=far /m);
    expect(log).not.toContain('--quiet');
  });

  test('at a limit on submitted jobs cancels the rest and says what helps', () => {
    const { fails, read } = withStandIns(
      'case "$*" in *1001) echo QOSMaxSubmitJobPerUserLimit >&2; exit 1;; *) echo "7;far";; esac',
    );
    fails(`${SUBMIT} -- -Mfar`, /fewer --shards/);
    expect(String(read('log'))).toMatch(/^scancel --clusters=far 7$/m);
  });
});
