// Validates a parsed document with a zod schema, and words each issue as FILE:LINE: SUBJECT: FIELD: WHY.
import { z } from 'zod';
import { suggestion } from '../../lib/values/nearest.ts';
import type { Parsed, Path } from './documents.ts';

export const fieldPath = (path: Path): string =>
  path.map((step, at) => (typeof step === 'number' ? `[${step}]` : `${at > 0 ? '.' : ''}${String(step)}`)).join('');

/** Only here is the object's schema at hand, so the message of unknown keys holds a line for each. */
const plainMessages: z.core.$ZodErrorMap = (issue) => {
  if (issue.input === undefined) return 'is required';
  if (issue.code === 'invalid_value') return `must be ${issue.values.map(String).join(' or ')}`;
  if (issue.code !== 'unrecognized_keys') return undefined;
  const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
  return issue.keys.map((key) => `is not a known field${suggestion(key, known)}`).join('\n');
};

export function faultLine({ locate }: Parsed, subject: string, path: Path, message: string): string {
  const why = message.replace(/^Invalid input: /, '').replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
  return [locate(path), subject, fieldPath(path), why].filter(Boolean).join(': ');
}

export function validate<T>(schema: z.ZodType<T>, document: Parsed, subject = ''): { data?: T; faults: string[] } {
  const { data, error } = schema.safeParse(document.value, { error: plainMessages });
  const faults = (error?.issues ?? []).flatMap((issue) => {
    if (issue.code !== 'unrecognized_keys') return faultLine(document, subject, issue.path, issue.message);
    const messages = issue.message.split('\n');
    return issue.keys.map((key, at) => faultLine(document, subject, [...issue.path, key], messages[at] ?? ''));
  });
  return { data, faults };
}
