// A short cut for the usual event on the usual route: its values are copied from the input's bytes to the output's.
// It refuses nothing and writes only what the full path would, which a property test holds it to.
import { isUtf8 } from 'node:buffer';
import { maxDocumentBytes } from './document.ts';
import { eventTypes } from './event.ts';
import { hasAt, scan, Span } from './json-spans.ts';

const spans = (...names: string[]): Span[] => names.map((name) => new Span(name));

const details = spans('first_name', 'last_name', 'address', 'phone', 'mobile', 'email');
const person = new Span('insuredPerson', [...spans('id', 'code'), ...details]);
const [id, code, category] = [new Span('id'), new Span('code'), new Span('client_category_id')];
const payload = new Span('payload', [id, code, person, category]);
const [type, timestamp] = [new Span('type'), new Span('timestamp')];
const event = [new Span('txid'), type, timestamp, payload];

const types = eventTypes.map((name) => Buffer.from(`${name}"`));
const maxCategoryDigits = 9;

/** The category's id, if the event is plain and valid. Its key and output can then be had until the next call. */
export function scanPlainEvent(bytes: Buffer): number | undefined {
  if (bytes.length > maxDocumentBytes || !scan(bytes, event)) return undefined;
  const whole = payload.kind === 'object' && person.kind === 'object' && timestamp.kind !== 'text';
  const known = type.kind === 'text' && types.some((name) => hasAt(bytes, type.start, name));
  const named = id.kind === 'digits' || (id.kind === 'text' && id.end > id.start && isVisible(bytes[id.start] ?? 0));
  const numbered = category.kind === 'digits' && category.end - category.start <= maxCategoryDigits;
  if (!whole || !known || !named || !numbered || !isUtf8(bytes)) return undefined;
  let number = 0;
  for (let at = category.start; at < category.end; at++) number = number * 10 + (bytes[at] as number) - 0x30;
  return number;
}

const isVisible = (byte: number): boolean => byte > 0x20 && byte < 0x7f;

export const plainKey = (bytes: Buffer): Buffer => bytes.subarray(id.start, id.end);

/** What comes before each value of the output. */
const label = (text: string): Buffer => Buffer.from(text);
const labels = { id: label('{"client_id":'), code: label(',"client_code":') };
const detailLabels = details.map(({ name }) => label(`,${name.toString()}:`));
const nothing = label('null');
const fixedBytes = Buffer.concat([labels.id, labels.code, ...detailLabels, label('}')]).length;

/** The part of the output that is the same for all clients of a category. */
export const categoryPart = (number: number, name: string): Buffer =>
  label(`,"client_category_id":${number},"client_category_name":${JSON.stringify(name)}`);

export function plainOutput(bytes: Buffer, ofCategory: Buffer): Buffer {
  let size = fixedBytes + ofCategory.length + valueBytes(id) + valueBytes(code);
  for (const span of details) size += valueBytes(span);
  const output = Buffer.allocUnsafe(size);
  let at = putValue(output, put(output, 0, labels.id), bytes, id);
  at = putValue(output, put(output, at, labels.code), bytes, code);
  at = put(output, at, ofCategory);
  details.forEach(
    (span, index) => (at = putValue(output, put(output, at, detailLabels[index] as Buffer), bytes, span)),
  );
  output[at] = 0x7d;
  return output;
}

const isNull = ({ kind }: Span): boolean => kind === 'absent' || kind === 'null';
const valueBytes = (span: Span): number => (isNull(span) ? nothing.length : span.end - span.start + 2);

/** Digits become text too. */
function putValue(output: Buffer, at: number, bytes: Buffer, span: Span): number {
  if (isNull(span)) return put(output, at, nothing);
  const end = put(output, at + 1, bytes, span.start, span.end);
  output[at] = output[end] = 0x22;
  return end + 1;
}

/** Values are short, and a loop copies those faster than a call into the runtime. */
function put(output: Buffer, at: number, bytes: Buffer, start = 0, end = bytes.length): number {
  if (end - start > 128) return at + bytes.copy(output, at, start, end);
  for (let from = start; from < end; from++) output[at + from - start] = bytes[from] as number;
  return at + end - start;
}
