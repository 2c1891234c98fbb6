// Runs the examples of the README and the docs, page by page and in order, in one folder.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { canImport, PYTHON } from '../support/python.js';
import { has, ROOT, sandbox } from '../support/shell.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page) => [...textOf(page).matchAll(/^```(sh|console|js|python)\n(.*?)^```/gms)];
const LIBRARY = pathToFileURL(join(ROOT, 'dist/index.js'));

/** A reader such as `head` may close its pipe, so only the last command of a pipeline must succeed. */
function shell({ run }, script, input) {
  const { status, stdout, stderr } = run(
    `set -e +o pipefail\n${script.replaceAll('npm start --silent --', 'wavesieve')}`,
    input,
  );
  expect({ script, status, stderr }).toEqual({ script, status: 0, stderr: expect.not.stringContaining('wavesieve:') });
  return stdout;
}

const RUNNERS = {
  sh: shell,
  console(box, session) {
    for (const [, command, output] of session.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:[^$].*\n)*)/gm))
      expect(shell(box, command), command).toBe(output);
  },
  js: (box, code) =>
    shell(box, `"${process.execPath}" --input-type=module`, code.replace("'wavesieve'", `'${LIBRARY}'`)),
  python(box, code) {
    expect(shell(box, PYTHON, code)).toBe((code.match(/(?<=^# ).*\n/gm) ?? []).join(''));
  },
};

test.for(PAGES.filter((page) => blocksOf(page).length > 0))('the examples of %s work', (page, { skip }) => {
  const code = blocksOf(page).join('\n');
  const missing =
    ['jq', 'neato', 'parallel'].find((tool) => code.includes(`| ${tool} `) && !has(tool)) ??
    ['numpy', 'scipy'].find((module) => code.includes(module) && !(PYTHON && canImport(PYTHON, module)));
  if (missing) skip(`${missing} is not installed`);
  const box = sandbox({ PARALLEL_HOME: '.' });
  for (const [, language, text] of blocksOf(page)) RUNNERS[language](box, text);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...textOf(page).matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const headings = textOf(file ? join(dirname(page), file) : page).match(/^#+ .*/gm) ?? [];
    const anchors = headings.map((line) =>
      line
        .toLowerCase()
        .replace(/^#+ |[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
    return anchor && !anchors.includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
