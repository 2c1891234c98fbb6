// From options as users give them to the physics of a problem: all of it but the bounds of its domain.

import { MAX_LIMIT_DIGITS, MAX_NORM } from '../config.js';
import { fail, type Warn } from '../errors.js';
import { type Fraction, fraction, parseDecimal, parseRatio, toNumber } from '../math/big-integers.js';
import { ANGLE_KINDS, CLASS_KINDS, type Kind, type Metric, SHAPES, type Shape } from '../math/row.js';
import { type Dispersion, parseDispersion } from './dispersion.js';
import { type Lets, Scope } from './formula/scope.js';
import { type Detuning, defined, hasClassKinds, type Physics } from './problem.js';
import { type Process, QUARTETS, TRIADS } from './process.js';
import { tidy } from './quantities.js';

/** Numbers may also be given as the command line takes them: `'1e4'`, `'40x30'`, `'4:3'`, `'3/2'`. */
export interface ExactPhysicsOptions {
  /** The ratio Lx : Ly of the sides of the torus, such as `[4, 3]` or `'sqrt(2):1'`. Default 1:1. */
  aspect?: string | readonly [number, number];
  /** `gravity` (the default), `capillary`, `acoustic`, `schrodinger`, the power of |k|, or a formula. */
  dispersion?: number | string;
  /** Kinds, or the groups `angle`, `one-class`, `exact` and `all` (the default). */
  kind?: string | readonly string[];
  /** Keeps the scale quartets of these shapes only. Without `kind`, it implies `kind: 'scale'`. */
  shape?: string | readonly string[];
  /** Leaves out the collinear scale quartets, whose coupling is 0 for gravity waves. */
  noCollinear?: boolean;
  /** Only the modes that meet a condition in `m`, `n` and `k`. */
  where?: string;
  /** Names for the formulas and conditions, such as `{ g: 9.81, c: 'sqrt(g*h)' }`. */
  let?: Lets;
  /** Whether (0, 0) is a mode too. */
  zeroMode?: boolean;
}

export interface DetuningOptions {
  /** Also the rows with 0 < |Δ| ≤ this. A number stands for its shortest decimal. */
  detuning?: number | string;
  /** The same with this times the least |ω| of the row. */
  relativeDetuning?: number | string;
}

export type PhysicsOptions = ExactPhysicsOptions & DetuningOptions & { waves?: 3 | 4 | '3' | '4' };

function choose<T extends string>(
  given: string | readonly string[],
  option: string,
  names: readonly T[],
  groups: ReadonlyMap<string, readonly T[]> = new Map(),
): T[] {
  const chosen = String(given)
    .split(',')
    .map((word) => word.trim().toLowerCase())
    .flatMap<string>((word) => {
      if (names.includes(word as T)) return [word];
      if (word === 'near' && option === '--kind')
        fail('--kind near needs a limit', 'add --detuning', 'add --relative-detuning');
      return (
        groups.get(word) ??
        fail(`${option} cannot be "${word}"`, `use ${[...new Set([...names, ...groups.keys()])].join(', ')}`)
      );
    });
  return names.filter((name) => chosen.includes(name));
}

export function parseSelection(
  options: PhysicsOptions,
  law: Pick<Physics, 'dispersion' | 'process' | 'detuning'> = { dispersion: parseDispersion(), process: QUARTETS },
): { kinds: Kind[]; shapes: Shape[] } {
  const exact: readonly Kind[] = hasClassKinds(law) ? CLASS_KINDS : ['exact'];
  const all: readonly Kind[] = law.detuning ? [...exact, 'near'] : exact;
  const groups = new Map<string, readonly Kind[]>([
    ['exact', exact],
    ['all', all],
  ]);
  if (hasClassKinds(law)) groups.set('angle', ANGLE_KINDS).set('one-class', ['one-class-angle', 'scale']);
  else if (options.shape || options.noCollinear)
    fail(`${options.shape ? '--shape' : '--no-collinear'} is for the scale quartets of a power law`, 'leave it out');
  const kinds = choose(options.kind ?? (options.shape ? 'scale' : 'all'), '--kind', all, groups);
  if (options.shape && !kinds.includes('scale')) fail('--shape selects scale quartets', 'add scale to --kind');
  const shapes = choose(options.shape ?? SHAPES, '--shape', SHAPES).filter(
    (shape) => shape !== 'collinear' || !options.noCollinear,
  );
  return shapes.length > 0
    ? { kinds, shapes }
    : fail('--no-collinear leaves nothing of --shape collinear', 'give one of them');
}

function parseAspect(given: PhysicsOptions['aspect'] = '1:1'): Metric {
  const text = typeof given === 'object' ? given.join(':') : tidy(given);
  const squareOf = (side: string): Fraction | undefined => {
    const [, radicand] = /^\s*sqrt\s*\((.*)\)\s*$/i.exec(side) ?? [];
    const value = parseDecimal((radicand ?? side).trim());
    if (!value || value.numerator <= 0n) return undefined;
    return radicand ? value : { numerator: value.numerator ** 2n, denominator: value.denominator ** 2n };
  };
  const [first, second = '1', ...rest] = text.split(/[:/]/);
  const [x, y] = [squareOf(first), squareOf(second)];
  if (!x || !y || rest.length > 0)
    fail(`--aspect must be two positive numbers such as 4:3 or sqrt(2):1, but is "${text}"`);
  const ratio = fraction(x.numerator * y.denominator, x.denominator * y.numerator);
  const [normM, normN] = [Number(ratio.denominator), Number(ratio.numerator)];
  if (Math.max(normM, normN) > MAX_NORM)
    fail(`--aspect ${text} has too many digits`, 'use a ratio of smaller integers');
  return { normM, normN };
}

/** One spelling for each rational: the shortest decimal of a double where that is exact, and otherwise a fraction. */
export function spellLimit(limit: Fraction): string {
  const short = String(Number(toNumber(limit).toPrecision(15)));
  const back = parseDecimal(short);
  const isExact = back && back.numerator * limit.denominator === limit.numerator * back.denominator;
  return isExact ? short : `${limit.numerator}/${limit.denominator}`;
}

export function parseLimit(given: number | string, option = '--detuning'): Fraction {
  const limit = parseRatio(tidy(given), /\//);
  if (limit && limit.numerator >= 0n && `${limit.numerator}${limit.denominator}`.length <= MAX_LIMIT_DIGITS)
    return limit;
  fail(
    `${option} must be a number of at least 0 and at most ${MAX_LIMIT_DIGITS} digits, such as 1e-5, but is "${given}"`,
  );
}

function parseDetuning({ detuning, relativeDetuning }: DetuningOptions): Detuning | undefined {
  if (detuning !== undefined && relativeDetuning !== undefined)
    fail('--detuning and --relative-detuning are two rules for one limit', 'give one of them');
  const [given, relative] = [detuning ?? relativeDetuning, relativeDetuning !== undefined];
  if (given === undefined) return undefined;
  return { limit: spellLimit(parseLimit(given, relative ? '--relative-detuning' : '--detuning')), relative };
}

function parseProcess({ waves, zeroMode }: PhysicsOptions, dispersion: Dispersion): Process {
  const count = String(waves ?? (dispersion.type === 'rational' ? 3 : 4)).trim();
  if (count !== '3' && count !== '4') fail(`--waves must be 3 or 4, but is "${waves}"`);
  if (dispersion.type === 'rational' && count !== '3')
    fail(`--dispersion ${dispersion.name} is for triads`, 'leave out --waves', 'for quartets write a formula');
  if (dispersion.type === 'rational' && zeroMode)
    fail(`the frequency of the mode (0, 0) is not finite for ${dispersion.name}`, 'leave out --zero-mode');
  return count === '3' ? TRIADS : QUARTETS;
}

/** `fallback` is the detuning of a command that has one even when none is given. */
export function definePhysics(options: PhysicsOptions & { onWarning?: Warn }, fallback?: Detuning): Physics {
  const scope = new Scope(options.let, options.onWarning);
  const dispersion = parseDispersion(options.dispersion, scope);
  const law = { dispersion, process: parseProcess(options, dispersion), detuning: parseDetuning(options) ?? fallback };
  const where = options.where === undefined ? undefined : scope.condition(options.where, '--where');
  scope.warnOfUnused();
  if (options.zeroMode && dispersion.type === 'power' && dispersion.exponent < 0)
    fail('the frequency of the mode (0, 0) is not finite for a negative power', 'leave out --zero-mode');
  return defined({
    ...parseAspect(options.aspect),
    ...law,
    ...parseSelection(options, law),
    where,
    zeroMode: options.zeroMode ? true : undefined,
  });
}
