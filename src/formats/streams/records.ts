// Batches as readable records. Records are never folded, so that a filter sees every mode and every half.

import { type Batch, CLASS, endOfShell, unfoldShell } from '../../flow/batches.js';
import { iroot } from '../../math/integers.js';
import { type Fold, mOf, nOf } from '../../math/modes.js';
import { PAIR } from '../../math/pairs.js';
import { Layout } from '../../pipeline/layout.js';
import { Point } from '../../pipeline/point.js';
import { powerOf } from '../../problem/laws/dispersion.js';
import type { Problem } from '../../problem/problem.js';

export type Content = 'classes' | 'modes' | 'halves';

/** What a stream between two stages carries. */
export interface StreamHeader {
  readonly content: Content;
  readonly problem: Problem;
  readonly fold: Fold;
  /** Whether it has been in a form that a user could filter. */
  readonly filtered: boolean;
}

export type StreamRecord = Record<string, number | number[]>;

/** Turns one kind of thing into another, and may hold some back until the end. */
export interface Converter<In, Out> {
  add(item: In): Iterable<Out>;
  end(): Iterable<Out>;
}

/** A class with more weights takes several records, which keeps its lines within the limit. */
const WEIGHTS_PER_RECORD = 2048;

function classRecords(): Converter<Batch, StreamRecord> {
  let open = { q: 0, weights: [] as number[] };
  const end = () => (open.weights.length > 0 ? [open] : []);
  return {
    *add(classes) {
      for (let at = 0; at < classes.length; at += CLASS) {
        if (classes[at] !== open.q || open.weights.length === WEIGHTS_PER_RECORD) {
          yield* end();
          open = { q: classes[at], weights: [] };
        }
        open.weights.push(classes[at + 1]);
      }
    },
    end,
  };
}

function modeRecords({ fold }: StreamHeader): Converter<Batch, StreamRecord> {
  return {
    *add(modes) {
      for (let start = 0, end = 0; start < modes.length; start = end) {
        end = endOfShell(modes as Float64Array, start);
        for (const mode of unfoldShell(modes as Float64Array, start, end, fold).slice())
          yield { q: modes[start], weight: modes[start + 1], m: mOf(mode), n: nOf(mode) };
      }
    },
    end: () => [],
  };
}

function halfRecords({ problem, fold }: StreamHeader): Converter<Batch, StreamRecord> {
  const point = new Point(new Layout(problem, fold));
  return {
    *add(halves) {
      for (let at = 0; at < halves.length; at += PAIR) {
        point.load(halves, at, at + PAIR);
        const q = point.q[0];
        const weight = iroot(point.norm[0] / q, powerOf(problem).root);
        for (const image of point.images) {
          point.orient(image);
          const { dm, dn, m, n } = point;
          for (let i = 0; i < point.count; i++)
            yield { q, weight, dm, dn, mL: m[i], nL: n[i], mR: m[i] - dm, nR: n[i] - dn };
        }
      }
    },
    end: () => [],
  };
}

export function toRecords(header: StreamHeader): Converter<Batch, StreamRecord> {
  return { classes: classRecords, modes: modeRecords, halves: halfRecords }[header.content](header);
}
