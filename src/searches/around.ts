// The rows of each of some modes, at the cost of their partners. A unit is one mode, and has each of its rows once.

import { noteGarbage } from '../flow/memory.js';
import { countBatches } from '../flow/row-counts.js';
import { type RowBatch, type Search, type Searcher, searcherOf, type Workspace } from '../flow/search.js';
import { type Mode, mOf, nOf } from '../math/modes.js';
import { sumOf } from '../math/sum.js';
import { limitsOf, type Problem } from '../problem/problem.js';
import { triadsAroundOf } from './lines/companions.js';
import { sieveSearcher } from './sieve.js';

/** `partnersOf` gives the searches for one mode. */
export function aroundSearch(problem: Problem, modes: Float64Array, partnersOf: (mode: Mode) => Search[]): Search {
  const modeOf = (unit: number): Mode => [mOf(modes[unit]), nOf(modes[unit])];
  // The zero mode, which comes first if at all, may have other searches than the rest.
  const samples = [0, modes.length - 1].flatMap((unit) => partnersOf(modeOf(unit)));
  const mostOf = (need: 'threadBytes' | 'arenaBytes') => Math.max(0, ...samples.map((search) => search[need] ?? 0));
  const [threadBytes, triads, { kinds }] = [mostOf('threadBytes'), triadsAroundOf(problem), problem];

  function* open(workspace: Workspace): Generator<number, Searcher> {
    const candidatesOf = triads && workspace.hasExtras ? yield* triads.open() : undefined;
    if (candidatesOf)
      return yield* sieveSearcher(problem, kinds, limitsOf(problem), workspace, (trial) => {
        const around = candidatesOf(trial);
        return (unit) => around(modeOf(unit));
      });

    async function* rows(unit: number): AsyncGenerator<RowBatch> {
      // What a search has opened lasts as long as its workspace.
      const own: Workspace = { arena: workspace.arena, gauge: { share: 0, start: 0 } };
      for (const search of partnersOf(modeOf(unit))) {
        const searcher = searcherOf(search, own);
        for (let part = 0; part < search.units; part++) {
          workspace.gauge.share = part / search.units;
          yield* searcher.rows(part);
        }
      }
      noteGarbage(threadBytes);
    }
    return { rows, count: (unit) => countBatches(rows(unit), problem, kinds) };
  }

  return {
    name: 'partners',
    tally: 'partners of several',
    kinds,
    units: modes.length,
    seconds: modes.length * (triads?.seconds ?? sumOf(samples.map(({ seconds }) => seconds)) / 2),
    threadBytes,
    arenaBytes: mostOf('arenaBytes'),
    extraBytes: triads?.bytes,
    open,
  };
}
