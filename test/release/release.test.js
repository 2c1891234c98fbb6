import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { FIXTURES, sandbox } from '../support/shell.js';
import { digestOfCall, RELEASES, scriptOf } from './calls.js';

describe.each(Object.entries(RELEASES))('release %s', (version, { commands, calls }) => {
  const released = JSON.parse(readFileSync(`${FIXTURES}/${version}/released.json`, 'utf8'));

  test.each(commands)('%s prints the same', (command) => {
    expect(sandbox().out(scriptOf(command)).trim()).toBe(released[command]);
  });

  test.each(calls.map((call) => [JSON.stringify(call), call]))('%s gives the same', async (name, call) => {
    expect(await digestOfCall(wavesieve, call)).toBe(released[name]);
  });
});
