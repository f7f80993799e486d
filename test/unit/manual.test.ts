import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { reasons as deadLetterReasons } from '../../crds/dead-letter-reasons.ts';

const read = (path: string) => readFileSync(path, 'utf8');
const filesIn = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const prose = (path: string) => read(path).replace(/^```[^]*?^```/gm, '');
const pages = filesIn('docs', '.md');

const anchorsOf = (path: string) =>
  [...prose(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link of the manual leads to a file and a heading that exist', () => {
  const broken = ['README.md', 'CONTRIBUTING.md', 'SECURITY.md', ...pages].flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  expect(pages.filter((page) => !read('README.md').includes(`(${page}`))).toEqual([]);
});

test('the troubleshooting page has the reason of every fault that the code raises by name', () => {
  const source = ['crds', 'lib', 'workloads', 'operator'].flatMap((folder) => filesIn(folder, '.ts').map(read)).join();
  const raised = [...source.matchAll(/(?:Misconfigured|Unavailable|RetriableError|\.setCondition)\(\s*'(\w+)'/g)].map(
    ([, name]) => name,
  );
  const onlyWhileClosing = ['Cancelled', 'MqClosed', 'TransactorSpent'];
  const page = read('docs/troubleshooting.md');
  expect(raised).toContain('UnknownQueue');
  expect(raised.filter((name) => !onlyWhileClosing.includes(name) && !page.includes(`\`${name}\``))).toEqual([]);
});

test("every reason for a dead letter is on the dead letters' page", () => {
  expect(deadLetterReasons.filter((reason) => !read('docs/dead-letters.md').includes(`\`${reason}\``))).toEqual([]);
});
