// node test/release/record.js vN DIST > fixtures/vN/released.json, where DIST is the build of the released commit.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { digestOf, digestOfCall, RELEASES } from './calls.js';

const { commands, calls } = RELEASES[process.argv[2]];
const dist = resolve(process.argv[3]);
const env = { ...process.env, DIST: dist, FIXTURES: resolve('fixtures') };
const digests = {};
for (const command of commands) {
  const cwd = mkdtempSync(join(tmpdir(), 'wavesieve-record-'));
  const script = `wavesieve() { node "$DIST/cli.js" "$@"; }; ${command}`;
  digests[command] = digestOf(execFileSync('bash', ['-o', 'pipefail', '-c', script], { cwd, env, maxBuffer: 2 ** 29 }));
  rmSync(cwd, { recursive: true });
}
const library = await import(join(dist, 'index.js'));
for (const call of calls) digests[JSON.stringify(call)] = await digestOfCall(library, call);
console.log(JSON.stringify(digests, null, 2));
