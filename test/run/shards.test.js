// Every search in every format, whole and in shards. These run in one process, as they are many.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { chooseStyle, FORMATS } from '../../src/formats/rows/style.js';
import { deliver } from '../../src/library/deliver.js';
import { jobOf } from '../../src/plan/job.js';
import { defineProblem } from '../../src/problem/options/define.js';
import { Run } from '../../src/run/run.js';
import { mergeShards } from '../../src/run/shards/merge.js';
import { sandbox } from '../support/shell.js';

const SHARDS = 4;

describe.each([
  ['the join', { size: 1 }],
  ['the scale search', { size: 12, kind: 'scale' }],
  ['the near search', { size: 3, detuning: 2e-3 }],
  ['the near search alone', { size: [5, 0], dispersion: 'k^2 + 1/k', detuning: 3 }],
  ['triads by classes', { size: [2, 0], waves: 3, dispersion: 'acoustic' }],
  ['triads by pairs', { size: 4, waves: 3, dispersion: 'acoustic', detuning: 0.03 }],
  ['Rossby circles', { size: 16, dispersion: 'rossby' }],
  ['the sphere', { size: 12, dispersion: 'rossby-sphere' }],
  ['the search for any process', { grid: 9, dispersion: 'chain', waves: 5 }],
  ['the same with Umklapp in the plane', { grid: [3, 4], umklapp: true, waves: '3:1', detuning: 2 }],
  ['no row at all', { size: 2, dispersion: 'rossby', detuning: 1e-9 }],
])('%s', (name, options) => {
  test.each([...FORMATS, 'json.gz'])('merges from shards into the bytes of the whole %s', async (extension) => {
    const { path } = sandbox();
    const style = chooseStyle({ label: true }, `a.${extension}`);
    const write = async (file, shard) => {
      const run = Run.open(jobOf(defineProblem(options), { renders: true }), { threads: 1, memory: '96M', shard });
      await deliver(run, {}, style, path(`${file}.${extension}`));
      return path(`${file}.${extension}`);
    };
    const parts = [];
    for (let i = 0; i < SHARDS; i++) parts.push(await write(i, [i, SHARDS]));
    await mergeShards(parts, path(`merged.${extension}`));
    expect(readFileSync(path(`merged.${extension}`))).toEqual(readFileSync(await write('whole')));
    if (extension !== 'json') return;
    const rows = parts.flatMap((part) => JSON.parse(readFileSync(part)).map(({ kind }) => kind));
    expect(rows.length > 0).toBe(name !== 'no row at all');
  });
});
