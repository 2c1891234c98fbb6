// The limits, and the tuning constants that several files share. None of the tuning constants changes the bytes of a result.

export const KIB = 1024;
export const MIB = 1024 * KIB;

// Limits, which docs/reference/resources.md states.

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
/** The sides that a process may have: those of three of about 18,000 modes, which is hours of work for one thread. */
export const MAX_SIDES = 1e12;
/** The modes of one cluster whose invariants are found. The elimination may take their square in memory. */
export const MAX_INVARIANT_MODES = 10_000;

// Memory.

/** What a mode of an explicit list takes while it is read, sorted and classified. */
export const LISTED_MODE_BYTES = 56;
/** What reading a stream or a table leaves in the heap between two collections. */
export const INPUT_BYTES = 10 * MIB;

// Batches and buckets.

/** Holds the largest shell. Larger batches leave the cache, and MessagePack decodes them slowly. */
export const BATCH_BYTES = 256 * KIB;
/** Modes in a window of norms. Each window walks every line of the domain, so tall domains take the larger size. */
export const LEAST_WINDOW_MODES = 16 * KIB;
export const MOST_WINDOW_MODES = 96 * KIB;
/** An extent is one read from the disk. */
export const MOST_EXTENT_BYTES = 32 * KIB;

// Output and threads.

/** Threads hand over rows in chunks. Larger ones need fewer messages; smaller ones stay in the cache. */
export const CHUNK_BYTES = MIB;
/** Chunks that a thread may render ahead of the writer. */
export const CHUNKS_AHEAD = 4;
/** A search that is over sooner than this, by its own guess, has no use for a worker. */
export const PARALLEL_SECONDS = 0.4;
/** The longest that the main thread works before it attends to signals and progress. */
export const BREATH_MILLISECONDS = 20;
