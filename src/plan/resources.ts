/** How far one stage has come. */
export interface Progress {
  /** Such as `spill`, `join`, `scale` or `write`, with the pass when there are several. */
  readonly stage: string;
  readonly done: number;
  /** Often an estimate, so `done` may pass it. */
  readonly total: number;
  /** What is being counted, such as `halves` or `rows`. */
  readonly unit: string;
  /** An estimate for the whole job, or for one generation of a cascade. */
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
  method?: 'auto' | 'spill' | 'direct';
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
  shard?: string | readonly [number, number];
}
