// What an editor makes of the library's types.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';
import { ROOT } from '../support/shell.js';

const FILE = join(ROOT, 'src/use.ts');
const IMPORTS = "import * as w from './index.js';\n";
const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile).config,
  ts.sys,
  ROOT,
);

let [code, version] = ['', 0];
const editor = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCurrentDirectory: () => ROOT,
  getCompilationSettings: () => ({ ...options, noUnusedLocals: false }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [FILE],
  getScriptVersion: (name) => String(name === FILE ? version : 0),
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(name === FILE ? code : (ts.sys.readFile(name) ?? '')),
});

// Every later test of this worker would pay for its heap.
afterAll(() => editor.dispose());

function type(text) {
  [code, version] = [IMPORTS + text, version + 1];
}

/** Each error of the compiler, with the code at which it starts. */
const faults = () =>
  [...editor.getSyntacticDiagnostics(FILE), ...editor.getSemanticDiagnostics(FILE)].map(({ start, messageText }) => [
    code.slice(start, start + 60),
    ts.flattenDiagnosticMessageText(messageText, ' '),
  ]);

test.each(['v1', 'v2', 'v3', 'v4'])('a program that was compiled against release %s still compiles', (release) => {
  type(
    readFileSync(join(ROOT, `test/release/programs/${release}.ts`), 'utf8').replace(
      "import * as w from 'wavesieve';",
      '',
    ),
  );
  expect(faults()).toEqual([]);
});

test.each(['count', 'solve', 'closest', 'multiplicity', 'modes', 'cascadeEscape'])(
  '%s has its names suggested',
  (call) => {
    const wanted = {
      kind: ['scale', 'near', 'angle'],
      shape: ['trident'],
      method: ['direct'],
      dispersion: ['water', 'rossby'],
    };
    for (const [option, names] of Object.entries(wanted)) {
      type(`w.${call}({ size: 5, ${option}: '' });`);
      const { entries } = editor.getCompletionsAtPosition(FILE, code.lastIndexOf("'"), {});
      expect(entries.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
    }
  },
);

test('options in a variable compile, and rows have the fields that were asked for', () => {
  type(`
    const tank = { size: [9, 6], box: [30, 20], dispersion: 'water', let: { g: 9.81 }, waves: 4, method: 'auto', kind: 'exact' };
    const listed = { modes: [[1, 2], [3, 4]], aspect: [4, 3], grid: [8, 8], shard: [0, 2], kind: ['scale', 'Angle'] };
    await w.count(tank); await w.count(listed); w.solve(tank); w.solve(listed); w.partners([1, 2], tank); w.stages(listed);
    await w.closest(tank); await w.plot('cascade', { ...tank, fromRadius: 1, title: 'A tank', unit: 'm' });
    const released: w.Options = { size: [3, 4] as const, kind: 'scale,angle' as string, dispersion: 1.5 };
    const quartets: AsyncIterable<w.Quartet> = w.solve(released);
    const one: number | undefined = (await w.cascadeEscape({ ...tank, fromRadius: 1 }))?.detuning;
    const some: number = (await w.cascadeEscape({ size: 9, fromRadius: 3, top: 5, distinct: true, labelCoupling: true }))[0].coupling;
    const omega: number = (await w.cascadeEscape({ ...tank, fromRadius: 1, top: 5, physical: true }))[0].omega4;
    for await (const row of w.solve({ size: '2x2x2', waves: 3, physical: true })) row.kz3.toFixed();
    for await (const row of w.solve({ ...tank, physical: true })) row.kx4.toFixed(row.k4[1]);
    for await (const row of w.modes(tank)) row.omega.toFixed(row.m);
    for await (const row of w.modes({ size: '2x2x2' })) row.kz.toFixed(row.p);
    for await (const row of w.multiplicity({ ...tank, physical: true })) row.ky.toFixed(row.multiplicity);
    await w.cascade({ ...tank, fromRadius: 1, physical: true, onGeneration: ({ max_k }) => max_k.toFixed() });
    for await (const row of w.solve({ size: 4, dispersion: 'inertial', where: ['m > 0', 'coupling != 0'], cluster: 1, labelCoupling: true })) row.coupling.toFixed(row.k3[2]);
    for await (const row of w.sums({ size: 4, waves: 3, weight: 'm1 == m2', at: [[1, 0]] })) row.sum1.toFixed(row.sum3);
    for await (const row of w.sums({ ...tank, weight: ['rate=coupling^2', 'k1 >= 2'], coupling: 'k1' })) row.rate1.toFixed(row.sum1);
    for await (const row of w.sums({ modes: [{ m: 1, n: 0, gamma: 0.1 }], weight: { rate: 'gamma2' } })) row.rate1.toFixed();
    await w.plot('sum', { size: 4, weight: 1, map: true, column: 'sum1' });
    for (const row of await w.pump([6, 0], { ...tank, walls: 'xy', damping: 'k^2', steepness: 0.2 })) row.growth_rate.toFixed(row.threshold_steepness + row.k4[0]);
    for (const row of await w.pump([6, 1], { size: 9, dispersion: 'rossby', top: 3 })) row.threshold.toFixed(row.coupling);
    await w.plot('pump', { size: 9, pump: [3, 0], energy: 1 }); await w.plotQuartets('rows.csv', { walls: 'x' });
    for await (const row of w.solve({ size: 4, walls: 'x', unconserved: ['n'] })) if (row.kind === 'exact') row.k4[0].toFixed();
    await w.cascade({ modes: 'modes.csv', from: 'start.csv' }); await w.verify('rows.csv', { modes: 'modes.csv' }); w.stages({ modes: 'modes.csv' });
    for await (const row of w.sums({ size: 4, weight: 1, at: 'some.csv', shard: [0, 2] })) row.sum1.toFixed();
    await w.closest({ size: 4, shard: '0/2' }); await w.detunings({ size: 4, shard: '0/2' }); w.multiplicity({ size: 4, shard: '0/2' });
    await w.save('closest', 'part.csv', { ...tank, top: 3, shard: '0/2' }); await w.merge('part-*', { output: 'all.csv' });
    const merged: bigint = (await w.merge<w.Counts>(['a.json', 'b.json'])).total;
    const seconds: number = (await w.estimate('cascade', { ...tank, fromRadius: 1 })).seconds;
    // @ts-expect-error No call has this name.
    await w.estimate('multiplicty', tank);
    // @ts-expect-error Without a strength nothing has a rate.
    for (const row of await w.pump([3, 0], { size: 9 })) row.growth_rate.toFixed();
    // @ts-expect-error The sides of a quartet are alike.
    for await (const row of w.sums({ size: 5, weight: 1 })) row.sum3;
    // @ts-expect-error A sum needs a weight.
    w.sums({ size: 5 });
    // @ts-expect-error A triad has no fourth mode.
    for await (const row of w.solve({ size: 5, waves: 3, physical: true })) row.omega4;
  `);
  expect(faults()).toEqual([]);
});
