import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join, normalize } from 'node:path';
import { Fault } from '../../lib/faults.ts';
import { explain, Failure } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import { cannotRead, readSource } from '../resources/documents.ts';
import { Files } from '../resources/files.ts';
import { isTestFile } from '../resources/manifest-sources.ts';
import { isData, print, printData } from '../terminal/output.ts';
import { junitReport } from './junit.ts';
import { fileLines, summaryLine, totalsOf, type FileResult } from './results.ts';
import { runFile } from './run-file.ts';
import { parseTestFile } from './test-file.ts';

interface TestFlags extends Pick<Selection, 'filename'>, OutputFlags {
  update?: boolean;
  junit?: string;
}

const checkPath = 'Give a test file, or a folder that has some.';

async function testFilesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(cannotRead(folder, checkPath));
  const found: string[] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) found.push(...(await testFilesIn(path)));
    else if (isTestFile(path)) found.push(path);
  }
  return found.sort();
}

async function findTestFiles(paths: readonly string[]): Promise<string[]> {
  const found = paths.map(async (path) =>
    (await stat(path).catch(cannotRead(path, checkPath))).isDirectory() ? testFilesIn(path) : normalize(path),
  );
  return [...new Set((await Promise.all(found)).flat())];
}

async function writeReport(path: string, results: readonly FileResult[]): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, junitReport(results));
  } catch (error) {
    throw new Failure(`cannot write ${path} (${String((error as NodeJS.ErrnoException).code)})`, 'Check --junit.');
  }
}

export async function test(given: string[], { filename, update, junit, output }: TestFlags): Promise<void> {
  const paths = given.length > 0 ? given : ['.'];
  const manifests = filename && (await Files.read(filename));
  const items: FileResult[] = [];
  for (const file of await findTestFiles(paths)) {
    try {
      const result = { file, cases: await runFile(parseTestFile(await readSource(file)), { manifests, update }) };
      items.push(result);
      if (!isData(output)) print(fileLines(result));
    } catch (error) {
      // One broken file does not keep the others from running.
      if (!(error instanceof Failure || error instanceof Fault)) throw error;
      const message = error.message.startsWith(file) ? error.message : `${file}: ${error.message}`;
      items.push({ file, error: message, cases: [] });
      process.stderr.write(explain(new Failure(message, error instanceof Failure ? error.next : undefined)));
    }
  }
  if (junit !== undefined) await writeReport(junit, items);
  const totals = totalsOf(items);
  if (isData(output)) printData({ ...totals, items }, output);
  if (Object.values(totals).every((count) => count === 0)) {
    throw new Failure(`there is no test case in ${paths.join(', ')}`, 'Write cases in a file named NAME.test.yaml.');
  }
  if (!isData(output)) print(['', summaryLine(totals)]);
  if (totals.errors > 0) process.exitCode = 2;
  else if (totals.failed > 0) process.exitCode = 1;
}
