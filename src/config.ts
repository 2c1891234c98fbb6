// The limits and tuning constants that several files share. None of the tuning constants changes the bytes of a result.

export const KIB = 1024;
export const MIB = 1024 * KIB;

// Limits, which docs/resources.md states.

/** Below this, norms, sums of two modes and point keys are all exact in a double. */
export const MAX_NORM = 2 ** 48;
/** A larger domain takes one machine many hours, so it must be split into shards. */
export const MAX_MODES = 1e12;
export const MAX_SHARDED_MODES = 1e13;
/** Bounds the size of the integers that confirm an equation between powers of weights. */
export const MAX_EXPONENT = 10_000;
/** Of the numerator and the denominator of a limit on the detuning. */
export const MAX_LIMIT_DIGITS = 400;
/** The largest |m|, |n| and |p| in space, which is the edge of a grid of 2048³. */
export const MAX_SPACE_INDEX = 1024;
export const MAX_BRANCHES = 4096;
/** Of a list or a table, with each branch counted. */
export const MAX_LISTED_MODES = 2 ** 28;
/** The largest |b|. */
export const MAX_BRANCH_VALUE = 1e9;
/** For a job in space, on branches or from a table: its guessed time on one core, alone and in shards. */
export const MAX_SECONDS = 30 * 86_400;
export const MAX_SHARDED_SECONDS = 100 * 31_557_600;
export const MAX_PASSES = 1000;
export const MAX_SHARDS = 100_000;
export const MAX_LINE_BYTES = 64 * KIB;
export const MAX_FRAME_BYTES = MIB;
/** No norm up to MAX_NORM has a larger shell. */
export const MAX_SHELL_MODES = 8192;

// Memory.

export const DEFAULT_MEMORY_BYTES = 256 * MIB;
export const LEAST_MEMORY_BYTES = 96 * MIB;
/** Node itself, the program, compiled code and the main thread's heap, at the least. The command line measures its own. */
export const PROCESS_BYTES = 70 * MIB;
/** A worker's isolate, compiled code and heap, as a share of that. */
export const WORKER_SHARE = 2 / 7;
/** What compiling and the heap add to a process that has just started, and what newer compilers (V8 12) add to that. */
export const WARMING_BYTES = 18 * MIB;
export const NEW_COMPILER_BYTES = 10 * MIB;
/** Up to this budget those compilers are asked to save memory rather than time. */
export const LEAN_MEMORY_BYTES = 128 * MIB;
/** The addresses that a worker reserves for its code, and for everything else. Only `ulimit -v` counts them. */
export const WORKER_CODE_BYTES = 32 * MIB;
export const WORKER_ADDRESS_BYTES = 512 * MIB;
/** The same for the main thread's helpers, which reserve theirs as they start to work. */
export const HELPER_ADDRESS_BYTES = 256 * MIB;
/** With less than this for its buckets, a thread costs more than it gives. */
export const LEAST_ARENA_BYTES = 6 * MIB;
/** What a mode of an explicit list takes while it is read, sorted and classified. */
export const LISTED_MODE_BYTES = 56;
/** The same for a mode of a table, with its frequency as it was written. */
export const TABLED_MODE_BYTES = 140;
/** What a half takes while its point is expanded and rendered. */
export const EXPANDED_HALF_BYTES = 200;
/** What reading a stream or a table leaves in the heap between two collections. */
export const INPUT_BYTES = 10 * MIB;
/** Buffers dropped between two forced collections. Less costs time; more costs memory. */
export const GARBAGE_BYTES = 2 * MIB;
/** The same for the growth of a thread's heap between two full collections, and how often that is looked at. */
export const HEAP_GROWTH_BYTES = 3 * MIB;
export const HEAP_CHECK_MILLISECONDS = 250;

// Batches and buckets.

/** Holds the largest shell. Larger batches leave the cache, and MessagePack decodes them slowly. */
export const BATCH_BYTES = 256 * KIB;
/** Modes in a window of norms. Each window walks every line of the domain, so tall domains take the larger size. */
export const LEAST_WINDOW_MODES = 16 * KIB;
export const MOST_WINDOW_MODES = 96 * KIB;
/** Smaller buckets sort in the cache; fewer buckets spill faster. */
export const BUCKET_BYTES = 2 * MIB;
export const MOST_BUCKETS = 2048;
/** An extent is one read from the disk. Small ones allow more buckets, and so fewer passes. */
export const LEAST_EXTENT_BYTES = 8 * KIB;
export const MOST_EXTENT_BYTES = 32 * KIB;
/** Extents are gathered into writes of this size. */
export const WRITE_BYTES = 256 * KIB;
/** The least that the external sort reads from one run at a time. */
export const MERGE_READ_BYTES = 32 * KIB;
/** The share of the free disk that a run takes when no --max-disk is given. */
export const FREE_DISK_SHARE = 0.8;
/** A pass is planned to fill this share of its room; the rest covers the estimate's error. */
export const PASS_SHARE = 0.85;

// Output and threads.

/** Threads hand over rows in chunks. Larger ones need fewer messages; smaller ones stay in the cache. */
export const CHUNK_BYTES = MIB;
/** What a pipe holds. A writer that renders so much while the reader empties the pipe never has to sleep. */
export const PIPE_BYTES = 64 * KIB;
/** Chunks that a thread may render ahead of the writer. */
export const CHUNKS_AHEAD = 4;
/** Each thread that renders rows sorts every bucket, and this many already outrun any disk or pipe. */
export const MOST_RENDER_THREADS = 4;
/** A worker needs a few tenths of a second to start and to reach full speed. With fewer folded modes a count is over by then. */
export const PARALLEL_MODES = 750_000;
/** The same for a search, by its own guess at its time. */
export const PARALLEL_SECONDS = 0.4;
/** Shards are many, so what each spends on starting a worker adds up. */
export const PARALLEL_SHARD_SECONDS = 3;
/** The longest that the main thread works before it attends to signals and progress. */
export const BREATH_MILLISECONDS = 20;
export const CHECKPOINT_SECONDS = 2;
/** A job that is expected to take longer says so. */
export const LONG_JOB_SECONDS = 3600;

/** The sides that a process may have: those of three of about 18,000 modes, which is hours of work for one thread. */
export const MAX_SIDES = 1e12;

/** The modes of one cluster whose invariants are found. The elimination may take their square in memory. */
export const MAX_INVARIANT_MODES = 10_000;
