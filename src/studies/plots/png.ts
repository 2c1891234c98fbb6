// The plotting library draws rasters on a canvas, which Node lacks. So a map is an indexed PNG inside the SVG.

import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const EIGHT_BIT_INDEXED = Uint8Array.of(8, 3, 0, 0, 0);

function bigEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([bigEndian(data.length), body, bigEndian(crc32(body))]);
}

/** A data URL. Colours are `#rrggbb`, and `colourAt` gives an index into them, or −1 for no colour. */
export function pngUrl(
  width: number,
  height: number,
  colours: readonly string[],
  colourAt: (x: number, y: number) => number,
): string {
  // Each line starts with its filter, 0.
  const lines = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) lines[y * (width + 1) + x + 1] = colourAt(x, y) + 1;
  const png = Buffer.concat([
    SIGNATURE,
    chunk('IHDR', Buffer.concat([bigEndian(width), bigEndian(height), EIGHT_BIT_INDEXED])),
    chunk('PLTE', Buffer.from(['#ffffff', ...colours].join('').replaceAll('#', ''), 'hex')),
    chunk('tRNS', Uint8Array.of(0)),
    chunk('IDAT', deflateSync(lines)),
    chunk('IEND', Uint8Array.of()),
  ]);
  return `data:image/png;base64,${png.toString('base64')}`;
}
