import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fail } from '../errors.js';

/** The files that a name with * or ? stands for. Only the shells of Unix work that out themselves. */
export function expand(pattern: string): string[] {
  const [folder, name] = [dirname(pattern), basename(pattern)];
  if (!/[*?]/.test(name) || existsSync(pattern) || !existsSync(folder)) return [pattern];
  const escaped = name.replace(/[^\w*?]/g, '\\$&');
  const matcher = new RegExp(`^${escaped.replaceAll('?', '.').replaceAll('*', '.*')}$`);
  const names = readdirSync(folder).filter((found) => matcher.test(found) && !found.startsWith('.'));
  return names.length > 0
    ? names.map((found) => join(folder, found))
    : fail(`no file matches ${pattern}`, 'check the name');
}
