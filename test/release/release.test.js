import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { FIXTURES, sandbox } from '../support/shell.js';
import { CALLS, COMMANDS, digestOfCall, scriptOf } from './calls.js';

const RELEASED = JSON.parse(readFileSync(`${FIXTURES}/v1/released.json`, 'utf8'));

test.each(COMMANDS)('%s prints what the release printed', (command) => {
  expect(sandbox().out(scriptOf(command)).trim()).toBe(RELEASED[command]);
});

test.each(CALLS.map((call) => [JSON.stringify(call), call]))('%s gives what the release gave', async (name, call) => {
  expect(await digestOfCall(wavesieve, call)).toBe(RELEASED[name]);
});
