import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Many tests start the real binary dozens of times. No test asserts how long anything takes.
    testTimeout: 300_000,
    maxWorkers: 2,
    // Node reads these certificates at every start, which can take a third of a short command's time.
    env: { NODE_EXTRA_CA_CERTS: '' },
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
