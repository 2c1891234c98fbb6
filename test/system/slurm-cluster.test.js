// Jobs on a real Slurm cluster, which the test starts for itself on this machine.
import { statSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { AWKWARD, sandbox } from '../support/shell.js';
import { slurmObstacle, startCluster } from '../support/slurm-cluster.js';

const obstacle = await slurmObstacle();
if (obstacle && process.env.REQUIRE_SLURM) throw new Error(`Slurm is required, but ${obstacle}`);
if (obstacle) process.stderr.write(`Skipped the tests on a real Slurm cluster: ${obstacle}.\n`);

describe.skipIf(obstacle)('on a real cluster', () => {
  let cluster;
  beforeAll(async () => {
    cluster = await startCluster();
  });
  afterAll(() => cluster?.stop());

  test('arrays past the size limit and a merge give the unsharded rows', async () => {
    const { out, read } = sandbox({ ...cluster.env, FOLDER: AWKWARD });
    const submit = 'wavesieve slurm -D 30 --shards 4 -o "$FOLDER" --sbatch=--comment="a b" --throttle 2 -- --quiet';
    expect(out(submit)).toMatch(/^submitted 4 of 4 shards as job \d+, \d+, and the merge/);
    await cluster.drained();
    expect(String(read(`${AWKWARD}/result.csv`))).toBe(out('wavesieve solve -D 30'));
    expect(out(submit)).toMatch(/^finished/);
  });

  test('a killed task leaves nothing pending, and only it is run again', async () => {
    const { out, fails, read, write, list, path } = sandbox(cluster.env);
    const submit = 'wavesieve slurm -D 3000 --count --shards 3 -o job';
    // The tasks inherit the environment, and this holds the last of them up until it is killed.
    write(
      'stall.cjs',
      "if (process.env.SLURM_ARRAY_TASK_ID === '2') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1e5);",
    );
    const [, array] = /as job (\d+)/.exec(out(`NODE_OPTIONS="-r ${path('stall.cjs')}" ${submit}`));
    fails(`SQUEUE_STATES=CD ${submit}`, /still queued or running/);
    await cluster.waitFor(
      'a running task',
      () => cluster.ask('squeue', '--noheader', `--jobs=${array}_2`, '--format=%T') === 'RUNNING',
    );
    cluster.ask('scancel', '--signal=KILL', '--full', `${array}_2`);
    await cluster.drained();
    expect(list('job')).not.toContain('result.txt');
    expect(out('cat job/logs/merge-*')).toMatch(/missing \(2\)/);

    const written = statSync(path('job/shard-0.txt')).mtimeMs;
    expect(out(`SQUEUE_STATES=all ${submit}`)).toMatch(/^submitted 1 of 3 shards/);
    await cluster.drained();
    expect(String(read('job/result.txt'))).toBe('233786112808\n');
    expect(statSync(path('job/shard-0.txt')).mtimeMs).toBe(written);
  });

  test('a study in shards gives the unsharded table', async () => {
    const { out, read } = sandbox(cluster.env);
    out('wavesieve slurm --study multiplicity -D 20 --detuning 1e-3 --shards 3 -o job');
    await cluster.drained();
    expect(String(read('job/result.csv'))).toBe(out('wavesieve stats multiplicity -D 20 --detuning 1e-3'));
  });

  test('a refused submission leaves no job', () => {
    sandbox(cluster.env).fails(
      'wavesieve slurm -D 9 --shards 2 -o job -- --partition=none',
      /Slurm refused.*partition/i,
    );
    expect(cluster.ask('squeue', '--noheader')).toBe('');
  });
});
