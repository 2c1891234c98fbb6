// The option --branches, and the laws of a --dispersion that has one for each.

import { MAX_BRANCH_VALUE, MAX_BRANCHES } from '../../config.js';
import { fail, type Warn } from '../../errors.js';
import { formatCount, parseInteger, tidy } from '../quantities.js';

/** Whole numbers and ranges, as in `[-1, 0, 1]` or `'1..5'`. */
export type GivenBranches = number | string | readonly (number | string)[];

export function checkBranchCount(count: number, subject: string): void {
  if (count > MAX_BRANCHES) fail(`${subject} has over ${formatCount(MAX_BRANCHES)} branches, the limit`, 'use fewer');
}

export function checkBranchValue(b: number): number {
  return Math.abs(b) <= MAX_BRANCH_VALUE ? b : fail(`the branch ${b} is not within ±1e9`, 'number the branches anew');
}

/** In the order in which they were given. */
export function parseBranches(given: GivenBranches, warn?: Warn): number[] {
  const text = tidy(String(given)).replace(/^[([{](.*)[)\]}]$/, '$1');
  const branches: number[] = [];
  for (const part of text.split(',')) {
    const ends = /^\s*([-+]?\d+)\s*(?:\.\.\s*([-+]?\d+)\s*)?$/.exec(part);
    if (!ends) fail(`--branches must be whole numbers such as -1,0,1 or a range such as 1..5, but is "${text}"`);
    const [first, last] = [ends[1], ends[2] ?? ends[1]].map((end) => checkBranchValue(parseInteger(end, '--branches')));
    if (last < first) fail(`the range ${part} of --branches is empty`, `write ${last}..${first}`);
    checkBranchCount(branches.length + last + 1 - first, '--branches');
    for (let b = first; b <= last; b++) branches.push(b);
  }
  const seen = new Set<number>();
  const repeated = branches.find((b) => seen.size === seen.add(b).size);
  if (repeated !== undefined) fail(`--branches names ${repeated} twice`, 'name each branch once');
  if (/^\d+$/.test(text) && branches[0] > 1)
    warn?.(
      `--branches ${text} is the one branch b = ${text}`,
      `for ${text} branches write 1..${text}`,
      `write ${text}..${text} if that is meant`,
    );
  return branches;
}

/** Increasing branches as `parseBranches` reads them. */
export function spellBranches(branches: readonly number[]): string {
  const parts: string[] = [];
  for (let first = 0, last = 0; first < branches.length; first = ++last) {
    while (branches[last + 1] === branches[last] + 1) last++;
    parts.push(last > first ? `${branches[first]}..${branches[last]}` : `${branches[first]}`);
  }
  return parts.join();
}

/** The laws between the semicolons. A last semicolon only ends a line of MATLAB or C. */
export function lawsIn(dispersion: number | string = ''): string[] {
  return String(dispersion)
    .replace(/;\s*$/, '')
    .split(/;(?![^()]*\))/);
}
