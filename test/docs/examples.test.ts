/** Runs the `sh` and `js` blocks of each page in order, in an empty folder where the package is installed. */
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMAND, ROOT, run, scratch } from '../helpers/command.js';

const file = scratch();
const docs = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page) => [...textOf(page).matchAll(/^```(sh|js)\n([^]*?)^```$/gm)];

mkdirSync(file('bin'));
chmodSync(file('bin/tearflow', `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"\n`), 0o755);
const env = { ...process.env, PATH: `${file('bin')}${delimiter}${process.env.PATH}`, XDG_CACHE_HOME: file('cache') };

test.each(pages.filter((page) => blocksOf(page).length > 0))('the examples of %s run as written', async (page) => {
  const cwd = file(page);
  mkdirSync(join(cwd, 'node_modules'), { recursive: true });
  symlinkSync(ROOT, join(cwd, 'node_modules/tearflow'));
  for (const [, language, code] of blocksOf(page)) {
    // A command that the page says ends with status 1 must do so.
    const checked = code.replace(/^(.*\S) +# .*\bstatus 1\b.*$/gm, 'status=0; $1 || status=$?; [ $status = 1 ]');
    const [program, ...args] =
      language === 'sh' ? ['sh', '-ec', checked] : [process.execPath, '--input-type=module', '--eval', code];
    const { status, stderr } = await run(program, args, { cwd, env });
    expect(status, `${code}\n${stderr}`).toBe(0);
  }
});

describe('links', () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  test('lead to files and headings that exist', () => {
    const broken = pages.flatMap((page) =>
      [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        const found = existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
        return found ? [] : [`${page}: ${link}`];
      }),
    );
    expect(broken).toEqual([]);
  });

  test('lead from the README to every page', () => {
    expect(docs.filter((name) => !textOf('README.md').includes(`(docs/${name})`))).toEqual([]);
  });
});
