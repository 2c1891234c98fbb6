import { fail } from '../../errors.js';
import { ANGLE_KINDS, CLASS_KINDS, type Kind, SHAPES, type Shape } from '../../math/row.js';
import type { Suggested } from '../../spelling.js';
import { parseDispersion } from '../laws/dispersion.js';
import { hasClassKinds, type Kinded, type Physics, planeOnly } from '../problem.js';
import { QUARTETS } from '../process.js';

type OneOrSome<Names extends string> = Suggested<Names> | readonly Suggested<Names>[];

export interface KindOptions {
  /** Kinds, or the groups `angle`, `one-class`, `exact` and `all` (the default). */
  kind?: OneOrSome<Kind | 'angle' | 'one-class' | 'all'>;
  /** Keeps the scale quartets of these shapes only. Without `kind`, it implies `kind: 'scale'`. */
  shape?: OneOrSome<Shape>;
  /** Leaves out the collinear scale quartets, whose coupling is 0 for gravity waves. */
  noCollinear?: boolean;
}

function wordsIn(list: string | readonly string[]): string[] {
  return String(list)
    .split(',')
    .map((word) => word.trim().toLowerCase());
}

function choose<T extends string>(
  given: string | readonly string[],
  option: string,
  names: readonly T[],
  groups: ReadonlyMap<string, readonly T[]> = new Map(),
): T[] {
  const chosen = wordsIn(given).flatMap<string>((word) => {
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
  options: KindOptions,
  law: Kinded & Pick<Physics, 'detuning'> = {
    dispersion: parseDispersion(),
    process: QUARTETS,
  },
): { kinds: Kind[]; shapes: Shape[] } {
  const exact: readonly Kind[] = hasClassKinds(law) ? CLASS_KINDS : ['exact'];
  const all: readonly Kind[] = law.detuning ? [...exact, 'near'] : exact;
  const groups = new Map<string, readonly Kind[]>([
    ['exact', exact],
    ['all', all],
  ]);
  if (hasClassKinds(law)) groups.set('angle', ANGLE_KINDS).set('one-class', ['one-class-angle', 'scale']);
  else if (options.shape || options.noCollinear)
    fail(
      `${options.shape ? '--shape' : '--no-collinear'} is for the scale quartets of a power law${planeOnly(law)}`,
      'leave it out',
    );
  const ofClasses = wordsIn(options.kind ?? '').find((word) => [...CLASS_KINDS, 'angle', 'one-class'].includes(word));
  if (ofClasses && planeOnly(law))
    fail(`--kind ${ofClasses} is for the quartets of a power law${planeOnly(law)}`, 'use --kind exact');
  const kinds = choose(options.kind ?? (options.shape ? 'scale' : 'all'), '--kind', all, groups);
  if (options.shape && !kinds.includes('scale')) fail('--shape selects scale quartets', 'add scale to --kind');
  const shapes = choose(options.shape ?? SHAPES, '--shape', SHAPES).filter(
    (shape) => shape !== 'collinear' || !options.noCollinear,
  );
  return shapes.length > 0
    ? { kinds, shapes }
    : fail('--no-collinear leaves nothing of --shape collinear', 'give one of them');
}
