// An output must not be one of the inputs. Each is a path or a descriptor.

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fail } from '../errors.js';
import { isSameFile } from './output-path.js';
import { isOfStore, MANIFEST } from './store.js';

export function spareInput(input: string | number, output: string | number): void {
  if (!isSameFile(input, output)) return;
  fail(
    `the output would overwrite ${typeof input === 'number' ? 'the file on standard input' : input}, which is also an input`,
    'write to another file',
  );
}

export function spareStore(folder: string | undefined, output: string | number): void {
  if (folder === undefined || !existsSync(join(folder, MANIFEST))) return;
  for (const name of readdirSync(folder).filter(isOfStore)) spareInput(join(folder, name), output);
}
