// Spells the images of rows, in AssemblyScript. .tools/build.js compiles it to WebAssembly, and ../batch-speller.ts lays out
// its memory. The parts of a row and the choices among them are those of `RowImages`. `usize` is an address.

/** The spelling of a number with the text before it, and in the last byte its length. */
const ENTRY_BYTES: usize = 16;
/** The same for an ending, whose length comes first. */
const ENDING_BYTES: usize = 256;
const INTEGER_BYTES: usize = 4;
const PARTS_BYTES: usize = 32;
const B_AT: usize = 24;
const LABEL_MASK = 255;

let parts: usize = 0;
let choices: usize = 0;
/** For each column, the entry of the number 0. */
let zeros: usize = 0;
let endings: usize = 0;
let branches: usize = 0;
let reflections: usize = 0;
let waves = 0;
let columns = 0;
let pBits = 0;
let branchBits = 0;
/** Along each axis, the index that is its own negative on the grid, or 0. */
let edgeM = 0;
let edgeN = 0;
let edgeP = 0;

export function layOut(
  partsAt: usize,
  choicesAt: usize,
  zerosAt: usize,
  endingsAt: usize,
  branchesAt: usize,
  reflectionsAt: usize,
): void {
  parts = partsAt;
  choices = choicesAt;
  zeros = zerosAt;
  endings = endingsAt;
  branches = branchesAt;
  reflections = reflectionsAt;
}

/** The bits are those below p and below the number of the branch, or 0 if a mode has no such digit. */
export function shape(rowWaves: i32, rowColumns: i32, belowP: i32, belowBranch: i32, m: i32, n: i32, p: i32): void {
  waves = rowWaves;
  columns = rowColumns;
  pBits = belowP;
  branchBits = belowBranch;
  edgeM = m;
  edgeN = n;
  edgeP = p;
}

function digitAbove(value: i32, bits: i32): i32 {
  return bits === 0 ? 0 : (value + (1 << (bits - 1))) >> bits;
}

/** A part is kept as the way from the entry of 0 to its own. */
function putIndex(at: usize, index: i32, edge: i32): void {
  store<i32>(at, ENTRY_BYTES * index);
  store<i32>(at, ENTRY_BYTES * (index === edge ? index : -index), INTEGER_BYTES);
}

function takeApart(mode: usize, at: usize): void {
  const m = load<i32>(mode);
  const n = load<i32>(mode, INTEGER_BYTES);
  const branch = digitAbove(m, branchBits);
  const p = digitAbove(n, pBits);
  putIndex(at, m - (branch << branchBits), edgeM);
  putIndex(at + 2 * INTEGER_BYTES, n - (p << pBits), edgeN);
  putIndex(at + 4 * INTEGER_BYTES, p, edgeP);
  store<i32>(at, ENTRY_BYTES * load<i32>(branches + INTEGER_BYTES * branch), B_AT);
}

/** Writes the images of so many records under so many reflections, and returns their end. It may write a little further. */
export function spell(records: usize, count: i32, images: i32, start: usize): usize {
  const own = parts;
  const origins = zeros;
  const width = columns;
  let at = start;
  for (let record = records, left = count; left > 0; left--, record += INTEGER_BYTES) {
    for (let place = 0; place < waves; place++, record += 2 * INTEGER_BYTES)
      inline.always(takeApart(record, own + PARTS_BYTES * place));
    const ending = endings + ENDING_BYTES * (load<i32>(record) & LABEL_MASK);
    const endingLength: usize = load<u8>(ending);
    for (let image = 0; image < images; image++) {
      const chosen = choices + width * load<u8>(reflections + image);
      for (let column = 0; column < width; column++) {
        const part = load<i32>(own + INTEGER_BYTES * load<u8>(chosen + column));
        const entry = load<usize>(origins + INTEGER_BYTES * column) + part;
        v128.store(at, v128.load(entry));
        at += load<u8>(entry, ENTRY_BYTES - 1);
      }
      for (let done: usize = 0; done < endingLength; done += ENTRY_BYTES)
        v128.store(at + done, v128.load(ending + done, 1));
      at += endingLength;
    }
  }
  return at;
}
