import { createRequire } from 'node:module';
import type { Duplex, Readable } from 'node:stream';
import type Highland from 'highland';

// Importing highland as a module would run Node's CommonJS lexer over it, at a cost of 10 MiB in every thread.
const highland = createRequire(import.meta.url)('highland') as typeof Highland;

/**
 * Composes streams and yields what leaves the last one. This is the only code that touches highland, which neither
 * stops at an error nor closes its sources: so the first error is thrown here, and every stream is closed here.
 */
export async function* chain<Out>(source: Readable, ...stages: Duplex[]): AsyncGenerator<Out> {
  const flow = stages.reduce((upstream, stage) => upstream.through(stage), highland<unknown>(source));
  try {
    for (;;) {
      const next = await new Promise((resolve, reject) => {
        flow.pull((error, value) => (error ? reject(error) : resolve(value)));
      });
      if (highland.isNil(next)) return;
      yield next as Out;
    }
  } finally {
    for (const stream of [source, ...stages]) stream.on('error', () => {}).destroy();
  }
}
