// Runs the cases of one test file. This is where the paths in it are read.
import { writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { pipelineKinds, type Pipeline } from '../../crds/pipeline.ts';
import { Failure, UsageError } from '../errors.ts';
import { decodeText, readSource, type Source } from '../resources/documents.ts';
import { writeExactYaml } from '../resources/exact-yaml.ts';
import { Files } from '../resources/files.ts';
import { parseRef } from '../resources/names.ts';
import { parseRows } from '../resources/rows.ts';
import { Scope } from '../resources/scope.ts';
import { differences } from './compare.ts';
import { openHarness, type Body, type Rows } from './harness.ts';
import { recordOutcome } from './record.ts';
import type { CaseResult } from './results.ts';
import type { Input, TestFile } from './test-file.ts';

interface Options {
  /** They take the place of those that the file names. */
  manifests?: Files;
  update?: boolean;
}

const pathIn = ({ source }: TestFile, path: string): string =>
  isAbsolute(path) ? path : join(dirname(source.name), path);

const readBeside = (file: TestFile, path: string): Promise<Source> =>
  readSource(pathIn(file, path), 'A path in a test file is relative to that file.');

async function pipelineOf(file: TestFile, given: Files | undefined): Promise<Pipeline> {
  const inTestFolder = /^tests?$/.test(basename(resolve(pathIn(file, '.'))));
  const paths = (file.manifests ?? [inTestFolder ? '..' : '.']).map((path) => pathIn(file, path));
  const files = given ?? (await Files.read(paths));
  const scope = new Scope(files, file.pipeline === undefined ? [] : [parseRef(file.pipeline)]);
  const pipeline = await scope.one(pipelineKinds).catch((error: unknown) => {
    const advice = 'In the test file, `manifests` says where the pipeline is, and `pipeline` names it.';
    throw error instanceof UsageError ? new UsageError(error.message, advice) : error;
  });
  return scope.inlined(pipeline);
}

async function rowsOf(file: TestFile, tables: TestFile['tables'] = {}): Promise<Rows[]> {
  return Promise.all(
    Object.entries(tables).map(async ([table, rows]) => ({
      table,
      rows: typeof rows === 'string' ? parseRows(await readBeside(file, rows)) : rows,
    })),
  );
}

async function bodyOf(file: TestFile, input: Input): Promise<Body> {
  if (input.file !== undefined) return { bytes: (await readBeside(file, input.file)).bytes };
  if (input.text !== undefined) return { bytes: Buffer.from(input.text) };
  if (input.hex !== undefined) return { bytes: Buffer.from(input.hex, 'hex') };
  return input.base64 === undefined ? { value: input.value ?? null } : { bytes: Buffer.from(input.base64, 'base64') };
}

/** The file keeps its line ends, and becomes UTF-8. */
async function save({ source, yaml }: TestFile): Promise<void> {
  const text = writeExactYaml(yaml.document);
  const crlf = decodeText(source).includes('\r\n');
  await writeFile(source.name, crlf ? text.replace(/\r?\n/g, '\r\n') : text).catch((error: unknown) => {
    throw new Failure(`cannot write the file (${String((error as NodeJS.ErrnoException).code)})`);
  });
}

export async function runFile(file: TestFile, { manifests, update }: Options = {}): Promise<CaseResult[]> {
  if (!file.cases?.length) return [];
  const schemas = new Map<string, string>();
  for (const [name, path] of Object.entries(file.schemas ?? {})) {
    schemas.set(name, decodeText(await readBeside(file, path)));
  }
  const harness = await openHarness(await pipelineOf(file, manifests), { pseudonymKey: file.pseudonymKey, schemas });
  const shared = await rowsOf(file, file.tables);
  const results: CaseResult[] = [];
  for (const [index, { name, input, tables, expect }] of file.cases.entries()) {
    const at = file.yaml.locate(['cases', index]);
    const run = async (): ReturnType<typeof harness> =>
      harness(input, await bodyOf(file, input), [...shared, ...(await rowsOf(file, tables))]);
    const actual = await run().catch((error: unknown) => {
      throw error instanceof UsageError ? new UsageError(`${at}: ${error.message}`, error.next) : error;
    });
    const found = differences(expect, actual);
    if (update && found.length > 0) recordOutcome(file.yaml.document, index, actual);
    results.push({
      name,
      at,
      result: found.length === 0 ? 'passed' : update ? 'updated' : 'failed',
      differences: found,
    });
  }
  if (results.some(({ result }) => result === 'updated')) await save(file);
  return results;
}
