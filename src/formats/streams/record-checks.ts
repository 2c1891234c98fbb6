// Records back into batches. A user's filter may drop any of them, but whatever else it does must not pass unseen.

import { MAX_SHELL_MODES } from '../../config.js';
import { fail } from '../../errors.js';
import { type Batch, Batcher, CLASS, MODE } from '../../flow/batches.js';
import { packMode } from '../../math/modes.js';
import { PAIR } from '../../math/pairs.js';
import { normOf } from '../../math/row.js';
import { classOf, normOfShell, weightOf } from '../../math/weights.js';
import { Layout } from '../../pipeline/layout.js';
import { planeDomainOf } from '../../problem/domain/domains.js';
import { powerOf } from '../../problem/laws/dispersion.js';
import type { Problem } from '../../problem/problem.js';
import type { Content, Converter } from './records.js';

type Fields = Record<string, unknown>;

function refuseChange(cause: string): never {
  fail(cause, 'a filter may only drop records');
}

function integer(value: unknown, name: string): number {
  return Number.isSafeInteger(value)
    ? (value as number)
    : fail(`"${name}" must be a whole number`, 'keep or drop whole records');
}

function modeIn(problem: Problem, record: Fields, side = ''): [m: number, n: number] {
  const [m, n] = [integer(record[`m${side}`], `m${side}`), integer(record[`n${side}`], `n${side}`)];
  return planeDomainOf(problem).contains(m, n) ? [m, n] : refuseChange(`(${m}, ${n}) is not in the domain`);
}

/** Checks that each shell is real and comes after the last, in the order of the `classes` stage. */
function shellOrder(problem: Problem): (q: number, weight: number) => void {
  const domain = planeDomainOf(problem);
  const { root } = powerOf(problem);
  const modes = new Float64Array(MAX_SHELL_MODES);
  const hasModes = (q: number, weight: number) => domain.shell(normOfShell(q, weight, root), modes) > 0;
  let last = { q: 0, weight: 0, lead: 0 };
  return (q, weight) => {
    if (q < 1 || weight < 1 || !hasModes(q, weight) || weightOf(q, root) !== 1)
      refuseChange(`the domain has no class ${q} with weight ${weight}`);
    let lead = last.lead;
    if (q !== last.q) {
      let lightest = root === 1 ? 1 : domain.nextWeight(q, 0);
      while (root > 1 && lightest < weight && !hasModes(q, lightest)) lightest = domain.nextWeight(q, lightest);
      lead = normOfShell(q, lightest, root);
    }
    if (lead < last.lead || (q === last.q && weight <= last.weight))
      fail(
        `class ${q} with weight ${weight} is repeated or out of order`,
        'a filter may drop records but not move them',
      );
    last = { q, weight, lead };
  };
}

function classBatches(problem: Problem): Converter<Fields, Batch> {
  const out = new Batcher(Float64Array);
  const check = shellOrder(problem);
  return {
    *add(record) {
      const q = integer(record.q, 'q');
      if (!Array.isArray(record.weights)) fail('"weights" must be a list', 'keep or drop whole records');
      for (const weight of record.weights) {
        check(q, integer(weight, 'weights'));
        if (out.room < CLASS) yield out.take();
        out.values[out.length++] = q;
        out.values[out.length++] = weight;
      }
    },
    end: () => out.end(),
  };
}

function modeBatches(problem: Problem): Converter<Fields, Batch> {
  const out = new Batcher(Float64Array);
  const check = shellOrder(problem);
  const seen = new Set<number>();
  let shell: number[] = [];
  function* closeShell(): Generator<Batch> {
    if (out.room < shell.length) yield out.take();
    out.values.set(shell, out.length);
    out.length += shell.length;
    shell = [];
    seen.clear();
  }
  return {
    *add(record) {
      const [q, weight] = [integer(record.q, 'q'), integer(record.weight, 'weight')];
      const [m, n] = modeIn(problem, record);
      if (normOf(problem, m, n) !== normOfShell(q, weight, powerOf(problem).root))
        refuseChange(`(${m}, ${n}) is not in class ${q} with weight ${weight}`);
      if (shell.length < MODE || q !== shell[0] || weight !== shell[1]) {
        check(q, weight);
        yield* closeShell();
      }
      if (!seen.has(packMode(m, n))) shell.push(q, weight, m, n);
      seen.add(packMode(m, n));
    },
    *end() {
      yield* closeShell();
      yield* out.end();
    },
  };
}

/** Halves may come in any order, and the join counts a repeated one once. */
function halfBatches(problem: Problem): Converter<Fields, Batch> {
  const layout = new Layout(problem, 1);
  const out = new Batcher<Batch>(layout.Type);
  let [norm, weight] = [0, 0];
  return {
    *add(record) {
      const [[mL, nL], [mR, nR]] = [modeIn(problem, record, 'L'), modeIn(problem, record, 'R')];
      if (normOf(problem, mL, nL) !== norm) {
        norm = normOf(problem, mL, nL);
        weight = weightOf(norm, powerOf(problem).root);
      }
      const [dm, dn] = [mL - mR, nL - nR];
      const stated = { q: classOf(norm, weight, powerOf(problem).root), weight, dm, dn };
      const agrees = Object.entries(stated).every(([name, value]) => (record[name] ?? value) === value);
      if (!agrees || normOf(problem, mR, nR) !== norm || (dm === 0 && dn === 0))
        refuseChange(`(${mL}, ${nL}) and (${mR}, ${nR}) are not the half that the record says`);
      if (out.room < PAIR) yield out.take();
      out.values[out.length++] = layout.keyOf(dm, dn);
      out.values[out.length++] = layout.positionOf(dm, dn, mL + mR, nL + nR, weight);
    },
    end: () => out.end(),
  };
}

/** The batches are unfolded. */
export function toBatches(content: Content, problem: Problem): Converter<Fields, Batch> {
  return { classes: classBatches, modes: modeBatches, halves: halfBatches }[content](problem);
}
