import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { FIXTURES } from '../support/shell.js';
import { digestOf, digestOfCall, RELEASES } from './calls.js';

describe.each(Object.entries(RELEASES))('release %s', (version, { commands, calls }) => {
  const released = JSON.parse(readFileSync(`${FIXTURES}/${version}/released.json`, 'utf8'));

  test.each(commands)('%s prints the same', async (command) => {
    const { status, bytes, stderr } = await inProcess().run(command);
    expect([status, stderr, digestOf(bytes)]).toEqual([0, '', released[command]]);
  });

  test.each(calls.map((call) => [JSON.stringify(call), call]))('%s gives the same', async (name, call) => {
    expect(await digestOfCall(wavesieve, call)).toBe(released[name]);
  });
});
