// From modes as a caller gives them, whom no types may have held back, to the modes of a problem.

import { inspect } from 'node:util';
import { fail, type Warn } from '../../errors.js';
import { COLUMNS, type Column, formOf, INDICES } from '../../math/mode-form.js';
import type { Mode } from '../../math/modes.js';
import { spellBranches } from '../options/branches.js';
import type { Physics, Problem } from '../problem.js';
import { lineOf } from '../reaches.js';
import { type Expectation, expectationIn, expectationOf, type Hints, layoutsOf } from './expectation.js';
import { type GivenMode, GivenModes, type ListedMode } from './given-modes.js';

function refuseMode(given: unknown, expectation: Expectation): never {
  const { p, b, line, isTable } = expectation;
  const [columns] = layoutsOf(expectation);
  const shown = inspect(given, { breakLength: Number.POSITIVE_INFINITY });
  if (isTable)
    fail(
      `a mode of this table is the whole numbers ${columns.join(', ')} and then its omega, but ${shown} is not`,
      'name them, as in { m: 1, b: 2, omega: 0.5 }',
    );
  if (p === 'given' || b) fail(`a mode is the whole numbers ${columns.join(', ')}, but ${shown} is not`);
  fail(
    `a mode is ${line ? 'a whole number, or two' : 'two whole numbers'}, but ${shown} is not`,
    Number.isInteger(given) && 'for modes on a line use -D Nx0 or --grid Nx1',
  );
}

/** Reads modes by name, or by their number of columns. `onSurplus` is told of numbers beyond m and n that mean nothing. */
export function modeReader(expectation: Expectation, onSurplus?: () => void): (given: unknown) => ListedMode {
  const { p, b, flatOption, isTable, further = [] } = expectation;
  const layouts = layoutsOf(expectation);
  const isPlain = p !== 'given' && !b && !isTable;
  if (isPlain && !flatOption) layouts.push(['m', 'n', 'p']);
  let loneFrequencies = 0;

  function byOrder(values: readonly unknown[]): Record<string, unknown> {
    const whole = isTable ? values.slice(0, -1) : values;
    let columns = whole.every(Number.isInteger) ? layouts.find(({ length }) => length === whole.length) : undefined;
    if (!columns && isPlain && whole.length > 2 && onSurplus) {
      onSurplus();
      columns = ['m', 'n'];
    }
    if (columns?.length === 0) return { omega: values[0] };
    const mode: Record<string, unknown> = { m: columns && 0, omega: values[whole.length] };
    for (const [i, column] of columns?.entries() ?? []) mode[column] = whole[i];
    return mode;
  }

  return (given) => {
    const isObject = typeof given === 'object' && given !== null;
    const isNamed = isObject && !(Symbol.iterator in given);
    const named = (isNamed ? given : byOrder(isObject ? [...(given as Mode)] : [given])) as ListedMode;
    const isLone = isTable && Object.keys(named).every((key) => ['b', 'omega', ...further].includes(key));
    const mode = isLone ? { ...named, m: 0, b: named.b ?? ++loneFrequencies } : named;
    const isWhole = Number.isInteger(mode.m) && COLUMNS.every((column) => Number.isInteger(mode[column] ?? 0));
    return isWhole && (!isTable || mode.omega !== undefined) ? mode : refuseMode(given, expectation);
  };
}

/** The same options with their list in columns, which says what the modes are made of. It is read once. */
export function withGatheredModes<Options extends Hints & { modes?: Iterable<GivenMode>; onWarning?: Warn }>(
  options: Options,
): Options {
  if (options.modes === undefined || options.modes instanceof GivenModes) return options;
  const expectation = expectationOf(options);
  const { isTable } = expectation;
  const warn = (what: string, remedy: string) => options.onWarning?.(`${what} of --modes is not used`, remedy);
  const read = modeReader(expectation, () => warn('what follows m and n in the modes', 'give two numbers for each'));
  const columnsOf = (mode: ListedMode): Column[] =>
    COLUMNS.filter((column) => column === 'n' || mode[column] !== undefined).filter(
      (column) => column !== 'b' || expectation.b || isTable,
    );
  let list: GivenModes | undefined;
  for (const given of options.modes) {
    const mode = read(given);
    if (!list && mode.b !== undefined && !expectation.b && !isTable) warn('the b', 'add --branches');
    if (!list && mode.omega !== undefined && options.dispersion === undefined)
      warn('the omega', 'add --dispersion table');
    list ??= new GivenModes(
      columnsOf(mode),
      isTable,
      '--modes, mode',
      Float64Array,
      expectation.further?.filter((name) => Object.hasOwn(mode, name)),
    );
    if (columnsOf(mode).length !== list.columns.length)
      fail(`the first of --modes has ${list.columns.join(', ')}, but ${inspect(given)} has not`, 'give all the same');
    const further = [...list.further.keys()].map((name) => String(Object(mode)[name] ?? ''));
    list.add({ m: mode.m, n: mode.n, p: mode.p, b: mode.b, omega: String(mode.omega) }, list.length + 1, further);
  }
  const [columns] = layoutsOf(expectation);
  return { ...options, modes: list ?? new GivenModes(columns, isTable, '--modes, mode') };
}

/**
 * The modes that a listed one stands for. With Umklapp, any representative will do. It is undefined if an index is too
 * large to hold, and has none if its b is no branch.
 */
export function innerModesOf({ m, n = 0, p, b }: ListedMode, physics: Physics): Mode[] | undefined {
  const { umklapp } = physics;
  const form = formOf(physics);
  if (form.isSpace !== (p !== undefined))
    fail(
      `the problem is in ${form.isSpace ? 'space' : 'the plane'}, but a listed mode has ${form.isSpace ? 'no' : 'a'} third index`,
      form.isSpace ? 'add a column p' : 'give the domain three sides',
    );
  if (umklapp && !form.isSpace && ((umklapp[0] === 1 && m !== 0) || (umklapp[1] === 1 && n !== 0)))
    fail(
      `(${m}, ${n}) is no mode of a ring, as ${umklapp[1] === 1 && n !== 0 ? 'n' : 'm'} is not 0`,
      'give one number for each mode',
    );
  const negative = physics.walls?.find((axis) => ([m, n, p][axis] ?? 0) < 0);
  if (negative !== undefined)
    fail(
      `${spellListed({ m, n, p, b })} has a negative ${INDICES[negative]}, but a mode between walls is standing, and its index is at least 0`,
      'leave out the sign',
    );
  const [x, y, z] = [form.wrapped(0, m), form.wrapped(1, n), form.wrapped(2, p ?? 0)];
  if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > form.mostIndex) return undefined;
  const onBranch = (branch: number): Mode => [form.innerM(x, branch), form.innerN(y, z)];
  if (form.hasBranches && b === undefined) return form.branches.map((_, branch) => onBranch(branch));
  const branch = form.hasBranches ? form.branchNamed(b as number) : 0;
  return branch < 0 ? [] : [onBranch(branch)];
}

export function spellListed({ m, n = 0, p, b }: ListedMode): string {
  return `(${[m, n, p, b].filter((column) => column !== undefined).join(', ')})`;
}

/** One mode of a problem, whose domain may not have it. */
export function checkMode(given: unknown, problem: Problem): Mode {
  const { columns, branches, hasBranches } = formOf(problem);
  const listed = modeReader(expectationIn(problem))(given);
  if (hasBranches && listed.b === undefined)
    fail(`the mode ${spellListed(listed)} has no branch`, `give its ${lineOf(problem) ? 'm,n,b' : columns.join()}`);
  const modes = innerModesOf(listed, problem);
  if (!modes) fail(`${spellListed(listed)} is not a mode of the domain`, 'check it');
  return modes[0] ?? fail(`${spellListed(listed)} is on none of the branches ${spellBranches(branches)}`, 'check it');
}
