import { fail } from '../../errors.js';
import { formOf } from '../../math/mode-form.js';
import { unpacked } from '../../math/modes.js';
import { type Job, jobOf } from '../../plan/job.js';
import { hasClassKinds } from '../../problem/problem.js';
import { nounOf } from '../../problem/process.js';
import { formatCount, parseInteger } from '../../problem/quantities.js';
import { LISTING, modesOfRow, objectsOf } from '../../run/objects.js';
import { Run, type RunOptions } from '../../run/run.js';
import { clusterOf } from './one-cluster.js';

const MOST_ROWS = 100_000;
const LINES_PER_PIECE = 512;
const MOST_ROUTED_MODES = 40;

/** A cluster in Graphviz's language. A quartet is a dot, with solid edges to one side and dashed ones to the other. */
export async function* clusterGraph(job: Job, options: RunOptions, number: number | string): AsyncGenerator<string> {
  const cluster = parseInteger(number, '--graph', 1);
  const { problem, modes } = await clusterOf(job, options, cluster, ({ quartets }) => {
    if (quartets <= MOST_ROWS) return;
    fail(
      `cluster ${cluster} has ${formatCount(quartets)} ${nounOf(job.problem)}, past the limit of ${formatCount(MOST_ROWS)} for a graph`,
      'use a smaller domain',
      hasClassKinds(job.problem) && 'try --kind scale',
    );
  });
  yield `graph cluster${cluster} {\n  overlap=false;\n  node [shape=ellipse];\n`;
  // Edges are drawn first, under opaque labels. In a small graph they are also led around those, which is slow in a large one.
  yield `  outputorder=edgesfirst;${modes.length <= MOST_ROUTED_MODES ? ' splines=true; sep="+12";' : ''}\n`;
  const labels = Array.from(unpacked(modes), (mode) => `"(${formOf(job.problem).columnsOf(mode)})";`);
  yield `  subgraph { node [style=filled, fillcolor=white]; ${labels.join(' ')} }\n`;
  let [text, count] = ['', 0];
  for await (const row of objectsOf(
    Run.open(jobOf(problem, LISTING), { ...options, store: undefined, method: undefined, threads: 1 }),
  )) {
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
