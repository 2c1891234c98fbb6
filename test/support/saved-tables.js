// One table of frequencies in the many ways in which people save it. Some ways are sound, and the others have a slip.
import fc from 'fast-check';

const maybe = (arbitrary, freq = 2) => fc.oneof({ arbitrary: fc.constant(undefined), weight: freq }, arbitrary);
const oneOf = (...values) => fc.constantFrom(...values);

const SPELLINGS = {
  m: ['m', 'M', 'kx', 'k_x', 'm (index)', 'kx [2pi/L]'],
  n: ['n', 'N', 'ky', 'k_y', 'n (index)', 'ky [2pi/L]'],
  p: ['p', 'P', 'kz', 'k_z', 'p (z)', 'kz [2pi/L]'],
  b: ['b', 'B', 'branch', 'band', 'b (branch)', 'band'],
  omega: ['omega', 'OMEGA', 'ω', 'frequency', 'omega (rad/s)', 'freq [THz]'],
};

/** Columns that are no part of a mode: a name, and the cell of each line. */
const EXTRAS = {
  real: ['gamma', (i) => (0.013 * (i + 1)).toFixed(4)],
  unit: ['k (1/m)', (i) => String(i + 1.25)],
  phrase: ['wave number', (i) => String(i + 2.75)],
  sparse: ['err', (i) => (i % 2 ? '0.0625' : '')],
  word: ['kind', (i) => ['TE', 'TM', 'NA'][i % 3]],
  note: ['note', (i) => ['ok', 'a, b', 'seen twice', ''][i % 4]],
  vector: ['u', (i) => `[0.6, ${i}.8]`],
  reference: ['ref', (i) => `[${i + 4}]`],
};

const frequency = fc.oneof(
  fc.integer({ min: 1, max: 99_999 }).map((x) => String(x / 16)),
  fc.integer({ min: 100, max: 2999 }).map(String),
);

export const tables = fc
  .record({
    indices: oneOf(['m'], ['m', 'n'], ['m', 'n', 'p'], ['m', 'b'], ['m', 'n', 'b'], ['m', 'n', 'p', 'b']),
    firsts: fc.uniqueArray(fc.integer({ min: -40, max: 40 }), { minLength: 2, maxLength: 6 }),
    others: fc.array(fc.tuple(...Array(3).fill(fc.integer({ min: 1, max: 9 })), frequency), { minLength: 6 }),
  })
  .map(({ indices, firsts, others }) => ({
    indices,
    modes: firsts.map((m, i) => {
      const [n, p, b, omega] = others[i];
      const all = { m, n, p, b };
      // Without a frequency such as this, a slip in the marks or the units may be the same in every line, and not show.
      return { ...Object.fromEntries(indices.map((index) => [index, all[index]])), omega: i === 1 ? '950.5' : omega };
    }),
  }));

export const styles = fc.record({
  separator: oneOf(',', ', ', ';', '\t', ' ', 'fixed'),
  spelling: fc.nat(5),
  extras: fc.subarray(Object.keys(EXTRAS), { maxLength: 3 }),
  order: maybe(fc.array(fc.nat(99), { minLength: 8, maxLength: 8 }), 1),
  hasDecimalComma: maybe(fc.constant(true)),
  indexForm: maybe(oneOf('.0', 'e')),
  quotesAll: maybe(fc.constant(true), 5),
  rowNames: maybe(oneOf('pandas', 'R'), 4),
  isHeaderComment: maybe(fc.constant(true), 4),
  title: maybe(oneOf('Modes of the tank', '# made on 2026-03-04', 'depth,0.4')),
  lineEnd: oneOf('\n', '\n', '\r\n'),
  slip: maybe(oneOf('unquoted', 'doubled tab', 'thousands', 'unit', 'exponent', 'bare row names', 'short ends'), 1),
});

/** Whether a style leaves no doubt, so that the table must be read. */
export function isSound({ separator, extras, hasDecimalComma, rowNames, isHeaderComment, slip, title, quotesAll }) {
  const isBlank = separator === ' ' || separator === 'fixed';
  if (slip || (quotesAll && rowNames === 'R') || (isHeaderComment && (rowNames || title === 'depth,0.4'))) return false;
  return !hasDecimalComma && !(isBlank && rowNames === 'pandas' && extras.length > 0);
}

function frequencyCell(omega, line, { hasDecimalComma, slip }) {
  const [mark, group] = hasDecimalComma ? [',', '.'] : ['.', ','];
  if (slip === 'unit' && omega >= 1000) return `${omega / 1000} kHz`.replace('.', mark);
  if (slip === 'exponent' && line > 0) return Number(omega).toExponential().replace('e', ' E').replace('.', mark);
  const text = omega.replace('.', mark);
  if (slip === 'unit') return `${text} Hz`;
  return slip === 'thousands' ? text.replace(/^(\d)(\d{3})/, `$1${group}$2`) : text;
}

/** The text of a table in a style. */
export function save({ indices, modes }, style) {
  const { separator, spelling, extras, order, indexForm, quotesAll, rowNames, slip } = style;
  const index = (x) => (indexForm === 'e' ? x.toExponential(18) : `${x}${indexForm ?? ''}`);
  const columns = [
    ...indices.map((name) => [SPELLINGS[name][spelling], (i) => index(modes[i][name])]),
    [SPELLINGS.omega[spelling], (i) => frequencyCell(modes[i].omega, i, style)],
    ...extras.map((name) => EXTRAS[name]),
  ]
    .map((column, at) => [order?.[at] ?? at, column])
    .sort(([a], [b]) => a - b)
    .map(([, column]) => column);

  const mark = separator === 'fixed' ? ' ' : separator[0];
  const isBare = (cell) => slip === 'unquoted' || (mark === ' ' && /Hz$| E|[)\]]$/.test(cell));
  const needsQuotes = (cell) => quotesAll || (!isBare(cell) && (cell.includes(mark) || (cell === '' && mark === ' ')));
  const quoted = (cell) => (needsQuotes(cell) ? `"${cell}"` : cell);
  const lines = [columns.map(([name]) => name), ...modes.map((_, i) => columns.map(([, cellOf]) => cellOf(i)))].map(
    (cells, line) => {
      const all = cells.map((cell) => (rowNames === 'R' && line === 0 ? `"${cell}"` : quoted(cell)));
      if (slip === 'short ends') while (/^("")?$/.test(all.at(-1))) all.pop();
      if (slip === 'doubled tab' && mark === '\t' && line === 1) all.splice(1, 0, '');
      if (slip === 'bare row names') return line > 0 ? [String(line), ...all] : all;
      if (rowNames === 'pandas') return [line > 0 ? String(line - 1) : mark === ' ' ? '""' : '', ...all];
      return rowNames && line > 0 ? [`"${line}"`, ...all] : all;
    },
  );
  const join = (cells) =>
    separator === 'fixed' ? cells.map((cell) => cell.padEnd(28)).join('') : cells.join(separator);
  const [header, ...rows] = lines.map(join);
  const top = [...(style.title ? [style.title] : []), style.isHeaderComment ? `# ${header}` : header];
  return [...top, ...rows, ''].join(style.lineEnd);
}
