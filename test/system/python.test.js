import { test } from 'vitest';
import { expectPytest } from '../support/python.js';

test('a job from Python shows progress, and leaves nothing however it ends', (context) =>
  expectPytest('test_process.py', context));
