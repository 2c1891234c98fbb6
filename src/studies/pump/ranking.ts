// The rows of a pump that grow fastest, or without a strength those of least threshold.

import { fail } from '../../errors.js';
import { rowConditionOf } from '../../evaluation/row-condition.js';
import { isBreathDue } from '../../flow/breath.js';
import type { RowBatch } from '../../flow/search.js';
import { type Measure, measuresOf } from '../../formats/rows/style.js';
import type { Table } from '../../formats/tables/table-writer.js';
import type { PhysicalOptions } from '../../frequency/physical.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf, packMode } from '../../math/modes.js';
import { mostListedModes } from '../../plan/budget.js';
import { pauser } from '../../plan/pauses.js';
import type { GivenMode } from '../../problem/listed/given-modes.js';
import type { Problem } from '../../problem/problem.js';
import { formatCount, formatSome, parseInteger } from '../../problem/quantities.js';
import { measuredTable } from '../measured-table.js';
import { daughtersStartOf, pumpRowOf } from './daughters.js';
import { type Fate, openPump, type Pumping, type PumpingOptions } from './pump.js';

export type RankingOptions = PumpingOptions & PhysicalOptions & { top?: number | string };

/** Mirror images differ in their last digits, and should tie. */
const RANKED_DIGITS = 10;
/** A rough figure is within this share of the true one. So many pairs beyond the top are kept, should that change their order. */
const ROUGHNESS = 1e-6;
const SPARE_PAIRS = 8;
/** A pair that is held takes as much as so many listed modes. */
const MODES_PER_PAIR = 4;

interface Entry {
  /** The less, the better. Of equals, the stronger coupling goes first, and then the lesser daughters. */
  readonly badness: number;
  readonly strength: number;
  readonly first: number;
  readonly second: number;
}

const rounded = (value: number) => Number(value.toPrecision(RANKED_DIGITS));

export interface RankedRows {
  readonly problem: Problem;
  readonly top: number;
  /** The real columns of a row. */
  readonly measures: Record<string, Measure>;
  find(): Promise<RowBatch>;
  /** Once they are found: how many rows there were to choose from, in words. */
  census(): string;
}

function measuresOfPump({ problem, scale, fateOf }: Pumping, { physical }: PhysicalOptions): Record<string, Measure> {
  const { water, energy } = scale;
  const fateAt = (rows: Int32Array, at: number) => fateOf(rows.subarray(at));
  return {
    ...measuresOf({ labelDetuning: true, labelCoupling: true }, problem),
    threshold: (rows, at) => fateAt(rows, at).threshold,
    ...(water && { threshold_steepness: (rows, at) => water.steepnessAt(fateAt(rows, at).threshold) }),
    ...(energy !== undefined && { growth_rate: (rows, at) => fateAt(rows, at).growthRate }),
    ...measuresOf({ physical }, problem),
  };
}

export async function rankPump(mode: GivenMode, options: RankingOptions): Promise<RankedRows> {
  const top = parseInteger(options.top ?? 10, '--top', 1);
  const pumping = await openPump(mode, options);
  const { problem, pump, scale, fateOf } = pumping;
  const [{ pairing }, { energy }, form] = [pumping.pairings, scale, formOf(problem)];
  const [row, start] = [pumpRowOf(problem, pump), daughtersStartOf(problem)];
  const badnessOf = ({ threshold, growthRate }: Fate) => (energy === undefined ? threshold : -growthRate);
  const worst = energy === undefined ? Number.POSITIVE_INFINITY : 0;
  let candidates = 0;

  const entryOf = (own: Int32Array, fate: Fate): Entry => ({
    badness: rounded(badnessOf(fate)),
    strength: rounded(Math.abs(pairing.coupling)),
    first: packMode(own[start], own[start + 1]),
    second: packMode(own[start + 2], own[start + 3]),
  });
  const order = (a: Entry, b: Entry) =>
    a.badness - b.badness ||
    b.strength - a.strength ||
    form.compare(a.first, b.first) ||
    form.compare(a.second, b.second);

  function rowOf({ first, second }: Entry): Int32Array {
    row.set([mOf(first), nOf(first), mOf(second), nOf(second)], start);
    return row;
  }

  function* rowsOf(entries: readonly Entry[]): Generator<Int32Array> {
    for (const entry of entries) yield rowOf(entry);
  }

  async function shortlist(): Promise<Entry[]> {
    const [entries, wanted, most] = [
      [] as Entry[],
      top + SPARE_PAIRS,
      mostListedModes(options, problem) / MODES_PER_PAIR,
    ];
    let ceiling = worst;
    function prune(): void {
      entries.sort(order).splice(wanted);
      const last = entries[wanted - 1]?.badness;
      ceiling = last === undefined ? worst : last + ROUGHNESS * Math.abs(last);
    }
    const { unstable, growing } = await pumping.survey((own, fate) => {
      if (badnessOf(fate) > ceiling || badnessOf(fate) === worst) return;
      if (entries.push(entryOf(own, fate)) > 1.25 * wanted + 64) prune();
      if (entries.length > most)
        fail(`over ${formatCount(most)} rows are more than can be held`, 'lower --top', 'raise --memory');
    });
    candidates = energy === undefined ? unstable : growing;
    prune();
    return entries;
  }

  async function find(): Promise<RowBatch> {
    const [entries, pause] = [await shortlist(), pauser(options.signal)];
    for (const [i, entry] of entries.entries()) {
      entries[i] = entryOf(rowOf(entry), fateOf(row));
      if (isBreathDue()) await pause();
    }
    const best = entries
      .filter(({ badness }) => badness < worst)
      .sort(order)
      .slice(0, top);
    pumping.warnIfTooStrong(rowsOf(best));
    const [rows, condition] = [new Int32Array(best.length * (row.length + 1)), rowConditionOf(problem)];
    for (const [i, entry] of best.entries()) {
      const at = i * (row.length + 1);
      pumping.pairings.tune(rowOf(entry), false);
      rows.set([...row, pairing.label], at);
      condition?.arrange(rows, at, pairing.label, pump);
    }
    return rows;
  }

  const census = () =>
    `${formatSome(candidates, 'pairs')} that ${energy === undefined ? 'can grow' : candidates === 1 ? 'grows' : 'grow'}`;
  return { problem, top, measures: measuresOfPump(pumping, options), find, census };
}

export async function pumpTable(mode: GivenMode, options: RankingOptions): Promise<Table & Pick<RankedRows, 'census'>> {
  const { problem, top, measures, find, census } = await rankPump(mode, options);
  return { ...measuredTable(problem, measures, find, options.signal), lines: top, census };
}
