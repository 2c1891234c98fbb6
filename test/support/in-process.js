// Runs scripts whose `wavesieve` commands are calls in this process, which is many times quicker than starting Node.
// A script is commands between `;`, `&&` and `|`, and loops `for i in 0 1; do …; done`. Each runs to its end before the next starts, so real pipes, signals
// and terminals are tested with shell.js. Every command but `wavesieve` goes to bash.
import { spawnSync } from 'node:child_process';
import { closeSync, cpSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished } from 'vitest';
import { runCommand } from '../../dist/program.js';
import { expectQuiet, expectRefusal, sandbox } from './shell.js';

/** The seconds that this process has run for, which other work on the machine does not change. */
function ownSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Cuts a script at a mark, except within quotes and parentheses. */
function splitAt(mark, script) {
  const hide = (text) => '_'.repeat(text.length);
  const masked = script.replace(/'[^']*'|"(?:\\.|[^"\\])*"/gs, hide).replace(/\([^()]*\)/g, hide);
  let start = 0;
  return masked.split(mark).map(({ length }) => {
    const piece = script.slice(start, start + length);
    start += length + mark.length;
    return piece.trim();
  });
}

function unrolled(script) {
  return script.replace(/for (\w+) in ([\w ]+); do (.*?); done/g, (_, name, values, body) =>
    values
      .split(' ')
      .map((value) => body.replaceAll(`$${name}`, value))
      .join(' && '),
  );
}

/** The names in the current folder that match a pattern with *, ? or […]. */
function expand(pattern) {
  const matcher = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*').replaceAll('?', '.')}$`);
  const names = readdirSync('.').filter((name) => matcher.test(name));
  return names.length > 0 ? names.sort() : [pattern];
}

/** Quotes, variables and simple patterns are expanded here, as starting bash from so large a process is slow. */
function wordsOf(text, env) {
  const words = text.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  const isBare = (word) => !/['"]/.test(word);
  if (/\$[^A-Z]|[\\{]/.test(text) || words.some((word) => isBare(word) && /\/.*[*?]|[*?].*\//.test(word))) {
    const { stdout } = spawnSync('bash', ['-c', `printf '%s\\0' ${text}`], { env, encoding: 'utf8' });
    return stdout.split('\0').slice(0, -1);
  }
  const filled = (part) => part.replace(/\$(\w+)/g, (_, name) => env[name] ?? '');
  const unquoted = (word) =>
    word.replace(/'([^']*)'|"([^"]*)"|([^'"]+)/g, (_, raw, soft, bare) => raw ?? filled(soft ?? bare));
  return words.flatMap((word) =>
    isBare(word) && /^[\w.[\]-]*[*?][\w.*?[\]-]*$/.test(word) ? expand(word) : unquoted(word),
  );
}

/** Runs one command between three files, and returns its exit code. `last` is that of the command before. */
async function runOne(command, files, { env, dryRunSeconds = 3 }, last) {
  if (/^cd [\w/]+$/.test(command)) return process.chdir(command.slice(3)) ?? 0;
  const [, call, from, arrow, to] = /^wavesieve (.*?)(?: < ([\w./-]+))?(?: (>>?) ([\w./-]+))?$/s.exec(command) ?? [];
  if (!call && /\bwavesieve [a-z]/.test(command)) throw new Error(`${command} needs a real shell`);
  const stdio = [
    openSync(from ?? files.stdin, 'r'),
    openSync(to ?? files.stdout, arrow === '>>' ? 'a' : 'w'),
    openSync(files.stderr, 'a'),
  ];
  try {
    if (!call) return spawnSync('bash', ['-c', `(exit ${last}); ${command}`], { env, stdio }).status;
    const [stdin, stdout, stderr] = stdio;
    return await runCommand(wordsOf(call, env), {
      stdin,
      stdout,
      stderr,
      timer: { seconds: dryRunSeconds, now: ownSeconds },
    });
  } finally {
    for (const fd of stdio) closeSync(fd);
  }
}

async function runScript(box, script, input = '') {
  const { path } = box;
  const files = { stdin: path('../stdin'), stdout: path('../stdout'), stderr: path('../stderr') };
  const printed = [];
  let status = 0;
  for (const file of Object.values(files)) writeFileSync(file, '');
  for (const list of splitAt(';', unrolled(script))) {
    for (const pipeline of splitAt('&&', list)) {
      let [bytes, worst] = [input, 0];
      for (const command of splitAt('|', pipeline)) {
        writeFileSync(files.stdin, bytes);
        worst = (await runOne(command, files, box, status)) || worst;
        bytes = readFileSync(files.stdout);
        writeFileSync(files.stdout, '');
      }
      printed.push(bytes);
      status = worst;
      if (status !== 0) break;
    }
  }
  const bytes = Buffer.concat(printed);
  return { status, bytes, stdout: String(bytes), stderr: readFileSync(files.stderr, 'utf8') };
}

/** Like `sandbox`, but `run`, `out` and `fails` must be awaited. `dryRunSeconds` is the deadline of --dry-run. */
export function inProcess(extraEnv, dryRunSeconds) {
  const box = { ...sandbox(extraEnv), dryRunSeconds };
  const home = process.cwd();
  let isBusy = false;
  onTestFinished(() => expect(isBusy, 'a script was not awaited').toBe(false));

  async function run(script, input) {
    expect(isBusy, 'a script was not awaited').toBe(false);
    isBusy = true;
    process.chdir(box.path('.'));
    try {
      return await runScript(box, script, input);
    } finally {
      process.chdir(home);
      isBusy = false;
    }
  }

  return {
    ...box,
    run,
    out: async (script, input) => expectQuiet(script, await run(script, input)),
    fails: async (script, pattern, input) => expectRefusal(script, pattern, await run(script, input)),
  };
}

/** A command that must be refused in one line, with no output and no file. */
export async function expectOneLine(words, pattern, input) {
  const { fails, list } = inProcess();
  const { stdout, stderr } = await fails(`wavesieve ${words}`, pattern, input);
  expect([stdout, stderr.split('\n').length, list()]).toEqual(['', 2, []]);
}

/** One script for each number below a count, in place of the shell's loop. */
export const forEach = (count, scriptOf) => Array.from({ length: count }, (_, i) => scriptOf(i)).join(' && ');

/** Sandboxes that start with the files which a script has made. The script runs once, however many tests there are. */
export function inProcessAfter(script) {
  const kept = mkdtempSync(join(tmpdir(), 'wavesieve-test-'));
  afterAll(() => rmSync(kept, { recursive: true, force: true }));
  let isMade = false;
  return async () => {
    const box = inProcess();
    if (!isMade) await box.out(script);
    cpSync(...(isMade ? [kept, box.path('.')] : [box.path('.'), kept]), { recursive: true });
    isMade = true;
    return box;
  };
}
