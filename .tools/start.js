// `npm start`: builds if need be, and then becomes the command line, so that signals and pipes reach it directly.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const build = fileURLToPath(new URL('build.js', import.meta.url));
const { status } = spawnSync(process.execPath, [build], { stdio: ['ignore', 2, 2] });
if (status !== 0) process.exit(2);
process.argv[1] = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
createRequire(import.meta.url)(process.argv[1]);
