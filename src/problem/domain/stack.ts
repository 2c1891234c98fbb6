import { packMode } from '../../math/modes.js';
import { finish } from '../../once.js';
import { isWithinBounds, type Problem, type Runs } from '../problem.js';
import type { Domain } from './domain.js';
import { Hull } from './hull.js';
import { bytesOfRuns, findRuns, modesOfRuns, rankInRuns } from './runs.js';

/** The modes in space or on branches, which are a stack of planes. They are held as runs on the lines of their hull. */
export class Stack implements Domain {
  readonly fold = 1;
  readonly ranksBytes = 0;
  readonly foldedCount: number;
  readonly bytes: number;
  private readonly hull: Hull;
  private readonly runs: Runs;

  constructor(private readonly problem: Problem) {
    this.hull = new Hull(problem);
    this.runs = problem.runs ?? finish(findRuns(problem));
    this.foldedCount = this.runs.firstRanks[this.runs.firstRanks.length - 1];
    this.bytes = bytesOfRuns(this.runs);
  }

  contains(m: number, n: number): boolean {
    return isWithinBounds(this.problem, m, n) && this.rankOf(m, n) >= 0;
  }

  foldedModes(ranks: Iterable<number>): Iterable<number> {
    const { hull } = this;
    const middle = new Int32Array(2);
    let known = -1;
    return modesOfRuns(this.runs, ranks, (line, u) => {
      if (line !== known) hull.write(line, 0, middle, 0);
      known = line;
      return packMode(middle[0] + u * hull.step[0], middle[1] + u * hull.step[1]);
    });
  }

  /** It is −1 for a mode within the bounds that the condition leaves out. */
  rankOf(m: number, n: number): number {
    return rankInRuns(this.runs, this.hull.lineOf(m, n), this.hull.alongOf(m, n));
  }
}
