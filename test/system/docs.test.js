// Runs the examples of the README and the docs, page by page and in order, in one folder. With DRAW=1 in the
// environment, the figures of the guide are replaced by those that its examples draw.
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { canImport, PYTHON, WITH_PACKAGE } from '../support/python.js';
import { FIXTURES, has, ROOT, sandbox } from '../support/shell.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const LIBRARY = pathToFileURL(join(ROOT, 'dist/index.js'));

/** The blocks of Python on a page are one program, as the cells of a notebook are. */
function blocksOf(page) {
  const blocks = [...textOf(page).matchAll(/^```(sh|console|js|python)\n(.*?)^```/gms)].map(([, ...block]) => block);
  const [first, ...later] = blocks.filter(([language]) => language === 'python');
  for (const [, text] of later) first[1] += text;
  return blocks.filter((block) => !later.includes(block));
}

/** A reader such as `head` may close its pipe, so only the last command of a pipeline must succeed. */
function shell({ run }, script, input) {
  const { status, stdout, stderr } = run(
    `set -e +o pipefail\n${script.replaceAll('npm start --silent --', 'wavesieve')}`,
    input,
  );
  // Python shows its progress even in a log.
  const messages = stderr.replace(/^wavesieve: .*[█░].*$/gm, '');
  expect({ script, status, messages }).toEqual({
    script,
    status: 0,
    messages: expect.not.stringMatching(/wavesieve:|WavesieveWarning/),
  });
  return stdout;
}

const RUNNERS = {
  sh: shell,
  console(box, session) {
    let variables = '';
    for (const [, command, output] of session.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:[^$].*\n)*)/gm)) {
      if (/^\w+=/.test(command)) variables += `${command}\n`;
      expect.soft(shell(box, variables + command), command).toBe(output);
    }
  },
  js: (box, code) =>
    shell(box, `"${process.execPath}" --input-type=module`, code.replace("'wavesieve'", `'${LIBRARY}'`)),
  python(box, code) {
    expect.soft(shell(box, PYTHON, code)).toBe((code.match(/(?<=^# ).*\n/gm) ?? []).join(''));
  },
};

/** A program or a module of Python that some examples need, if it is not installed. */
function missingFor(blocks) {
  const code = blocks.join('\n');
  const python = blocks.find(([language]) => language === 'python')?.[1];
  const modules = python ? ['numpy', ...python.match(/(?<=^(import|from) )\w+/gm)] : [];
  return (
    ['jq', 'neato', 'parallel'].find((tool) => code.includes(`| ${tool} `) && !has(tool)) ??
    modules.find((module) => module !== 'wavesieve' && !(PYTHON && canImport(PYTHON, module)))
  );
}

test.for(PAGES.filter((page) => blocksOf(page).length > 0))('the examples of %s work', (page, { skip }) => {
  const missing = missingFor(blocksOf(page));
  if (missing) skip(`${missing} is not installed`);
  const box = sandbox({ PARALLEL_HOME: '.', ...WITH_PACKAGE });
  for (const [, name] of textOf(page).matchAll(/\/fixtures\/([\w.-]+)\)/g))
    copyFileSync(join(FIXTURES, name), box.path(name));
  for (const [language, text] of blocksOf(page)) RUNNERS[language](box, text);
  if (!page.includes('guide')) return;
  const [, figure] = /!\[.*\]\((.*)\)/.exec(textOf(page));
  expect(String(box.read(figure))).toContain('<svg');
  if (process.env.DRAW) copyFileSync(box.path(figure), join(ROOT, dirname(page), figure));
});

function anchorsOf(page) {
  const headings =
    textOf(page)
      .replace(/^```.*?^```/gms, '')
      .match(/^#+ .*/gm) ?? [];
  return headings.map((line) =>
    line
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const links = [...textOf(page).matchAll(/(?:\]\(|src=")([^)#"]*)(?:#([^)]*))?[)"]/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README leads to every page, and the code names only pages that exist', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`](${page}`))).toEqual([]);
  const files = ['src', 'stages', 'test'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const named = files
    .filter((file) => /\.(ts|js|py)$/.test(file))
    .flatMap((file) => textOf(file).match(/docs\/[\w/-]+\.md/g) ?? []);
  expect(named.filter((page) => !PAGES.includes(page))).toEqual([]);
});
