// Compiles against release 2, and so must against every later one. It is never run.
import * as w from 'wavesieve';

const any: w.AnyOptions = { size: 9, dispersion: 'sqrt(k*tanh(k))', where: 'm > 0', detuning: 1e-3 };

export const near: bigint | undefined = (await w.count(any)).near;
export const triads: AsyncGenerator<w.Triad>[] = [
  w.solve({ size: 9, waves: 3, dispersion: 'capillary', detuning: 0.1 }),
  w.solve({ size: 9, dispersion: 'rossby', labelDetuning: true }),
  w.partners([1, 2], { size: 9, dispersion: 'rossby-sphere' }),
];
export const quartets: AsyncGenerator<w.AnyQuartet>[] = [
  w.solve({ size: 9, detuning: '1e-3' }),
  w.solve({ size: 9, relativeDetuning: '1%', zeroMode: true }),
  w.partners([1, 2], { size: 9, labelCoupling: true }),
];
for await (const row of w.solve({ size: 9, detuning: 1e-3 })) console.log(row.kind === 'near', row.detuning, row.k4);
export const closest: w.AnyQuartet[] = await w.closest({ size: 9, top: 5 });
export const closestTriads: w.Triad[] = await w.closest({ size: 9, waves: 3 });
export const way: w.AnyQuartet | undefined = await w.cascadeEscape({ size: 9, fromRadius: 3 });
export const triadWay: w.Triad | undefined = await w.cascadeEscape({ size: 9, waves: 3, fromRadius: 3 });
export const ladder: w.DetuningRow[] = await w.detunings({ size: 9, limits: 3, ratio: 2 });
export const clusters: w.TriadClusterRow[] = await w.clusters({ size: 9, dispersion: 'rossby' });
export const picture: string = await w.plot('detuning', { size: 9, limits: 3 });
