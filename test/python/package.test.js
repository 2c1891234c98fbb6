// The tests of the Python package are in Python. Those of signals and kills run with test/system.
import { test } from 'vitest';
import { expectPytest } from '../support/python.js';

test.for(['test_commands.py', 'test_values.py', 'test_crystal.py'])('%s passes', (file, context) =>
  expectPytest(file, context),
);
