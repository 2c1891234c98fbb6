// The options that say what an axis conserves: --walls, --unconserved, --umklapp and --umklapp-along.

import { fail } from '../../errors.js';
import { type AxisRules, COMPONENTS, DIRECTIONS } from '../../math/axes.js';
import { INDICES } from '../../math/mode-form.js';
import type { Grid } from '../../math/modes.js';
import { hasDegrees } from '../laws/dispersion.js';
import { defined, type Physics } from '../problem.js';
import { isEvenAlong } from '../symmetry.js';

type GivenAxes = string | readonly string[];

export interface AxisOptions {
  /** The axes that end in walls, such as `'x'` or `'xy'`. Their modes are standing, with indices from 0. */
  walls?: GivenAxes;
  /** The indices that are mere labels and need not add up, such as `'n'` or `'n,p'`. */
  unconserved?: GivenAxes;
  /** Momentum holds modulo the `grid`. */
  umklapp?: boolean;
  /** The same along some axes only, such as `'x'`. */
  umklappAlong?: GivenAxes;
}

/** In increasing order. An axis may be named by its direction or by its index. */
function parseAxes(given: GivenAxes | undefined, option: string, isSpace: boolean): number[] | undefined {
  if (given === undefined) return undefined;
  const letters = String(given).toLowerCase().replace(/[\s,]/g, '');
  if (!/^[xyzmnp]+$/.test(letters))
    fail(
      `${option} must name ${option === '--unconserved' ? 'indices, such as n or n,p' : 'axes, such as x, xy or z'}, but is "${given}"`,
      letters.includes('b') && option === '--unconserved' && 'leave out b, as a branch is never conserved',
    );
  const axes = [0, 1, 2].filter((axis) => letters.includes(DIRECTIONS[axis]) || letters.includes(INDICES[axis]));
  if (axes.includes(2) && !isSpace)
    fail(`${option} ${given} names the third axis, but the problem is in the plane`, 'give the domain three sides');
  return axes;
}

/** `isRing` says that the law brings Umklapp with it. */
export function parseAxisRules(options: AxisOptions, isSpace: boolean, isRing: boolean, grid?: Grid): AxisRules {
  const walls = parseAxes(options.walls, '--walls', isSpace);
  const unconserved = parseAxes(options.unconserved, '--unconserved', isSpace);
  const along = parseAxes(options.umklappAlong, '--umklapp-along', isSpace);
  if (along && options.umklapp) fail('--umklapp is along all axes, and --umklapp-along along some', 'give one of them');
  if ((options.umklapp || along) && !grid)
    fail(
      `${along ? '--umklapp-along' : '--umklapp'} takes momentum modulo a grid`,
      'give the domain as --grid N or NxM',
    );
  const labelled = [...(walls ?? []), ...(along ?? [])].find((axis) => unconserved?.includes(axis));
  if (labelled !== undefined)
    fail(
      `${INDICES[labelled]} is unconserved, so its axis can have no ${walls?.includes(labelled) ? 'walls' : 'Umklapp'}`,
      'name it in only one of the two options',
    );

  const wraps = (axis: number) =>
    (along ? along.includes(axis) : options.umklapp || isRing) && !unconserved?.includes(axis);
  // Nothing wraps around a side of one point.
  const clash = walls?.find((axis) => wraps(axis) && grid?.[axis] !== 1);
  if (clash !== undefined)
    fail(
      `the axis ${DIRECTIONS[clash]} cannot have both walls and Umklapp, as ${isRing ? 'the law is that of a ring' : 'a lattice that wraps around has no ends'}`,
      'leave out --walls',
      isRing ? 'write the law as a formula' : 'name only the other axes with --umklapp-along',
    );
  const periods = grid?.map((points, axis) => (wraps(axis) && !walls?.includes(axis) ? points : 0));
  return defined({ umklapp: periods?.some(Boolean) ? periods : undefined, walls, unconserved });
}

/** Refuses a law that does not suit the rules of its axes. */
export function checkAxes(physics: Physics): void {
  if (hasDegrees(physics) && (physics.walls ?? physics.unconserved))
    fail(
      'rossby-sphere has its own rules, by which m is conserved and n lies in a triangle',
      `leave out ${physics.walls ? '--walls' : '--unconserved'}`,
      'write the law as a formula',
    );
  const odd = physics.walls?.find((axis) => !isEvenAlong(physics, axis));
  if (odd === undefined) return;
  const component = COMPONENTS[odd];
  fail(
    `walls along ${DIRECTIONS[odd]} need a law that is even in ${component}, so that a wave and its reflection make one mode, and this one is not seen to be`,
    `write it in abs(${component}) or ${component}^2`,
    'leave that axis out of --walls',
  );
}
