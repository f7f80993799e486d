import { isUtf8 } from 'node:buffer';
import type { Header } from '../../lib/kafka/port.ts';
import { nextStep } from '../errors.ts';
import { xmlText } from '../terminal/xml.ts';

const shownBytes = 4096;

/** The error's message, followed by what the user can do about it. */
export function errorText(error: unknown): string {
  const next = nextStep(error);
  const { message } = error as Error;
  return next ? `${message}. ${next}` : message;
}

/** The start of a record's value, or undefined if the value is not text. */
export function excerpt(bytes: Buffer | null, headers: readonly Header[]): string | undefined {
  const xml = xmlText(bytes, headers);
  const value = xml === undefined ? bytes : Buffer.from(xml);
  if (!value || !isUtf8(value) || value[0] === 0) return undefined;
  return value.length > shownBytes ? `${value.toString('utf8', 0, shownBytes)}…` : value.toString();
}
