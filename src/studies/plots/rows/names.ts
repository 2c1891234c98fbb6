// Where the name of a point stands, so that it covers no other point or name.

type Pixel = readonly [x: number, y: number];

const LETTER_PIXELS = 6;
const LINE_PIXELS = 12;
/** Directions from the point, the best first, with y downwards. Each is tried at two distances. */
const DIRECTIONS = [
  [0, -1],
  [0, 1],
  [-1, 0],
  [1, 0],
  [-1, -1],
  [1, -1],
  [-1, 1],
  [1, 1],
];

/** For each point that has a name, how far from it the middle of that goes. */
export function placeNames(points: readonly Pixel[], names: readonly string[]): Pixel[] {
  const taken = points.map(([x, y]) => ({ x, y, width: LINE_PIXELS }));
  return points.map(([x, y], i) => {
    const width = LETTER_PIXELS * names[i].length;
    const offsets = [1, 2].flatMap((distance) =>
      DIRECTIONS.map(([across, down]): Pixel => [across * (width / 2 + 9 * distance), down * 13 * distance]),
    );
    const isFree = ([dx, dy]: Pixel) =>
      taken.every(
        (other) => 2 * Math.abs(x + dx - other.x) >= width + other.width || Math.abs(y + dy - other.y) >= LINE_PIXELS,
      );
    const offset = offsets.find(isFree) ?? offsets[0];
    if (width > 0) taken.push({ x: x + offset[0], y: y + offset[1], width });
    return offset;
  });
}
