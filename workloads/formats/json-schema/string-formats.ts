// The values of the keyword `format`. ajv-formats checks most of them with regular expressions that backtrack, so each
// has a longest text, which bounds the time that it can take.
import type { Format } from 'ajv';
import { fullFormats, type FormatName } from 'ajv-formats/dist/formats.js';
import { isStandIn } from './stand-ins.ts';
import type { Validation } from './validation.ts';

const maxShort = 320;
const maxLong = 8192;

const shortNames = [
  ...['date', 'time', 'date-time', 'iso-time', 'iso-date-time', 'duration'],
  ...['email', 'hostname', 'ipv4', 'ipv6', 'uuid'],
] as FormatName[];
const longNames = [
  ...['uri', 'uri-reference', 'uri-template', 'regex'],
  ...['json-pointer', 'json-pointer-uri-fragment', 'relative-json-pointer'],
] as FormatName[];

type Check = (text: string) => boolean;

function limited(name: FormatName, maxLength: number): Check {
  const format = fullFormats[name] as RegExp | Check | { validate: Check };
  const check = format instanceof RegExp ? format.test.bind(format) : 'validate' in format ? format.validate : format;
  return (text) => text.length <= maxLength && check(text);
}

/** An international form may have any character beyond ASCII's where the plain form may have a letter. */
function international(name: FormatName, maxLength: number, letter: string): Check {
  const check = limited(name, maxLength);
  return (text) => text.length <= maxLength && check(text.replace(/[\xa1-\uffff]/g, letter));
}

export function stringFormats(validation: Validation): Record<string, Format> {
  const signed = (bits: number): Format => ({
    type: 'number',
    validate(double: number) {
      if (!Number.isInteger(double)) return false;
      const whole = isStandIn(double) ? (validation.numbers.exact(double).toBigInt() ?? 0n) : BigInt(double);
      return BigInt.asIntN(bits, whole) === whole;
    },
  });
  return {
    ...Object.fromEntries(shortNames.map((name) => [name, limited(name, maxShort)])),
    ...Object.fromEntries(longNames.map((name) => [name, limited(name, maxLong)])),
    'idn-email': international('email', maxShort, 'a'),
    'idn-hostname': international('hostname', maxShort, 'a'),
    iri: international('uri', maxLong, '%41'),
    'iri-reference': international('uri-reference', maxLong, '%41'),
    url: limited('uri', maxLong),
    // The rest come from OpenAPI.
    byte: (text: string) => text.length % 4 === 0 && /^[\d+/A-Za-z]*={0,2}$/.test(text),
    int32: signed(32),
    int64: signed(64),
    ...Object.fromEntries(['float', 'double', 'decimal', 'password', 'binary'].map((name) => [name, true])),
  };
}
