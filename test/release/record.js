// node test/release/record.js DIST > fixtures/v1/released.json, where DIST is the build of the released commit.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { CALLS, COMMANDS, digestOfCall, scriptOf } from './calls.js';

const dist = resolve(process.argv[2]);
const env = { ...process.env, DIST: dist, FIXTURES: resolve('fixtures') };
const digests = {};
for (const command of COMMANDS) {
  const cwd = mkdtempSync(join(tmpdir(), 'wavesieve-record-'));
  const script = `wavesieve() { node "$DIST/cli.js" "$@"; }; ${scriptOf(command)}`;
  digests[command] = execFileSync('bash', ['-o', 'pipefail', '-c', script], { cwd, env, encoding: 'utf8' }).trim();
  rmSync(cwd, { recursive: true });
}
const library = await import(join(dist, 'index.js'));
for (const call of CALLS) digests[JSON.stringify(call)] = await digestOfCall(library, call);
console.log(JSON.stringify(digests, null, 2));
