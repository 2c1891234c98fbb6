// Loads the vector loops that .tools/build.js compiles. Whoever uses one can go on without it.
import { readFileSync } from 'node:fs';
import { KIB, MIB } from '../config.js';
import { ifPossible } from '../errors.js';

const PAGE_BYTES = 64 * KIB;
/** What V8 takes to compile and hold a module. */
export const MODULE_BYTES = MIB;
/** The vector loops run a little past their ends. */
const MARGIN_BYTES = 64;

/** Where the next array starts in the memory of a module. */
function after(start: number, bytes: number): number {
  return start + MARGIN_BYTES * Math.ceil(bytes / MARGIN_BYTES + 1);
}

/** Where some arrays of so many bytes start if they follow each other, and their end. */
export function layOut<Name extends string>(sizes: Record<Name, number>): [starts: Record<Name, number>, end: number] {
  const starts = { ...sizes };
  let end = MARGIN_BYTES;
  for (const name of Object.keys(sizes) as Name[]) {
    starts[name] = end;
    end = after(end, sizes[name]);
  }
  return [starts, end];
}

/** Undefined if this Node has no WebAssembly, no vector instructions or no addresses for it. */
export function loadLoops<Loops>(name: string, bytes: number): { loops: Loops; buffer: ArrayBuffer } | undefined {
  return ifPossible(() => {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const module = new WebAssembly.Module(readFileSync(new URL(`./${name}.wasm`, import.meta.url)));
    return { loops: new WebAssembly.Instance(module, { env: { memory } }).exports as Loops, buffer: memory.buffer };
  });
}
