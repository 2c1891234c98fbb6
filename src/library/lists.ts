// The options that list modes, which may be the paths of files.

import { Input } from '../disk/input.js';
import { fail } from '../errors.js';
import type { ListExpectation } from '../formats/tables/mode-columns.js';
import { readModeFile } from '../formats/tables/mode-file.js';
import { domainBytesOf } from '../plan/budget.js';
import type { Resources } from '../plan/job.js';
import { lawNamed, NAMED_LAWS } from '../problem/laws/named-laws.js';
import { expectationOf, type Hints } from '../problem/listed/expectation.js';
import { type GivenMode, type GivenModes, listIn } from '../problem/listed/given-modes.js';
import { isRing, type ProblemOptions } from '../problem/options/define.js';

type ListName = 'modes' | 'from' | 'at';

/** The same options, with a path allowed for each list. */
export type WithPaths<Options> = {
  [Name in keyof Options]: Options[Name] | (Name extends ListName ? string : never);
};

/** Options whose paths have given way to their lists. */
export type WithLists<Options> = {
  [Name in keyof Options]: Name extends ListName ? Exclude<Options[Name], string> | GivenModes : Options[Name];
};

type Listing = Omit<ProblemOptions, 'modes'> &
  Resources &
  Pick<Hints, 'rowsHaveP'> &
  Partial<Record<ListName, string | Iterable<GivenMode>>>;

/** Reads each list that is a path. The others stay as they are. */
export async function readLists<Options extends Listing>(
  options: Options,
  open: (path: string) => Input = Input.open,
): Promise<WithLists<Options>> {
  const law = lawNamed(String(options.dispersion));
  const reading = {
    hasDegrees: law !== undefined && 'couples' in NAMED_LAWS[law],
    keepsZero: options.zeroMode,
    onWarning: options.onWarning,
  };
  async function read(name: ListName, expectation: ListExpectation, more: { mayCut?: boolean; keepsZero?: boolean }) {
    const list = options[name];
    if (typeof list !== 'string') return list;
    return readModeFile(open(list), { ...reading, mostBytes: domainBytesOf(options), expectation, ...more });
  }

  const chosen = options.at === undefined ? 'from' : 'at';
  if (options[chosen] === '-' && options.modes === '-')
    fail(`--${chosen} and --modes cannot both read standard input`, 'put one in a file');
  if (typeof options.modes !== 'string' && typeof options[chosen] !== 'string') return options as WithLists<Options>;
  const expected = expectationOf(options);
  const mayMeanTable = options.dispersion === undefined;
  const modes = await read('modes', { ...expected, mayMeanTable }, { mayCut: !isRing(options) });
  // A starting set, or a choice of modes for sums, has the columns of the domain, but no frequencies. It may hold any mode of a table.
  const ofDomain = {
    ...expectationOf({ ...options, modes }),
    isTable: false,
    further: [],
    line: expected.line ?? listIn({ modes })?.line,
  };
  const list = await read(chosen, ofDomain, { keepsZero: options.zeroMode || expected.isTable });
  return { ...options, modes, [chosen]: list } as WithLists<Options>;
}
