import { type Command, Option } from 'commander';
import { clusters, members } from '../../studies/clusters.js';
import { clusterGraph } from '../../studies/graph.js';
import { formatByName } from '../../disk/extensions.js';
import { writeTo } from '../../disk/output.js';
import { destinationOf } from '../paths.js';
import { define, problemOf, runOptionsOf } from '../flags.js';
import { printTable, TABLE_GROUPS, type TableFlags } from '../table-command.js';

export function addClusters(program: Command): void {
  define(program, 'clusters', 'the groups of modes that quartets connect, largest first', TABLE_GROUPS, [
    'wavesieve clusters -D 100 --kind scale',
    'wavesieve clusters -D 100 --kind scale --graph 1 | neato -Tsvg > cluster.svg',
  ])
    .option('--per-mode', 'list each mode with its cluster')
    .addOption(
      new Option('--graph <cluster>', 'export one cluster as a Graphviz graph').conflicts([
        'perMode',
        'json',
        'format',
      ]),
    )
    .action(async (flags: TableFlags & { perMode?: boolean; graph?: string }) => {
      const [problem, options, { graph }] = [await problemOf(flags), runOptionsOf(flags), flags];
      if (graph === undefined) return printTable(flags, (flags.perMode ? members : clusters)(problem, options));
      formatByName(flags.output, ['dot']);
      await writeTo(destinationOf(flags), async (sink) => {
        for await (const text of clusterGraph(problem, options, graph)) await sink.write(Buffer.from(text));
      });
    });
}
