import { formOf } from '../../math/mode-form.js';
import { type Job, jobOf } from '../../plan/job.js';
import { withList } from '../../problem/options/cuts.js';
import { parseInteger } from '../../problem/quantities.js';
import { LISTING, modesOfRow, objectsOf } from '../../run/objects.js';
import type { RunOptions } from '../../run/run.js';
import { modesOfCluster } from './clusters.js';

const LINES_PER_PIECE = 512;
const MOST_ROUTED_MODES = 40;

/** A cluster in Graphviz's language. A quartet is a dot, with solid edges to one side and dashed ones to the other. */
export async function* clusterGraph(job: Job, options: RunOptions, number: number | string): AsyncGenerator<string> {
  const cluster = parseInteger(number, '--graph', 1);
  const modes = await modesOfCluster(job, options, cluster);
  yield `graph cluster${cluster} {\n  overlap=false;\n  node [shape=ellipse];\n`;
  // Edges are drawn first, under opaque labels. In a small graph they are also led around those, which is slow in a large one.
  yield `  outputorder=edgesfirst;${modes.length <= MOST_ROUTED_MODES ? ' splines=true; sep="+12";' : ''}\n`;
  const labels = modes.map((mode) => `"(${formOf(job.problem).columnsOf(mode)})";`);
  yield `  subgraph { node [style=filled, fillcolor=white]; ${labels.join(' ')} }\n`;
  // The quartets of a cluster are exactly those of its modes taken as a domain.
  const own = jobOf(withList(job.problem, modes), LISTING);
  let [text, count] = ['', 0];
  for await (const row of objectsOf(own, { ...options, store: undefined, threads: 1 })) {
    const edges = modesOfRow(row).map(
      (mode, place) => `q${count + 1} -- "(${mode})"${place < job.problem.process.left ? '' : ' [style=dashed]'};`,
    );
    text += `  q${++count} [shape=point, tooltip="${row.kind}"]; ${edges.join(' ')}\n`;
    if (count % LINES_PER_PIECE > 0) continue;
    yield text;
    text = '';
  }
  yield `${text}}\n`;
}
