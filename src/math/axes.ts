// What each axis conserves. The axes m, n and p, or x, y and z, are numbered 0, 1 and 2.
//
//   periodic      the indices of a row add up
//   umklapp       they add up modulo a period
//   walls         they are at least 0, and add up for some choice of their signs
//   unconserved   they are labels, and need not add up

import { type Grid, wrapIndex } from './modes.js';

export type AxisRule = 'periodic' | 'umklapp' | 'walls' | 'unconserved';

/** The fields of a problem that say so. An axis that none of them names is periodic, and no list is empty. */
export interface AxisRules {
  /** The period of each axis, or 0 for one without Umklapp. */
  readonly umklapp?: Grid;
  readonly walls?: readonly number[];
  readonly unconserved?: readonly number[];
}

export const DIRECTIONS = ['x', 'y', 'z'] as const;
export const COMPONENTS = ['kx', 'ky', 'kz'] as const;

/** It is 0 without Umklapp. */
export function periodOf({ umklapp }: AxisRules, axis: number): number {
  return umklapp?.[axis] ?? 0;
}

export function ruleOf(rules: AxisRules, axis: number): AxisRule {
  if (rules.walls?.includes(axis)) return 'walls';
  if (rules.unconserved?.includes(axis)) return 'unconserved';
  return periodOf(rules, axis) > 0 ? 'umklapp' : 'periodic';
}

/** Whether the waves of every row have wave vectors that simply add up. Those of standing modes do. */
export function keepsMomentum({ umklapp, unconserved }: AxisRules): boolean {
  return !umklapp && !unconserved;
}

/** Whether the indices of a row along an axis meet its rule. Those of the right side come negated. */
export function addsUp(rules: AxisRules, axis: number, terms: readonly bigint[]): boolean {
  const rule = ruleOf(rules, axis);
  if (rule === 'unconserved') return true;
  if (rule === 'walls')
    return terms.reduce((sums, term) => sums.flatMap((sum) => [sum + term, sum - term]), [0n]).includes(0n);
  const sum = terms.reduce((all, term) => all + term);
  return (rule === 'umklapp' ? sum % BigInt(periodOf(rules, axis)) : sum) === 0n;
}

/** The indices up to a reach that one more mode may have, if it is to stand against some such terms. Each comes once. */
export function indicesBalancing(rules: AxisRules, axis: number, terms: readonly number[], reach: number): number[] {
  const rule = ruleOf(rules, axis);
  if (rule === 'unconserved') return Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  const sum = terms.reduce((all, term) => all + term);
  const indices =
    rule === 'walls'
      ? terms.reduce((sums, term) => sums.flatMap((each) => [each + term, Math.abs(each - term)]), [0]).map(Math.abs)
      : [rule === 'umklapp' ? wrapIndex(sum, periodOf(rules, axis)) : sum];
  return [...new Set(indices)].filter((index) => Math.abs(index) <= reach);
}
