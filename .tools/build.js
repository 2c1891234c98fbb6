// Installs the tools when they are missing and rebuilds dist/ when it is stale. With --types it also writes the
// declarations. It prints to standard error only, because `npm start` leaves standard output to the data.
import { execFileSync, execSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

function install() {
  const wanted = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
  if (wanted.every((name) => existsSync(join('node_modules', name, 'package.json')))) return;
  // `npm install -g` and `npm pack --dry-run` hand their settings down to this script; the flags undo them.
  const flags = ['--include=dev', '--ignore-scripts', '--global=false', '--location=project', '--dry-run=false'];
  // On Windows npm is a batch file, which only a shell can start.
  execSync(['npm ci --prefix . --no-audit --no-fund', ...flags].join(' '), { stdio: ['ignore', 2, 2] });
}

/**
 * To build a git URL, `npm install -g` runs another install in a temporary clone. That one inherits -g and leaves a
 * link to the clone where the package should go (npm/cli#6984), so this puts a folder back. It also clears that place,
 * which is one reason why dist/ holds the libraries too and needs no node_modules.
 */
function undoGlobalLink() {
  const { _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix } = process.env;
  const place = join(prefix ?? '', 'lib/node_modules', manifest.name);
  if (!isGitInstall || !existsSync(place) || realpathSync(place) !== process.cwd()) return;
  unlinkSync(place);
  mkdirSync(place);
}

function isStale() {
  // The build writes this file last.
  const built = statSync('dist/description.json', { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = ['src', 'stages', '.tools'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  );
  // Python writes its caches beside its source, which is no part of the bundle.
  const bundled = sources.filter((path) => !path.startsWith(join('src', 'python')));
  return [...bundled, 'package.json'].some((path) => statSync(path).mtimeMs > built);
}

/**
 * The licences of the libraries that went into the bundle.
 * @param {string[]} modules
 */
function licencesOf(modules) {
  const folders = modules.flatMap(
    (id) => /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll('\\', '/'))?.[0] ?? [],
  );
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
      const file = readdirSync(folder).find((found) => /^licen[cs]e/i.test(found));
      return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}\n`;
    })
    .join('\n');
}

const LOOPS = [
  'src/searches/pairs/wasm/crowded.ts',
  'src/searches/lines/wasm/triads.ts',
  'src/formats/rows/wasm/images.ts',
];

/** AssemblyScript checks the types of its own source. */
async function compileLoops() {
  const { main } = await import('assemblyscript/asc');
  const flags = '-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory'.split(' ');
  for (const source of LOOPS) {
    const { error, stderr } = await main([source, '-o', `dist/${basename(source, '.ts')}.wasm`, ...flags]);
    if (error) throw new Error(`${error.message}\n${stderr}`);
  }
}

/** Shadows Intl in one file, so that a formatter of numbers is made only when it is first used. */
const LAZY_INTL = `'use strict';
const Intl = { __proto__: globalThis.Intl, NumberFormat: function (...given) {
  let made;
  return { format: (value) => (made ??= new globalThis.Intl.NumberFormat(...given)).format(value) };
} };`;

/** linkedom brings a large parser of style sheets, which a plot only writes. */
const WITHOUT_STYLE_SHEETS = {
  name: 'without-style-sheets',
  resolveId: (/** @type {string} */ id) => (id === 'cssomnom/parse' ? '\0style-sheets' : null),
  load: (/** @type {string} */ id) =>
    id === '\0style-sheets' ? 'export function parse() { throw new Error("style sheets are not parsed"); }' : null,
};

/**
 * Saves memory, which a budget of 96M needs on a newer Node. V8 keeps all source text, at two bytes a character unless it
 * is ASCII. An escape also means its character in a raw string that becomes a pattern, and we have no other raw strings.
 * The libraries of the plots make formatters as they load, which our plots never use and which page in Node's locale data.
 * @param {{ name?: string, fileName: string }} file
 */
async function slim({ name, fileName }) {
  const { minifySync } = await import('rolldown/utils');
  const path = join('dist', fileName);
  const text = readFileSync(path, 'utf8');
  const code = name === 'charts' ? minifySync(path, LAZY_INTL + text, { compress: false }).code : text;
  const escaped = (/** @type {string} */ unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, code.replace(/[\x80-\uffff]/g, escaped));
}

/** Small commands, whose code is compiled beforehand. Each more makes all commands load a little more. */
const FIRST_COMMANDS = ['count -D 5', 'solve -D 3 --dispersion k^2+k --detuning 0.1'];

/** In a process of its own, as V8 takes the code only with the settings that it starts with. */
function compileProgram() {
  const steps = `const { load, saveCode } = require('./dist/compiled.js');
    const { runCommand } = load('./program.js');
    const stdout = fs.openSync(os.devNull, 'w');
    (async () => {
      for (const command of process.argv.slice(1)) await runCommand(command.split(' '), { stdin: 0, stdout, stderr: 2 });
      saveCode();
    })();`;
  execFileSync(process.execPath, ['--input-type=commonjs', '-e', steps, ...FIRST_COMMANDS], {
    stdio: ['ignore', 2, 2],
  });
}

async function bundle() {
  const { build } = await import('rolldown');
  rmSync('dist', { recursive: true, force: true });
  await compileLoops();
  // A few CommonJS files start 40 ms sooner and 8 MiB smaller than modules do, in every thread.
  // The bundler must keep `const`, which V8 compiles into the hot loops.
  const { output } = await build({
    // The tests run commands in their own process through `program` and `python`.
    input: {
      cli: 'src/cli/start.ts',
      compiled: 'src/cli/compiled.ts',
      main: 'src/cli/main.ts',
      program: 'src/cli/program.ts',
      python: 'src/cli/python/serve.ts',
      index: 'src/index.ts',
      worker: 'src/worker.ts',
    },
    platform: 'node',
    plugins: [WITHOUT_STYLE_SHEETS],
    optimization: { inlineConst: { mode: 'all' } },
    output: { dir: 'dist', format: 'cjs', strict: true, comments: false },
  });
  for (const file of output) await slim(file);
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  writeFileSync('dist/LICENSES.txt', licencesOf(output.flatMap((file) => ('moduleIds' in file ? file.moduleIds : []))));
  chmodSync('dist/cli.js', 0o755);
  compileProgram();
  const { description } = createRequire(import.meta.url)('../dist/python.js');
  writeFileSync('dist/description.json', JSON.stringify(description()));
}

undoGlobalLink();
install();
if (isStale()) await bundle();
if (process.argv.includes('--types')) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });
  // A project need not list Node's types among its own.
  const entry = manifest.types;
  writeFileSync(entry, `/// <reference types="node" />\n${readFileSync(entry, 'utf8')}`);
}
