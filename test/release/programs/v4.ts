// Compiles against release 4, and so must against every later one. It is never run.
import * as w from 'wavesieve';

const rotating = { size: [4, 4, 4], waves: 3, dispersion: 'abs(kz)/k', where: 'p != 0' } as const;
const table = { modes: [{ m: 1, b: 1, omega: 0.7 }], dispersion: 'table', detuning: 0.03 } as const;

for await (const { k3, kz1, omega3 } of w.solve({ ...rotating, physical: true })) {
  const [m, n, p]: readonly [number, number, number] = k3;
  console.log(m + n + p + kz1 + omega3);
}
for await (const { k4 } of w.solve({ size: '2x2x2', branches: '-1,1', dispersion: 'b*k' }))
  console.log(k4[3].toFixed());
for await (const { k1 } of w.partners({ m: 1, b: 1 }, table)) console.log(k1[2].toFixed());
for await (const { p, kz, omega } of w.modes(rotating)) console.log(p + kz + omega);
for await (const { b, ky } of w.multiplicity({ size: 3, branches: [1, 2], physical: true })) console.log(b + ky);
for await (const { p, cluster } of w.clusterModes(rotating)) console.log(p + cluster);
for await (const { p, coefficient } of w.invariantBasis(rotating)) console.log(BigInt(p) * coefficient);
for await (const { p, generation } of w.cascadeModes({ ...rotating, fromRadius: 2 })) console.log(p + generation);
export const modes: AsyncGenerator<w.ModeRow> = w.modes({ radius: 4, box: [5, 3], dispersion: 'water' });
export const several: number = (await w.cascadeEscape({ ...rotating, fromRadius: 2, top: 4 }))[0].detuning;
export const one: number | undefined = (await w.cascadeEscape({ ...table, fromWhere: 'b < 3' }))?.detuning;
export const some: w.AnyQuartet[] = await w.cascadeEscape({ size: 9, fromRadius: 3, top: '5' });
export const reach: number = (await w.cascade({ size: 9, fromRadius: 2, physical: true }))[0].max_k;
await w.cascade({ size: 9, fromRadius: 2, onGeneration: ({ active }) => console.log(active.toFixed()) });
export const picture: string = await w.plot('multiplicity', { ...rotating, title: 'Inertial waves' });
