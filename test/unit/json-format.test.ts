import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDocument } from '../../workloads/presets/client/document.ts';
import { readOutput, readValue } from '../../workloads/formats/json/read.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';

/** The value as compact JSON, or the reason and the message. */
function result(body: string | Buffer, read = readValue): string {
  const found = read(Buffer.from(body));
  return found.outcome === 'read' ? writeValue(found.value) : `${found.reason}: ${found.message}`;
}

const utf16le = (text: string): Buffer => Buffer.from(text, 'utf16le');
const utf16be = (text: string): Buffer => utf16le(text).swap16();
const nested = (levels: number): string => '['.repeat(levels) + ']'.repeat(levels);

describe('reading and writing JSON', () => {
  test('keys keep their order and numbers their spelling', () => {
    const text = '{"b":0.10,"2":12345678901234567890,"1":-0,"__proto__":[1E+2,1.0e-7],"":null}';
    expect(result(text)).toBe(text);
  });

  test('any document is written as JSON.stringify writes it, compact or indented', () => {
    fc.assert(
      fc.property(fc.jsonValue({ stringUnit: 'binary', maxDepth: 5 }), (json) => {
        const text = JSON.stringify(json, (_, part) => (typeof part === 'number' ? Math.fround(part % 1e9) : part), 1);
        const read = readValue(Buffer.from(text));
        if (read.outcome === 'dead') throw new Error(read.message);
        expect(writeValue(read.value, 1)).toBe(text);
        expect(writeValue(read.value)).toBe(JSON.stringify(JSON.parse(text)));
      }),
    );
  });

  test('a text is malformed exactly when JSON.parse says so', () => {
    const pieces = [...'{}[],:"\\ \n-+.0e1u', '"a"', '"\\n"', '"\\u00e9"', 'null', 'true', '\u0001'];
    const parses = (text: string): boolean => readDocument(Buffer.from(text)).outcome === 'read';
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), (parts) => {
        const text = `[${parts.join('')}]`;
        expect(result(text).startsWith('MalformedJson')).toBe(!parses(text));
      }),
      { numRuns: 5000 },
    );
  });

  test.each(['{"name":"Zoë 😀"}', '["中",1.50]', '[]'])('%s reads the same in every encoding and padding', (text) => {
    const encodings = [(plain: string) => Buffer.from(plain), utf16le, utf16be];
    for (const encode of encodings) {
      for (const saved of [text, `\ufeff${text}`, `\r\n ${text}\r\n`, `\ufeff\n${text}\n`]) {
        for (const padding of ['', '\0\0\0', '   ', '\x1a']) {
          expect(result(Buffer.concat([encode(saved), Buffer.from(padding)]))).toBe(text);
        }
      }
    }
  });

  test("a ClientPipeline's reader still does not take a list for UTF-16", () => {
    expect(readDocument(utf16le('[1]'))).toMatchObject({ reason: 'MalformedJson' });
  });

  test('an output may be larger and deeper than an input', () => {
    const large = `["${'x'.repeat(2 << 20)}",${nested(40)}]`;
    expect(result(large, readOutput) === large).toBe(true);
    expect(result(nested(32))).toBe(nested(32));
    expect(result(nested(100_000), readOutput)).toMatch(/^InvalidEvent: the body nests/);
  });
});

describe('a body that cannot be read', () => {
  const event = '{"secret":"secret"}';
  test.each<[string, string | Buffer, RegExp]>([
    ['a repeated key', '\n{"secret":1,\n "s\\u0065cret":1}', /^InvalidEvent: .*repeats a key.*line 3, column 2/],
    ['half a surrogate pair', '{"secret":"\\ud83d"}', /^UnreadableBody: .*surrogate/],
    ['half a surrogate pair in a key', '{"\\ude00secret":1}', /^UnreadableBody: .*surrogate/],
    ['too many bytes', `"${'x'.repeat(1 << 20)}"`, /^TooLarge: .*1048576/],
    ['too many levels', nested(33), /^InvalidEvent: .*32 levels.*column 33/],
    ['a huge exponent', '{"secret":1e999999999}', /^InvalidEvent: .*number.*exponent.*column 11/],
    ['a huge number', '9'.repeat(500_000), /^InvalidEvent: .*number.*digits/],
    ['a leading zero', '{"secret":007}', /^MalformedJson: .*leading zero/],
    ['a trailing comma', '{"secret":1,}', /^MalformedJson: .*key in double quotes.*column 13/],
    ['a cut document', '{"secret":[1', /^MalformedJson: .*ends before/],
    ['a line break in a string', '"secret\nsecret"', /^MalformedJson: .*line break/],
    ['several documents', `${event}\n${event}`, /^MalformedJson: .*second document.*line 2/],
    ['nothing but padding', '  \0\0', /^MalformedJson: the body is empty/],
    ['XML', '<?xml version="1.0"?><secret/>', /XML/],
    ['Latin-1', Buffer.from('{"secret":"Zoë"}', 'latin1'), /^UnreadableBody: .*byte 13.*Latin-1/],
    ['EBCDIC', Buffer.from('c07f817f7af1d0', 'hex'), /EBCDIC/],
    ['UTF-32', Buffer.from('7b0000007d000000', 'hex'), /UTF-32/],
    ["a registry's prefix", `\0\0\0\0\x07${event}`, /schema registry/],
    ['gzip', gzipSync(event), /gzip/],
  ])('for %s says so, and quotes nothing', (_, body, message) => {
    expect(result(body)).toMatch(message);
    expect(result(body)).not.toContain('secret');
  });
});
