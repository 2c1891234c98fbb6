// The names that people give to the columns of modes.

const MODE = /^(?:k|mode|wavevector)(\d?)$/;

function plain(cell: string): string {
  return cell.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** `M_1`, `kx1` and `k1x` all name the column m1. */
function canonical(cell: string): string {
  const [, before, axis, after] = /^k?(\d?)([xy])(\d?)$/.exec(plain(cell)) ?? [];
  return axis ? `${axis === 'x' ? 'm' : 'n'}${before}${after}` : plain(cell);
}

/** On the sphere the degree n is usually called l. A reader that asks for these columns takes either name. */
export function withDegrees(columns: readonly string[]): string[] {
  return columns.map((name) => name.replace('n', 'l'));
}

/** The cells of a header in our spelling. A column that is called m beats one that is called x. */
export function namesOf(cells: readonly string[], columns: readonly string[]): string[] {
  const names = cells.map(plain);
  if (columns.every((column) => names.includes(column))) return names;
  const wantsDegrees = columns[1].startsWith('l');
  return cells.map((cell) => (wantsDegrees ? canonical(cell).replace(/^(n|ell)(\d?)$/, 'l$2') : canonical(cell)));
}

/** A name such as `k1` stands for the two columns of a mode. */
export function spreadModes(cells: readonly string[]): string[] {
  return cells.flatMap((cell) => {
    const place = MODE.exec(plain(cell))?.[1];
    return place === undefined ? [cell] : [`m${place}`, `n${place}`];
  });
}

export interface Header {
  /** Where each wanted column is. */
  readonly places: readonly number[];
  readonly width: number;
  /** Where a column of that name is. */
  readonly detuning?: number;
}

/** The header that these cells are, if they name each wanted column once. */
export function headerOf(cells: readonly string[], columns: readonly string[]): Header | undefined {
  const names = namesOf(cells, columns);
  const places = columns.map((column) => names.indexOf(column));
  const isSound = places.every((place, i) => place >= 0 && names.lastIndexOf(columns[i]) === place);
  const detuning = names.includes('detuning') ? names.indexOf('detuning') : undefined;
  return isSound ? { places, width: cells.length, detuning } : undefined;
}

/** Why cells that name some of the wanted columns are no header. */
export function flawOfHeader(cells: readonly string[], columns: readonly string[]): string | undefined {
  const names = namesOf(cells, columns);
  const missing = columns.filter((column) => !names.includes(column));
  const repeated = columns.find((column) => names.indexOf(column) !== names.lastIndexOf(column));
  if (missing.length === 0 && repeated) return `the header is ambiguous, as it names ${repeated} twice; rename one`;
  if (String(missing) === 'm4,n4') return 'the header has no column m4, n4; add them, or for triads add --waves 3';
  if (missing.length === 0 || missing.length === columns.length || cells.length !== columns.length) return undefined;
  return `the header has no column ${missing.join(', ')}; name the columns ${columns.join(',')}`;
}
