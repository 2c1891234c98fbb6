// The options that are formulas or conditions, but for the dispersion: with their names written out, and each in its role.

import { fail, type Warn } from '../../errors.js';
import { columnOf, variablesOf } from '../formula/expression.js';
import { BUILT_IN_NAMES, splitPlace } from '../formula/names.js';
import { parseRowFormula } from '../formula/parse.js';
import type { Scope } from '../formula/scope.js';
import { type Hints, splitWeight, textsIn, weightTextsOf } from '../listed/expectation.js';
import type { Coupling, RowCondition } from '../problem.js';

export interface Weight {
  readonly name: string;
  readonly formula: string;
}

/** Only the first three are part of a problem. */
export interface Formulas {
  /** What --where asks of modes, without the edges of a grid, and what it asks of rows. */
  readonly where?: string;
  readonly rowWhere?: string;
  readonly coupling?: Coupling;
  readonly fromWhere?: string;
  readonly atWhere?: string;
  readonly weights: readonly Weight[];
  readonly damping?: string;
}

/** All of some conditions as one, if there are any. */
function allOf(conditions: readonly string[]): string | undefined {
  return conditions.length > 0
    ? conditions.reduce((earlier, condition) => `(${earlier}) and (${condition})`)
    : undefined;
}

function readWeights(options: Hints, scope: Scope): Weight[] {
  const weights = weightTextsOf(options).map((text) => {
    const [name = 'sum', formula] = splitWeight(text);
    // A single = compares too.
    if (['detuning', 'coupling'].includes(name) || BUILT_IN_NAMES.has(splitPlace(name)?.[0] ?? ''))
      fail(`--weight cannot be named ${name}, which is a value of a row`, 'use another name', 'to compare, write ==');
    return { name, formula: scope.rowFormula(formula, '--weight') };
  });
  const repeated = weights.find(({ name }, i) => weights.findIndex((other) => other.name === name) < i);
  if (repeated)
    fail(`two weights have the name ${repeated.name}`, 'give each its own, as in --weight "rate=coupling^2"');
  return weights;
}

/** The further columns that a formula or a condition over a row depends on, and those of its coupling, in one order. */
export function furtherColumnsOf({ text = '0', coupling }: Partial<RowCondition>): string[] {
  const texts = [text, ...(coupling && 'formula' in coupling ? [coupling.formula] : [])];
  const variables = texts.flatMap((each) => variablesOf(parseRowFormula(each)));
  return [...new Set(variables.flatMap((variable) => columnOf(variable) ?? []))].sort();
}

export function usesCoupling(text = ''): boolean {
  return /(?<![\p{L}\d_])coupling(?![\p{L}\d_])/u.test(text);
}

export function readFormulas(options: Hints & { labelCoupling?: boolean }, scope: Scope, warn?: Warn): Formulas {
  function onModes(texts: readonly string[], option: string): string | undefined {
    const all = allOf(texts);
    return all === undefined ? undefined : scope.condition(all, option);
  }
  const given = textsIn(options.where);
  const onRows = given.filter((text) => scope.isOnRows(text, '--where'));
  const own = options.coupling === undefined ? undefined : scope.rowFormula(String(options.coupling), '--coupling');
  if (usesCoupling(own)) fail('--coupling cannot use coupling, which it defines', 'write its formula out');
  const formulas = {
    where: onModes(
      given.filter((text) => !onRows.includes(text)),
      '--where',
    ),
    rowWhere: allOf(onRows.map((text) => scope.rowCondition(text, '--where'))),
    coupling: own === undefined ? undefined : { formula: own },
    fromWhere: onModes(textsIn(options.fromWhere), '--from-where'),
    atWhere: onModes(textsIn(options.atWhere), '--at-where'),
    weights: readWeights(options, scope),
    damping: options.damping === undefined ? undefined : scope.formula(String(options.damping), '--damping'),
  };
  const users = [formulas.rowWhere, ...formulas.weights.map(({ formula }) => formula)];
  if (own && !options.labelCoupling && !users.some(usesCoupling))
    warn?.(
      'nothing uses --coupling, so it changes nothing',
      'add --label-coupling',
      'keep the rows that couple with --where "coupling != 0"',
    );
  return formulas;
}
