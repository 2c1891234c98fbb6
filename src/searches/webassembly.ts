// Loads the vector loops that .tools/build.js compiles. They only narrow down, so every search can go on without them.
import { readFileSync } from 'node:fs';
import { KIB, MIB } from '../config.js';
import { ifPossible } from '../errors.js';

const PAGE_BYTES = 64 * KIB;
/** What V8 takes to compile and hold a module. */
export const MODULE_BYTES = MIB;
/** The vector loops run a little past their ends. */
export const MARGIN_BYTES = 64;

/** Where the next array starts in the memory of a module. */
export function after(start: number, bytes: number): number {
  return start + MARGIN_BYTES * Math.ceil(bytes / MARGIN_BYTES + 1);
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
