// Compiles against release 3, and so must against every later one. It is never run.
import * as w from 'wavesieve';

const chain = { grid: 16, dispersion: 'chain' } as const;
const tank = { size: 9, box: '5x3', dispersion: 'water', let: { g: 9.81, h: 0.4 } } as const;

export const quintets: AsyncGenerator<w.Quintet>[] = [
  w.solve({ ...chain, waves: 5 }),
  w.solve({ ...chain, waves: '4:1' }),
];
export const sextets: AsyncGenerator<w.Sextet> = w.partners([1, 0], { ...chain, waves: 6 });
export const folded: AsyncGenerator<w.AnyQuartet> = w.solve({ grid: [8, 8], umklapp: true, waves: '3:1' });
for await (const row of w.solve({ ...tank, labelDetuning: true, labelCoupling: true }))
  console.log(row.detuning.toFixed(), row.coupling.toFixed());
for await (const row of w.solve({ size: 9, dispersion: 'k^2 + k' })) console.log(row.kind === 'exact');
export const ratio: number = (await w.closest({ ...tank, relative: true, distinct: true }))[0].relative_detuning;
export const sixth: w.Mode = (await w.closest({ ...chain, waves: 6 }))[0].k6;
export const least: number | undefined = (await w.cascadeEscape({ ...chain, waves: 5, fromRadius: 3 }))?.detuning;
export const rows: bigint = (await w.clusters({ ...chain, waves: 6 }))[0].sextets;
export const invariants: w.InvariantsRow[] = await w.invariants(chain);
export const basis: AsyncGenerator<w.CoefficientRow> = w.invariantBasis(chain);
export const picture: string = await w.plotQuartets(w.solve({ ...chain, waves: 6 }), { ...chain, waves: 6 });
