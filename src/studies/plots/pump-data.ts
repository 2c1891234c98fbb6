// What the map of a pump shows for each daughter: the fastest growth of its pairs, or else their least threshold.

import { fail } from '../../errors.js';
import { formOf } from '../../math/mode-form.js';
import { daughtersStartOf } from '../pump/daughters.js';
import type { Pumping, PumpingOptions } from '../pump/pump.js';
import { describeEnergy } from '../pump/strength.js';
import type { FigureOptions } from './captions.js';
import { canvasOf, type Raster } from './raster.js';

export interface PumpPicture {
  readonly raster: Raster;
  readonly quantity: 'growth rate' | 'threshold' | 'threshold steepness';
  /** The pump in words. */
  readonly about: string;
}

/** Where nothing grows at the given strength, it shows the thresholds. */
export async function pumpPictureOf(pumping: Pumping, options: PumpingOptions & FigureOptions): Promise<PumpPicture> {
  const { problem, pump, scale } = pumping;
  const [form, start, { water, energy }] = [formOf(problem), daughtersStartOf(problem), scale];
  const [rates, thresholds] = [canvasOf(problem, 'largest', options), canvasOf(problem, 'least', options)];
  const columns = new Float64Array(form.columns.length);
  const { easiest, fastest } = await pumping.survey((row, { threshold, growthRate }) => {
    for (let at = start; at < start + 4; at += 2) {
      form.split(row[at], row[at + 1], columns, 0);
      rates.add(columns, 0, growthRate);
      thresholds.add(columns, 0, water ? water.steepnessAt(threshold) : threshold);
    }
  });
  if (!easiest) fail('no pair of daughters can grow, so there is nothing to plot', 'try a larger domain');
  pumping.warnIfTooStrong([fastest ?? easiest]);
  form.split(...pump, columns, 0);
  return {
    raster: { ...(fastest ? rates : thresholds).finish(), starred: rates.cellOf(columns, 0) },
    quantity: fastest ? 'growth rate' : water ? 'threshold steepness' : 'threshold',
    about: `pump ${form.spell(...pump)}${energy === undefined ? '' : ` with ${describeEnergy(scale, energy)}`}`,
  };
}
