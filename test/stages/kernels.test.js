import { closeSync, openSync, readdirSync, statfsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ExternalSort } from '../../src/disk/external-sort.js';
import { emptyTape, newQuota } from '../../src/disk/tape.js';
import { chain } from '../../src/flow/chain.js';
import { Arena } from '../../src/flow/memory.js';
import { Stage, source } from '../../src/flow/stage.js';
import { floorRoot } from '../../src/math/big-integers.js';
import { factor } from '../../src/math/primes.js';
import { keySorter } from '../../src/math/radix-sort.js';
import { MODULUS } from '../../src/math/residues.js';
import { Sum, Sums } from '../../src/math/sum.js';
import { twoSquares } from '../../src/math/two-squares.js';
import { weightOf } from '../../src/math/weights.js';
import { Layout } from '../../src/pipeline/layout.js';
import { WeightSums } from '../../src/pipeline/weight-sums.js';
import { freeBytesOf, grantedCores, grantedMemory } from '../../src/plan/machine.js';
import { defineProblem } from '../../src/problem/options/define.js';
import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { angleCounter } from '../../stages/join.js';
import { sort } from '../../stages/sort.js';
import { spill } from '../../stages/spill.js';
import { collect, seededRuns } from '../support/problems.js';
import { sandbox } from '../support/shell.js';

const check = (...args) => fc.assert(fc.property(...args), { seed: 7, numRuns: 100 });
const upTo = (max, min = 1) => fc.integer({ min, max });

describe('arithmetic', () => {
  test('factors multiply back and are prime, up to 2^48', () => {
    const isPrime = (p) =>
      !Array.from({ length: Math.floor(Math.sqrt(p)) - 1 }, (_, i) => i + 2).some((d) => p % d === 0);
    check(upTo(2 ** 24), upTo(2 ** 24), (a, b) => {
      expect(factor(a * b).reduce((x, y) => x * y, 1)).toBe(a * b);
      expect(factor(a * b).every(isPrime)).toBe(true);
    });
    expect(factor(65_521 ** 3)).toEqual([65_521, 65_521, 65_521]);
  });

  test('a norm decomposes into the mode that it came from, and nothing twice', () =>
    check(upTo(1.1e7), upTo(1.1e7, 0), (m, n) => {
      const found = twoSquares(m * m + n * n);
      expect(found).toContainEqual([m, n]);
      expect(found.filter(([x, y]) => x * x + y * y === m * m + n * n).length).toBe(new Set(found.map(String)).size);
    }));

  test('the weight is the largest whose power divides the norm', () =>
    check(upTo(1000), upTo(250), upTo(4, 2), (rest, weight, root) => {
      const norm = rest * weight ** root;
      const largest = Array.from({ length: 32 * weight }, (_, i) => i + 1).findLast((w) => norm % w ** root === 0);
      expect(weightOf(norm, root)).toBe(largest);
    }));

  test('sums stay exact past 2^53', () => {
    const sum = new Sum();
    for (let i = 0; i < 1000; i++) sum.add(2 ** 51 + 1);
    expect(sum.value).toBe(1000n * (2n ** 51n + 1n));
  });

  test.each([[new Float64Array(2)], [[]]])('so do many sums at once, each on its own', (small) => {
    const sums = new Sums(small);
    sums.add(0, 5);
    sums.add(1, 2n ** 70n);
    for (let i = 0; i < 1000; i++) sums.add(1, 2 ** 51 + 1);
    expect([sums.at(0), sums.take(1), sums.at(1)]).toEqual([5, 2n ** 70n + 1000n * (2n ** 51n + 1n), 0]);
  });

  test('weights balance exactly, not merely modulo the prime', () => {
    const groups = (exponent, weights) => {
      const sums = new WeightSums(exponent);
      sums.load(weights);
      return [...sums.inSlice({ from: 0, to: 1 })].map((group) => group.toSorted());
    };
    expect(
      groups(
        4,
        [59, 133, 134, 158].map((weight) => weight * 100_003),
      ),
    ).toEqual([[0, 1, 2, 3]]);
    expect(groups(-1, [2, 3, 6])).toEqual([[0, 1, 1, 2]]);
    expect(groups(1, [1, 2, 3 + MODULUS])).toEqual([]);
  });
});

describe('sorting', () => {
  test('the radix sort is stable for both kinds of array', () =>
    check(
      fc.constantFrom([Int32Array, 50], [Int32Array, 2 ** 30], [Float64Array, 2 ** 52]),
      fc.array(fc.double({ min: 0, max: 0.999, noNaN: true }), { size: 'large' }),
      ([Type, span], shares) => {
        const pairs = shares.map((share, i) => [7 + Math.floor(share * span), i]);
        const memory = new Type(4 * pairs.length);
        memory.set(pairs.flat());
        expect([...keySorter(memory)(2 * pairs.length, 7, 7 + span)]).toEqual(pairs.sort((a, b) => a[0] - b[0]).flat());
      },
    ));

  test('the external sort is stable through several levels of merges', () => {
    const { path, list } = sandbox();
    check(fc.array(fc.tuple(upTo(5, -5), upTo(2 ** 30)), { maxLength: 3000, size: 'max' }), (keys) => {
      const records = keys.map(([a, b], i) => [a, (b % 9) * 2 ** 45, i]);
      const quota = newQuota(Infinity);
      const sorter = new ExternalSort(3, 2, { memory: new Float64Array(120), folder: path('.'), quota });
      for (const record of records) sorter.add(record);
      expect(Array.from(sorter.sorted(), (block) => [...block]).flat()).toEqual(
        records.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat(),
      );
      sorter.close();
      expect([quota.used[0], list()]).toEqual([0n, []]);
    });
  });

  test('a bucket twenty times the memory is joined exactly, with one more descriptor', async () => {
    const { path } = sandbox();
    const problem = defineProblem({ size: 300 });
    const layout = new Layout(problem, 8);
    const fd = openSync(path('tape'), 'w+');
    const target = { edges: [0, layout.keys.to], tape: emptyTape({ path: 'tape', fd }, 1), quota: newQuota(Infinity) };
    const arena = new Arena(160 * 1024);
    await collect(chain(classes(problem), decompose(problem), deficiency(layout), spill(layout, target, arena)));
    expect(target.tape.bytes[0]).toBeGreaterThan(20 * arena.bytes);
    const counter = angleCounter(layout);
    const open = () => readdirSync('/dev/fd').length;
    const before = open();
    for (const halves of sort(layout, { ...target, tapes: [target.tape], folder: path('.') }, [0], arena)) {
      expect(open()).toBe(before + 1);
      counter.add(halves);
    }
    closeSync(fd);
    expect(counter.counts()).toEqual([231_062_192n, 633_020n]);
  });
});

describe('a chain of stages', () => {
  const endless = function* () {
    for (;;) yield Int32Array.of(1);
  };

  test('makes only a few batches more than are read, and closes its source', async () => {
    let made = 0;
    const input = source(endless());
    const stage = new Stage(function* () {
      for (;;) yield ++made;
    });
    for await (const batch of chain(input, stage)) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      if (batch === 5) break;
    }
    expect(made).toBeLessThan(10);
    expect({ input: input.destroyed, stage: stage.destroyed }).toEqual({ input: true, stage: true });
  });

  test('ends with the error of any stage', async () => {
    const failing = new Stage(() => {
      throw new Error('broken');
    });
    await expect(collect(chain(source(endless()), failing, new Stage((batch) => [batch])))).rejects.toThrow('broken');
  });
});

test("the defaults respect a container's and Slurm's limits", () => {
  const files = (contents) => (path) => contents[path] ?? '';
  expect(grantedCores({ SLURM_CPUS_PER_TASK: '1' }, files({}))).toBe(1);
  expect(
    grantedCores({}, files({ '/proc/self/cgroup': '0::/a/b\n', '/sys/fs/cgroup/a/cpu.max': '50000 100000\n' })),
  ).toBe(1);
  expect(
    grantedCores(
      {},
      files({ '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '1000\n', '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '1000\n' }),
    ),
  ).toBe(1);
  const nested = {
    '/proc/self/cgroup': '5:cpuset:/x\n4:cpu,cpuacct:/slurm/job\n',
    '/sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_quota_us': '1000\n',
    '/sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_period_us': '1000\n',
  };
  expect(grantedCores({}, files(nested))).toBe(1);
  expect(grantedMemory({ SLURM_MEM_PER_NODE: '120' })).toBe(120 * 2 ** 20);
  expect(grantedMemory({ SLURM_MEM_PER_CPU: '50', SLURM_CPUS_PER_TASK: '2' })).toBe(100 * 2 ** 20);
});

test('a whole root is right at and beside every power', () => {
  const roots = fc.oneof(fc.bigInt(1n, 2n ** 60n), fc.bigInt(1n, 2n ** 600n), fc.bigInt(1n, 9n));
  fc.assert(
    fc.property(roots, fc.integer({ min: 2, max: 70 }), (root, degree) => {
      const power = root ** BigInt(degree);
      expect([-1n, 0n, 1n].map((step) => floorRoot(power + step, degree))).toEqual([root - 1n, root, root]);
    }),
    seededRuns(200),
  );
});

test('free space is counted in fragments, whatever size of block the disk prefers', () => {
  const { bavail, bsize } = statfsSync('.');
  expect(freeBytesOf('.', { bavail: 10, bsize: 2 ** 20, frsize: 4096 })).toBe(40960);
  expect(freeBytesOf('.', { bavail, bsize: 2 ** 20 }) / (bavail * bsize)).toBeCloseTo(1, 0);
});
