// A job, and what it may use.

import type { Problem } from '../problem/problem.js';
import { ALL_ROWS, type Question } from '../problem/question.js';
import type { Suggested } from '../spelling.js';

/** How far one stage has come. */
export interface Progress {
  /** Such as `spill`, `join`, `scale` or `write`, with the pass when there are several. */
  readonly stage: string;
  readonly done: number;
  /** Often an estimate, so `done` may pass it. */
  readonly total: number;
  /** What is being counted, such as `halves` or `rows`. */
  readonly unit: string;
  /** In a cascade, the generation that is being found. It is absent while the cascade is prepared. */
  readonly generation?: number;
  /** An estimate for the whole job, or for that generation. It is absent while no progress has been seen. */
  readonly secondsLeft?: number;
}

/** What a run may use. No result depends on any of these. Sizes are bytes, or text such as `'128M'`. */
export interface Resources {
  /** The peak resident memory of the process. Default 256M, least 96M. */
  memory?: number | string;
  /** At most this many threads. Default: the cores granted to the process. */
  threads?: number | string;
  tempDir?: string;
  /** The most that the buckets may take on disk. A larger job makes several passes. */
  maxDisk?: number | string;
  /** How the angle quartets are found. `auto`, the default, takes the spill unless it would repeat its work. */
  method?: Suggested<'auto' | 'spill' | 'direct'>;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** A caller of the library gets the whole warning as `message`. */
  onWarning?: (message: string, ...remedies: string[]) => void;
}

/** What lets a run be split and resumed. */
export interface Persistence {
  /** A folder that keeps the buckets and the progress. */
  store?: string;
  /** The seconds between two checkpoints of a store. */
  checkpoint?: number | string;
  /** Part I of N, as `'I/N'` or `[I, N]`, with I from 0. */
  shard?: string | readonly number[];
}

/** What a command needs besides the stages. */
export interface Needs {
  /** What the job is called in a refusal, and what helps besides more memory. */
  readonly title?: string;
  readonly remedy?: string;
  /** Whether it unfolds the halves at each point, and whether it passes chunks of output between threads. */
  readonly expands?: boolean;
  readonly renders?: boolean;
  /** Whether it works a formula out for each row. */
  readonly weighs?: boolean;
  /** Whether those chunks are for a study to read, and not the output itself. */
  readonly isStudy?: boolean;
  /** Whether its output goes to a pipe, whose writer and reader need a core between them. */
  readonly feedsPipe?: boolean;
  /** How often it visits all rows, if that is known and more than once. */
  readonly sweeps?: number;
  /** What it spends in one thread on each row, besides those sweeps. */
  readonly rowSeconds?: number;
  /** Whether it has work besides that no sample can tell, such as the later generations of a cascade. */
  readonly isOpenEnded?: boolean;
  readonly sharedBytes?: number;
  readonly threadBytes?: number;
}

/** What a user asks for. */
export interface Job {
  readonly problem: Problem;
  readonly question: Question;
  readonly needs: Needs;
}

export function jobOf(problem: Problem, needs: Needs = {}, question = ALL_ROWS): Job {
  return { problem, question, needs };
}
