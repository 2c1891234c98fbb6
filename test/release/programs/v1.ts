// Compiles against release 1, and so must against every later one. It is never run.
import * as w from 'wavesieve';

const options: w.Options = { size: [9, 6], aspect: '3:2', dispersion: 'capillary', kind: 'scale', shard: '0/2' };
const whole: w.AnalysisOptions = { radius: 20, memory: '128M', onProgress: ({ done }: w.Progress) => void done };
const start: w.CascadeStart = { fromRadius: 3 };

export const counts: w.Counts = await w.count(options);
export const total: bigint = counts.total;
export const quartets: AsyncGenerator<w.Quartet>[] = [
  w.solve(options),
  w.solve({ size: 5, dispersion: 1.5 }),
  w.solve({ modes: [[1, 2]], dispersion: process.argv[2] }),
  w.partners([1, 2], { size: 5 }),
];
for await (const { k1, kind, shape } of w.solve({ size: 5 })) {
  const parts: [w.Mode, w.Kind, w.Shape | undefined] = [k1, kind, shape];
  console.log(parts);
}
export const batches: AsyncGenerator<Int32Array> = w.solveBatches(options);
export const verdict: w.Verdict = await w.verify(w.solve(options), {
  onFinding: ({ reason }: w.Finding) => void reason,
});
export const growth: w.GrowthRow[] = await w.growth({ ...whole, step: 5 });
export const multiplicity: AsyncGenerator<w.MultiplicityRow> = w.multiplicity(whole);
export const histogram: w.HistogramRow[] = await w.histogram({ size: 9, bin: 5 });
export const points: AsyncGenerator<w.PointRow> = w.deficiencyPoints(whole);
export const clusters: w.ClusterRow[] = await w.clusters(whole);
export const members: AsyncGenerator<w.MemberRow> = w.clusterModes(whole);
export const generations: w.GenerationRow[] = await w.cascade({ ...whole, ...start });
export const reached: AsyncGenerator<w.ActivationRow> = w.cascadeModes({ size: 9, from: [[1, 0]] });
export const paper: w.PaperRow[] = await w.paper({ size: 50 });
export const stages: w.Stages = w.stages({ size: 9 });
export const pictures: string[] = [
  await w.clusterGraph(1, whole),
  await w.plot('growth', whole),
  await w.plotQuartets(w.solve(options), { aspect: '3:2' }),
];
export const isOurs = (error: unknown): error is w.WavesieveError => error instanceof w.WavesieveError;

// The functions as values, and behind a function of the caller's.
export const solver: (options: w.Options) => AsyncGenerator<w.Quartet> = w.solve;
export const lists: Promise<w.ClusterRow[]>[] = [whole].map((each) => w.clusters(each));
export async function firstOf<Given extends w.Options>(given: Given): Promise<w.Mode | undefined> {
  for await (const { k4 } of w.solve(given)) return k4;
  return undefined;
}
