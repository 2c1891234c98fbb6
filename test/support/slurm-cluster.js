// A private one-node Slurm cluster that listens on loopback only.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { has } from './shell.js';

const HOST = hostname().split('.')[0];

/** Why no cluster can be started here, if so. */
export async function slurmObstacle() {
  const missing = ['munged', 'slurmctld', 'slurmd', 'sbatch'].filter((program) => !has(program));
  if (missing.length > 0) return `${missing.join(', ')} not installed`;
  if (process.getuid() !== 0) return 'slurmd must run as root';
  // The daemons bind to the address of the host's name.
  const { address } = await lookup(HOST, 4).catch(() => ({ address: '' }));
  return address.startsWith('127.') ? undefined : `${HOST} does not resolve to loopback`;
}

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'wavesieve-slurm-'));
  const at = (name) => join(folder, name);
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    at('slurm.conf'),
    `ClusterName=wavesieve
SlurmctldHost=${HOST}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${userInfo().username}
AuthInfo=socket=${at('munge.socket')}
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=3
MailProg=/bin/true
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('slurmctld.pid')}
SlurmdPidFile=${at('slurmd.pid')}
NodeName=${HOST} NodeAddr=127.0.0.1 CPUs=2 RealMemory=2048
PartitionName=main Nodes=${HOST} Default=YES State=UP
`,
  );
  const env = { ...process.env, SLURM_CONF: at('slurm.conf') };
  const ask = (program, ...args) => spawnSync(program, args, { env, encoding: 'utf8' }).stdout.trim();
  const daemons = [];
  const launch = (program, ...args) => daemons.unshift(spawn(program, args, { env, stdio: 'ignore' }));
  const waitFor = async (what, isReady) => {
    for (let tries = 0; !isReady(); tries++) {
      if (tries > 900) throw new Error(`Slurm never reached: ${what}`);
      await setTimeout(100);
    }
  };
  const drained = () => waitFor('an empty queue', () => ask('squeue', '--noheader') === '');
  const stop = async () => {
    for (const daemon of daemons) {
      if (daemon.exitCode === null && daemon.kill()) await new Promise((resolve) => daemon.on('exit', resolve));
    }
    rmSync(folder, { recursive: true, force: true });
  };

  try {
    const files = ['key-file', 'pid-file', 'seed-file', 'log-file'].map(
      (name) => `--${name}=${at(`munge.${name.split('-')[0]}`)}`,
    );
    launch('munged', '--foreground', '--force', `--socket=${at('munge.socket')}`, ...files);
    await waitFor('munge', () => existsSync(at('munge.socket')));
    launch('slurmctld', '-D');
    launch('slurmd', '-D');
    await waitFor('an idle node', () => ask('sinfo', '--noheader', '--format=%T') === 'idle');
  } catch (error) {
    await stop();
    throw error;
  }
  return { env: { SLURM_CONF: env.SLURM_CONF }, ask, waitFor, drained, stop };
}
