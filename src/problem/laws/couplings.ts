// Which coupling the rows of a problem have: the user's own, or that of its law.

import { fail } from '../../errors.js';
import { keepsMomentum } from '../../math/axes.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import { oncePer } from '../../once.js';
import { Scope } from '../formula/scope.js';
import type { Coupling, Physics } from '../problem.js';
import { isQuartets, isTriads } from '../process.js';
import { hasDegrees, rationalLawOf, spellPower } from './dispersion.js';
import { type NamedCoupling, type Surface, waterTriads } from './named-laws.js';

function triadsOf(physics: Physics): NamedCoupling | undefined {
  const { dispersion } = physics;
  if (dispersion.type === 'formula') return dispersion.triads;
  if (dispersion.type !== 'power') return rationalLawOf(physics)?.triads;
  return ['1/2', '3/2'].includes(spellPower(dispersion)) ? waterTriads() : undefined;
}

/** The depth of water on which these are gravity waves. */
function depthOf({ dispersion }: Physics): number | undefined {
  if (dispersion.type === 'formula') return dispersion.depth;
  return dispersion.type === 'power' && spellPower(dispersion) === '1/2' ? Number.POSITIVE_INFINITY : undefined;
}

/** The water that the waves are on, if they are on any. */
export function surfaceOf(physics: Physics): Surface | undefined {
  const { dispersion } = physics;
  if (!isPlanar(physics)) return undefined;
  if (dispersion.type === 'formula') return dispersion.surface;
  const power = dispersion.type === 'power' && spellPower(dispersion);
  const [g, sigma] = [+(power === '1/2'), +(power === '3/2')];
  return g + sigma > 0 ? { g, sigma, depth: Number.POSITIVE_INFINITY } : undefined;
}

function couplingOfLaw(physics: Physics): Coupling | undefined {
  const { dispersion, box } = physics;
  if (physics.branches) return undefined;
  if (isQuartets(physics) && dispersion.type === 'power' && spellPower(dispersion) === '2')
    return { formula: '1', isOfLaw: true };
  if (!keepsMomentum(physics)) return undefined;
  if (hasDegrees(physics)) return { kernel: 'sphere' };
  const depth = depthOf(physics);
  if (isQuartets(physics) && isPlanar(physics) && depth !== undefined)
    return { kernel: 'zakharov', depth: String(depth), step: box?.step ?? 1 };
  const named = isTriads(physics) ? triadsOf(physics) : undefined;
  // Water has a surface, so only a law that names kz is one of space.
  if (!named || /kz/.test(JSON.stringify(named)) === isPlanar(physics)) return undefined;
  const scope = new Scope(named.lets, undefined, box?.stepFormula, formOf(physics));
  return { formula: scope.builtInOverRow(named.formula), isOfLaw: true };
}

const knownCouplingOf = oncePer((physics: Physics): [Coupling?] => [physics.coupling ?? couplingOfLaw(physics)]);

/** Between walls it is that of the travelling waves. `user` is the option that needs it. */
export function couplingOf(physics: Physics, user = 'a formula'): Coupling {
  const [coupling] = knownCouplingOf(physics);
  if (coupling) return coupling;
  // Of the quartets on water in the plane, only those with surface tension have none.
  const isWater = isPlanar(physics) && keepsMomentum(physics) && triadsOf(physics) !== undefined;
  const own = 'give your own with --coupling';
  if (isWater && isQuartets(physics))
    fail(
      `${user} needs a coupling, but that of quartets with surface tension has poles at their triads`,
      own,
      'use gravity waves, which water without sigma has',
    );
  if (physics.unconserved)
    fail(`${user} needs a coupling, but that of a law holds only where every index is conserved`, own);
  const laws = isTriads(physics)
    ? 'triads have one without branches or Umklapp: inertial, or in the plane water, capillary or rossby'
    : '2:2 quartets have one: schrodinger, or gravity waves in the plane, without branches or Umklapp';
  fail(`${user} needs a coupling, but none is known for these rows`, own, `name a law whose ${laws}`);
}
