// The calls of the library by name: the command whose options each takes, and its errand if it has one.

import { fail } from '../errors.js';
import { chooseStyle } from '../formats/rows/style.js';
import { LISTING } from '../run/objects.js';
import { activations, cascade } from '../studies/cascade/cascade.js';
import { escapeTable } from '../studies/cascade/escape.js';
import { clusters, members } from '../studies/clusters/clusters.js';
import { invariantBasis, invariants } from '../studies/clusters/invariants.js';
import { paper } from '../studies/paper/paper.js';
import { detunings } from '../studies/statistics/detunings.js';
import { growth } from '../studies/statistics/growth.js';
import { histogram, multiplicity } from '../studies/statistics/multiplicity.js';
import { points } from '../studies/statistics/points.js';
import type { Study } from '../studies/study.js';
import { sums } from '../studies/sums/sums.js';
import { closestErrand, countErrand, type Errand, solveErrand, tableErrand } from './errands.js';
import { type DeclaredOption, optionsOf } from './options.js';
import type { CheckedOptions } from './types.js';

interface StudyCall {
  readonly command: string;
  readonly open: (options: CheckedOptions) => Study | Promise<Study>;
  /** One command may be several calls. Each then lacks some of its options. */
  readonly without?: readonly string[];
}

export const STUDIES = {
  growth: { command: 'stats growth', open: growth },
  multiplicity: { command: 'stats multiplicity', open: multiplicity },
  sums: { command: 'stats sum', open: sums },
  histogram: { command: 'stats histogram', open: histogram },
  detunings: { command: 'stats detuning', open: detunings },
  deficiencyPoints: { command: 'stats deficiency', open: points },
  clusters: { command: 'clusters', open: clusters, without: ['physical'] },
  clusterModes: { command: 'clusters', open: members },
  invariants: { command: 'invariants', open: invariants, without: ['physical'] },
  invariantBasis: { command: 'invariants', open: invariantBasis },
  cascade: { command: 'cascade', open: cascade, without: ['top', 'distinct'] },
  cascadeModes: { command: 'cascade', open: activations, without: ['top', 'distinct', 'onGeneration'] },
  cascadeEscape: { command: 'cascade', open: escapeTable, without: ['onGeneration'] },
  paper: { command: 'paper', open: paper },
} satisfies Record<string, StudyCall>;

export type StudyName = keyof typeof STUDIES;

/** Any call that is no study has the name of its command. */
export function optionsOfCall(call: string): DeclaredOption[] {
  const { command = call, without = [] }: Partial<StudyCall> = STUDIES[call as StudyName] ?? {};
  return optionsOf(command).filter(({ name }) => !without.includes(name));
}

type Saving = CheckedOptions & { readonly output?: string };

const SEARCHES = {
  count: (options: Saving) => countErrand({ ...options, json: /\.json$/i.test(options.output ?? '') }),
  solve: (options: Saving) => solveErrand(options, chooseStyle(options, options.output), LISTING),
  closest: (options: Saving) =>
    closestErrand(options, chooseStyle({ ...options, labelDetuning: true }, options.output)),
};

/** The calls that can be saved and estimated. */
export type ErrandName = keyof typeof SEARCHES | StudyName;

/** What opens the errand of a call, whose name no types may have checked. */
export function errandOf(call: ErrandName): (options: Saving) => Promise<Errand> {
  const names = Object.keys({ ...SEARCHES, ...STUDIES });
  if (!names.includes(call)) fail(`"${call}" is no call that can be saved or estimated`, `use ${names.join(', ')}`);
  if (call in SEARCHES) return SEARCHES[call as keyof typeof SEARCHES];
  return async (options) => tableErrand(await STUDIES[call as StudyName].open(options), options);
}
