// Reads the paths given with -f and parses them into YAML documents, from UTF-8 or UTF-16.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, normalize } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isNode, LineCounter, parseAllDocuments, type Document, type YAMLError } from 'yaml';
import { decodeTextFile } from '../../lib/text-file.ts';
import { UsageError } from '../errors.ts';
import { misreadByKubectl } from './kubectl-yaml.ts';

export interface Source {
  name: string;
  bytes: Buffer;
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

const standardInput = async (): Promise<Source> => ({ name: 'standard input', bytes: await buffer(process.stdin) });

export const readSource = async (path: string, advice?: string): Promise<Source> => ({
  name: normalize(path),
  bytes: await readFile(path).catch(cannotRead(path, advice)),
});

/** Reads files in the order given, where "-" means standard input. */
export async function readFiles(paths: readonly string[], advice: string): Promise<Source[]> {
  const sources: Source[] = [];
  for (const path of paths) sources.push(path === '-' ? await standardInput() : await readSource(path, advice));
  return sources;
}

async function manifestsIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const files = entries.filter((entry) => !entry.isDirectory() && isManifestFile(entry.name));
  return files.map(({ name }) => join(folder, name)).sort();
}

async function readPath(path: string): Promise<Source[]> {
  if (path === '-') return [await standardInput()];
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

export function offsetOf(document: Document, path: Path): number {
  const node = document.getIn(path, true);
  if (isNode(node) && node.range) return node.range[0];
  return path.length > 0 ? offsetOf(document, path.slice(0, -1)) : 0;
}

/** The API server treats a null field as absent. */
const withoutNulls = (_key: unknown, value: unknown): unknown => value ?? undefined;

/** Some parser messages end with the offending text. Cut it off, because it may be an unquoted password. */
const unquoted = (message: string): string => message.replace(/(: | \\).*/s, '');

const yamlAdvice: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Remove one of the two.',
  MULTIPLE_DOCS: 'Keep one document in this file.',
};

export const invalidYaml = (place: string, { code = '', message }: Error & { code?: string }): UsageError =>
  new UsageError(
    `${place}: not valid YAML: ${code === 'MULTIPLE_DOCS' ? 'a second document starts here' : unquoted(message)}`,
    yamlAdvice[code] ?? 'A value with special characters needs quotes.',
  );

/** Text that was pasted from a page often has these, and the parser's own message does not name them. */
const pastingMistakes: [RegExp, string][] = [
  [/^\s*```/, 'this line is a Markdown fence, so remove it'],
  [/^[ \t-]*\u00a0|:\u00a0/, 'this line has a no-break space where a space belongs'],
];

export function syntaxError(text: string, error: YAMLError, at: (offset: number) => string): UsageError {
  const [offset] = error.pos;
  const [line = ''] = text.slice(text.lastIndexOf('\n', offset) + 1).split('\n', 1);
  const [, mistake] = pastingMistakes.find(([pattern]) => pattern.test(line)) ?? [];
  return mistake ? new UsageError(`${at(offset)}: not valid YAML: ${mistake}`) : invalidYaml(at(offset), error);
}

/** Empty documents are left out. */
export function parseDocuments(source: Source): Parsed[] {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${source.name}:${lineCounter.linePos(offset).line}`;
  const options = { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' } as const;
  const text = decodeText(source);
  return parseAllDocuments(text, options).flatMap((document) => {
    const [error] = document.errors;
    if (error) throw syntaxError(text, error, at);
    const misread = misreadByKubectl(document);
    if (misread) throw new UsageError(`${at(misread.offset)}: ${misread.why}`);
    try {
      const value: unknown = document.toJS({ reviver: withoutNulls });
      return value === undefined ? [] : [{ value, locate: (path: Path) => at(offsetOf(document, path)) }];
    } catch (cause) {
      throw invalidYaml(at(document.range[0]), cause as Error);
    }
  });
}
