import type { Duplex, Readable } from 'node:stream';
import highland from 'highland';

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
