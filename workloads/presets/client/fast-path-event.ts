// The fast path copies an event's values from the input's bytes to the output's, without parsing them.
// A property test checks that it writes the same bytes as the full path.
import { isUtf8 } from 'node:buffer';
import { eventTypes } from './event.ts';
import { maxScannedBytes, scan, scanned, scannedMemory, scannedWords, Span } from './json-spans.ts';
import { Literal } from '../../formats/literal.ts';

const detailNames = ['first_name', 'last_name', 'address', 'phone', 'mobile', 'email'];
const details = detailNames.map((name) => new Span(name));
const person = new Span('insuredPerson', [new Span('id'), new Span('code'), ...details]);
const [id, code, category] = [new Span('id'), new Span('code'), new Span('client_category_id')];
const payload = new Span('payload', [id, code, person, category]);
const [type, timestamp] = [new Span('type'), new Span('timestamp')];
const event = [new Span('txid'), type, timestamp, payload];

const types = eventTypes.map((name) => new Literal(`${name}"`));
const maxCategoryDigits = 9;

/** Returns the category id if the event is valid and simple enough. Its key and output are valid until the next call. */
export function scanEvent(bytes: Uint8Array): number | undefined {
  if (!scan(bytes, event)) return undefined;
  const whole = payload.kind === 'object' && person.kind === 'object' && timestamp.kind !== 'text';
  const known = type.kind === 'text' && types.some((name) => name.isAt(scannedWords, type.start));
  const named = id.kind === 'digits' || (id.kind === 'text' && id.end > id.start && isVisible(scanned[id.start] ?? 0));
  const numbered = category.kind === 'digits' && category.end - category.start <= maxCategoryDigits;
  if (!whole || !known || !named || !numbered || !isUtf8(bytes)) return undefined;
  let number = 0;
  for (let at = category.start; at < category.end; at++) number = number * 10 + (scanned[at] as number) - 0x30;
  return number;
}

const isVisible = (byte: number): boolean => byte > 0x20 && byte < 0x7f;

export const scannedKey = (): Uint8Array => new Uint8Array(scannedMemory, id.start, id.end - id.start);

/** The text before each value of the output. */
const labels = { id: new Literal('{"client_id":'), code: new Literal(',"client_code":') };
const detailLabels = detailNames.map((name) => new Literal(`,"${name}":`));
const nothing = new Literal('null');

export const maxCategoryPartBytes = 1024;
/** Room for every value of an event, a category's part, and as much again for the labels. */
const outputMemory = new ArrayBuffer(maxScannedBytes + 2 * maxCategoryPartBytes);
const output = new Uint8Array(outputMemory);
const outputWords = new DataView(outputMemory);

/** The part of the output that is the same for all clients of a category. */
export const categoryPart = (number: number, name: string): Literal =>
  new Literal(`,"client_category_id":${number},"client_category_name":${JSON.stringify(name)}`);

export function scannedOutput(ofCategory: Literal): Uint8Array {
  let at = putValue(labels.id.writeTo(outputWords, 0), id);
  at = putValue(labels.code.writeTo(outputWords, at), code);
  at = ofCategory.writeTo(outputWords, at);
  for (let index = 0; index < details.length; index++) {
    at = putValue((detailLabels[index] as Literal).writeTo(outputWords, at), details[index] as Span);
  }
  output[at] = 0x7d;
  return new Uint8Array(outputMemory, 0, at + 1);
}

/** Numbers are written as strings. The copy may run up to three bytes past the value, and the next write covers those. */
function putValue(at: number, { kind, start, end }: Span): number {
  if (kind === 'absent' || kind === 'null') return nothing.writeTo(outputWords, at);
  const length = end - start;
  for (let done = 0; done < length; done += 4) {
    outputWords.setInt32(at + 1 + done, scannedWords.getInt32(start + done, true), true);
  }
  output[at] = output[at + 1 + length] = 0x22;
  return at + length + 2;
}
