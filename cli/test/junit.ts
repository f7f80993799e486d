import { differenceLines, type FileResult } from './results.ts';
import { safe } from '../terminal/text.ts';

/** XML cannot hold control characters or non-characters even as references, so they become escapes. */
const escaped = (text: string): string =>
  safe(text)
    .replace(/[\uFFFE\uFFFF]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`)
    .replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`);

function suite({ file, error, cases }: FileResult): string[] {
  const testCase = (name: string, content: string): string =>
    `    <testcase classname="${escaped(file)}" name="${escaped(name)}" file="${escaped(file)}">${content}</testcase>`;
  const lines = cases.map(({ name, result, differences }) => {
    if (result !== 'failed') return testCase(name, '');
    const text = differences.flatMap(differenceLines).map(escaped).join('\n');
    return testCase(name, `<failure message="${escaped(differences[0]?.path ?? '')} differs">${text}</failure>`);
  });
  if (error !== undefined) lines.push(testCase('the file can be run', `<error message="${escaped(error)}"/>`));
  const failures = cases.filter(({ result }) => result === 'failed').length;
  const counts = `tests="${lines.length}" failures="${failures}" errors="${error === undefined ? 0 : 1}"`;
  return [`  <testsuite name="${escaped(file)}" ${counts}>`, ...lines, '  </testsuite>'];
}

export const junitReport = (files: readonly FileResult[]): string =>
  ['<?xml version="1.0" encoding="UTF-8"?>', '<testsuites>', ...files.flatMap(suite), '</testsuites>', ''].join('\n');
