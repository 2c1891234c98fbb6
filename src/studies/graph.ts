import { withList } from '../problem/define.js';
import type { Problem } from '../problem/problem.js';
import { parseInteger } from '../problem/quantities.js';
import { objectsOf } from '../run/objects.js';
import type { RunOptions } from '../run/run.js';
import { modesOfCluster } from './clusters.js';

const LINES_PER_PIECE = 512;

/** A cluster in Graphviz's language. A quartet is a dot, with solid edges to one side and dashed ones to the other. */
export async function* clusterGraph(
  problem: Problem,
  options: RunOptions,
  number: number | string,
): AsyncGenerator<string> {
  const cluster = parseInteger(number, '--graph', 1);
  const modes = await modesOfCluster(problem, options, cluster);
  yield `graph cluster${cluster} {\n  overlap=false;\n  node [shape=ellipse];\n`;
  // The quartets of a cluster are exactly those of its modes taken as a domain.
  const own = withList(problem, modes);
  let [text, count] = ['', 0];
  for await (const { k1, k2, k3, k4, kind } of objectsOf(own, { ...options, store: undefined, threads: 1 })) {
    const edges = [k1, k2, k3, ...(k4 ? [k4] : [])].map(
      ([m, n], place) => `q${count + 1} -- "(${m},${n})"${place < 2 ? '' : ' [style=dashed]'};`,
    );
    text += `  q${++count} [shape=point, tooltip="${kind}"]; ${edges.join(' ')}\n`;
    if (count % LINES_PER_PIECE > 0) continue;
    yield text;
    text = '';
  }
  yield `${text}}\n`;
}
