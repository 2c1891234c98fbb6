import { defineConfig } from 'vitest/config';

/** `npm run test:quick` has few random problems, no large reference value, and nothing that starts the binary. */
const QUICK = {
  exclude: ['test/cli/**', 'test/python/**', 'test/release/**', 'test/system/**'],
  testNamePattern: /^(?!.*(against (published|reference) values|on the command line))/,
};

export default defineConfig(({ mode }) => ({
  test: {
    // `npm run test:system` has the examples of the manual, Slurm, terminals, signals, kills, stores, the shards and
    // the resumption of every study, and the estimates of --dry-run.
    include: [mode === 'system' ? 'test/system/*.test.js' : 'test/**/*.test.js'],
    exclude: mode === 'system' ? [] : ['test/system/**'],
    ...(mode === 'quick' && QUICK),
    // Many tests start the real binary dozens of times. No test asserts how long anything takes.
    testTimeout: 300_000,
    maxWorkers: 2,
    // The files share their worker's compiled code, and the brute forces make much short-lived garbage.
    isolate: false,
    execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--single-threaded-gc'],
    // Node reads these certificates at every start, which can take a third of a short command's time.
    env: { NODE_EXTRA_CA_CERTS: '', ...(mode === 'quick' && { RUNS_TIMES: '0.1' }) },
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
}));
