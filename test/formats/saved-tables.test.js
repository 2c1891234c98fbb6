// A table is read as its header says, or not at all.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Input } from '../../src/disk/input.js';
import { WavesieveError } from '../../src/errors.js';
import { readModeFile } from '../../src/formats/tables/mode-file.js';
import { exactTextAt } from '../../src/problem/listed/written-numbers.js';
import { seededRuns } from '../support/problems.js';
import { isSound, save, styles, tables } from '../support/saved-tables.js';

async function read(text) {
  const warnings = [];
  const reading = { mostBytes: 1e6, expectation: { isTable: true }, onWarning: (cause) => warnings.push(cause) };
  const list = await readModeFile(new Input(Readable.from([Buffer.from(text)]), 'file'), reading);
  const modes = Array.from(list, (mode, at) => ({ ...mode, omega: Number(exactTextAt(list.frequencies.numbers, at)) }));
  return { modes, warnings };
}

test('however a table is saved, it gives its modes or a message', async () => {
  const outcomes = { same: 0, refused: 0, warned: 0 };
  const property = fc.asyncProperty(tables, styles, async (table, style) => {
    const text = save(table, style);
    const wanted = table.modes.map(({ n = 0, omega, ...rest }) => ({ n, omega: Number(omega), ...rest }));
    const found = await read(text).catch((error) => error);
    if (found instanceof Error) {
      expect(found, text).toBeInstanceOf(WavesieveError);
      expect(found.message, text).toMatch(/^file[ ,].*; /);
      expect(isSound(style), `${text}${found.message}`).toBe(false);
      outcomes.refused++;
    } else if (found.warnings.length > 0 && !isSound(style)) outcomes.warned++;
    else {
      expect(found, text).toEqual({ modes: wanted, warnings: [] });
      outcomes.same++;
    }
  });
  const settings = seededRuns(2500);
  await fc.assert(property, settings);
  expect(outcomes.same).toBeGreaterThan(0.4 * settings.numRuns);
  expect(outcomes.refused).toBeGreaterThan(0.1 * settings.numRuns);
});
