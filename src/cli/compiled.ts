// Loads the files of dist/ together with what V8 compiled of them during the build, which halves the time to start.
// Another version of Node, or other settings of V8, reject that code and compile the source as usual.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const CODE_SUFFIX = '.code';
/** Few commands start a program, and this takes as long to load as a small count does to run. */
const LAZY_MODULE = 'node:child_process';

const loaded = new Map<string, { script: Script; module: { exports: unknown } }>();

function codeOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path + CODE_SUFFIX);
  } catch {
    return undefined;
  }
}

/** Like `require`, for a file beside this one or a module of Node. */
export function load(name: string): unknown {
  if (name === LAZY_MODULE) return new Proxy({}, { get: (_, member) => Reflect.get(require(name) as object, member) });
  if (!name.startsWith('./')) return require(name);
  const path = join(__dirname, name);
  const known = loaded.get(path);
  if (known) return known.module.exports;
  // The build has escaped all but ASCII.
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(path, 'latin1')}\n})`;
  const [script, module] = [new Script(source, { filename: path, cachedData: codeOf(path) }), { exports: {} }];
  loaded.set(path, { script, module });
  script.runInThisContext()(module.exports, load, module, path, __dirname);
  return module.exports;
}

/** For the build, once it has run some commands: keeps all that has been compiled so far. */
export function saveCode(): void {
  for (const [path, { script }] of loaded) writeFileSync(path + CODE_SUFFIX, script.createCachedData());
}
