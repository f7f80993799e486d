// Results go to standard output. Progress, warnings and summaries go to standard error.
import { stringify, type ScalarTag } from 'yaml';
import { safe } from './text.ts';

/** Prints lines without escaping them. Pass untrusted text through `safe` or `table` first. */
export function print(lines: string | readonly string[]): void {
  const all = [lines].flat();
  if (all.length > 0) process.stdout.write(`${all.join('\n')}\n`);
}

/** Prints one escaped line to standard error. */
export function note(text: string): void {
  process.stderr.write(`${safe(text)}\n`);
}

export const isData = (format?: string): format is 'json' | 'yaml' => format === 'json' || format === 'yaml';

/** One line of JSON, which parses to the same value and is safe for a terminal. */
export const jsonLine = (value: unknown): string => safe(JSON.stringify(value));

export function yamlOf(value: unknown, customTags: ScalarTag[] = []): string {
  // kubectl reads YAML 1.1, where `no` is a boolean. Escapes work only in double quotes, so unsafe text gets those.
  const options = { aliasDuplicateObjects: false, lineWidth: 0, compat: 'yaml-1.1', customTags } as const;
  const plain = stringify(value, options);
  const harmless = plain.split('\n').every((line) => safe(line) === line);
  return (harmless ? plain : stringify(value, { ...options, defaultStringType: 'QUOTE_DOUBLE' })).trimEnd();
}

export function dataLines(value: unknown, format: 'json' | 'yaml'): string[] {
  const text = format === 'json' ? JSON.stringify(value, null, 2) : yamlOf(value);
  return text.split('\n').map(safe);
}

export function printData(value: unknown, format: 'json' | 'yaml'): void {
  print(dataLines(value, format));
}
