// Reads the paths given with -f and parses them into YAML documents, from UTF-8 or UTF-16.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, normalize } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isNode, LineCounter, parseAllDocuments, type Document } from 'yaml';
import { decodeTextFile } from '../../lib/text-file.ts';
import { UsageError } from '../errors.ts';

export interface Source {
  name: string;
  bytes: Buffer;
  /** The namespace that a kustomization gives to every object in the file. */
  namespace?: string;
}

export type Path = readonly PropertyKey[];

export interface Parsed {
  value: unknown;
  /** Returns FILE:LINE of a field or, if the field is missing, of its nearest parent. */
  locate: (path: Path) => string;
}

export const isManifestFile = (path: string): boolean => /\.(ya?ml|json)$/i.test(path);

const causes: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
};

export const cannotRead =
  (path: string, advice = 'Check the path given with -f.') =>
  (error: unknown): never => {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot read ${path}: ${causes[code] ?? message}`, advice);
  };

export const readSource = async (path: string, advice?: string): Promise<Source> => ({
  name: normalize(path),
  bytes: await readFile(path).catch(cannotRead(path, advice)),
});

async function manifestsIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const files = entries.filter((entry) => !entry.isDirectory() && isManifestFile(entry.name));
  return files.map(({ name }) => join(folder, name)).sort();
}

async function readPath(path: string): Promise<Source[]> {
  if (path === '-') return [{ name: 'standard input', bytes: await buffer(process.stdin) }];
  const isFolder = (await stat(path).catch(cannotRead(path))).isDirectory();
  const files = isFolder ? await manifestsIn(path).catch(cannotRead(path)) : [path];
  return Promise.all(files.map((file) => readSource(file)));
}

/** A folder means the .yaml, .yml and .json files directly in it, and "-" means standard input. */
export async function readSources(paths: readonly string[]): Promise<Source[]> {
  const sources = (await Promise.all([...new Set(paths)].map(readPath))).flat();
  return [...new Map(sources.map((source) => [source.name, source])).values()];
}

export function decodeText({ name, bytes }: Source): string {
  const text = decodeTextFile(bytes);
  if (text === undefined) throw new UsageError(`${name} is neither UTF-8 nor UTF-16 text`, 'Save it as UTF-8.');
  return text;
}

function offsetOf(document: Document, path: Path): number {
  const node = document.getIn(path, true);
  if (isNode(node) && node.range) return node.range[0];
  return path.length > 0 ? offsetOf(document, path.slice(0, -1)) : 0;
}

/** The API server treats a null field as absent. */
const withoutNulls = (_key: unknown, value: unknown): unknown => value ?? undefined;

/** Some parser messages end with the offending text. Cut it off, because it may be an unquoted password. */
const unquoted = (message: string): string => message.replace(/(: | \\).*/s, '');

/** Empty documents are left out. */
export function parseDocuments(source: Source): Parsed[] {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${source.name}:${lineCounter.linePos(offset).line}`;
  const options = { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' } as const;
  const advice = 'A value with special characters needs quotes.';
  const invalid = (offset: number, why: string): UsageError =>
    new UsageError(`${at(offset)}: not valid YAML: ${unquoted(why)}`, advice);
  return parseAllDocuments(decodeText(source), options).flatMap((document) => {
    const [error] = document.errors;
    if (error) throw invalid(error.pos[0], error.message);
    try {
      const value: unknown = document.toJS({ reviver: withoutNulls });
      return value === undefined ? [] : [{ value, locate: (path: Path) => at(offsetOf(document, path)) }];
    } catch (cause) {
      throw invalid(document.range[0], (cause as Error).message);
    }
  });
}
