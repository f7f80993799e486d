import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadFormat } from '../../workloads/formats/formats.ts';
import { readValue } from '../../workloads/formats/json/read.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';

const json = await loadFormat('Json');
const textOf = (source: string | object): string => (typeof source === 'string' ? source : JSON.stringify(source));
const decoderOf = async (schema: string | object) => json.decoder({ field: 'input', schema: textOf(schema) });

/** Returns a function that gives `valid`, or the message of an event's dead letter. */
async function judge(schema: string | object) {
  const decoder = await decoderOf(schema);
  return (event: string | object): string => {
    const read = decoder.decode(Buffer.from(textOf(event)), []);
    if (read.outcome === 'dead') expect(read.reason).toBe('InvalidEvent');
    return read.outcome === 'read' ? 'valid' : read.message;
  };
}

const draft7 = 'http://json-schema.org/draft-07/schema#';

describe('validation', () => {
  test.each([
    ['{"multipleOf":0.01}', ['19.99', '0.07', '-1e2', '12345678901234567890.10'], ['0.001', '1.0000000000000000001']],
    ['{"multipleOf":3}', ['12345678901234567890', '3e30'], ['12345678901234567891', '1e30', '1.5']],
    ['{"minimum":12345678901234567890}', ['12345678901234567890.0', '1e20'], ['12345678901234567889', '5']],
    ['{"exclusiveMaximum":0.1}', ['0.09999999999999999999', '-1e30'], ['0.10', '0.10000000000000000001']],
    ['{"exclusiveMinimum":0}', ['1e-400'], ['-0', '0.00000000000000000000', '-1e-400']],
    ['{"type":"integer"}', ['1.0', '1e399', '12345678901234567890'], ['1.00000000000000000001', '1e-400']],
    ['{"const":12345678901234567890}', ['1.234567890123456789e19'], ['12345678901234567891', '4503599627370497']],
    ['enum: [1, 12345678901234567890, 12345678901234567891]', ['1.00000000000000000'], ['12345678901234567892', '"1"']],
    ['{"const":{"a":[1],"valueOf":2}}', ['{"valueOf":2.0,"a":[1]}'], ['{"valueOf":2}', '[]']],
    [
      '{"uniqueItems":true}',
      ['[9007199254740992,9007199254740993,"1",1]'],
      ['[1,1.0]', '[{"a":1,"b":2},{"b":2,"a":1}]'],
    ],
    ['{"format":"int64"}', ['9223372036854775807', '-9223372036854775808'], ['9223372036854775808', '0.5']],
    ['{"format":"date"}', ['"2024-02-29"'], ['"2023-02-29"']],
    ['{"format":"idn-email"}', ['"zoë@bücher.example"'], ['"zoë"']],
    ['{"required":["constructor","__proto__"]}', ['{"constructor":1,"__proto__":1}'], ['{"constructor":1}', '{}']],
    ['{"items":[{"type":"string"}],"additionalItems":false}', ['["a"]'], ['[1]', '["a",1]']],
    ['{"prefixItems":[{"type":"string"}],"items":false}', ['["a"]'], ['[1]', '["a",1]']],
    [
      '{"$ref":"#/$defs/a","$defs":{"a":{"properties":{"a":{}}}},"unevaluatedProperties":false}',
      ['{"a":1}'],
      ['{"b":1}'],
    ],
    ['{"$id":"urn:a:b","items":{"$ref":"#n"},"$defs":{"a":{"$anchor":"n","type":"null"}}}', ['[null]'], ['[1]']],
    ['{"$id":"https://a.example/a","$ref":"b","$defs":{"b":{"$id":"b","type":"null"}}}', ['null'], ['1']],
    ['{"$ref":"#/definitions/a~1b%20c","definitions":{"a/b c":false}}', [], ['1']],
    ['{"type":"string","nullable":true,"x-owner":"claims"}', ['null'], ['1']],
  ])('%s', async (schema, valid, invalid) => {
    const verdict = await judge(schema);
    expect([...valid, ...invalid].filter((event) => verdict(event) === 'valid')).toEqual(valid);
  });

  test('a pattern matches what it matches in JavaScript', async () => {
    const patterns =
      String.raw`^\u00e9+$ ^[\u0041-\u005A]$ ^\ud83d\ude00$ ^\u{1F600}$ ^\s$ ^\S$ ^[\s\S]$ ^[^\s]$ ^[^\S\n]$ ^.$
      ^[.]$ ^[^]$ ^\p{Letter}$ ^\p{Script=Greek}$ ^\P{Lu}$ ^(?<a>A)$ A$ ^\/$ ^\cJ$ [\b] ^\d$`.split(/\s+/);
    const texts = [...'éA😀 \xa0\v\r\n\u2028\ufeff.λ/\b7٣', 'A\n', ''];
    for (const pattern of patterns) {
      const verdict = await judge({ pattern });
      const matching = texts.filter((text) => verdict(JSON.stringify(text)) === 'valid');
      expect(matching, pattern).toEqual(texts.filter((text) => new RegExp(pattern, 'u').test(text)));
    }
  });

  test('validation changes nothing, not even to apply a default', async () => {
    const decoder = await decoderOf({ properties: { a: { default: 1 }, b: { type: 'number' } } });
    const read = decoder.decode(Buffer.from('{"z":1,"b":0.10}'), []);
    expect(read.outcome === 'read' && writeValue(read.value)).toBe('{"z":1,"b":0.10}');
  });

  test('the fast path and decoding agree, and multipleOf agrees with integer arithmetic', async () => {
    const decoder = await decoderOf({ multipleOf: 0.05, maximum: 1e9 });
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 2e9 }), fc.constantFrom(0, 1, 50, 70, 150, 999), (whole, thousandths) => {
        const text = `${whole}.${String(thousandths).padStart(3, '0')}`;
        const valid = thousandths % 50 === 0 && whole * 1000 + thousandths <= 1e12;
        expect(decoder.json?.conforms?.(JSON.parse(text))).toBe(valid);
        expect(decoder.decode(Buffer.from(text), []).outcome).toBe(valid ? 'read' : 'dead');
      }),
    );
  });

  test.each([
    [{ lines: [{ code: 'A' }, { code: 5 }] }, 'lines[1].code must be of type string'],
    [{ lines: [{}] }, 'lines[0].code is missing'],
    [{ lines: [], secret: 1 }, 'the event has a field that the schema does not allow (its field number 2)'],
    [{ owed: { secret: -1 } }, 'owed.* must be at least 0'],
    [{ owed: { 'secret!': 1 } }, 'owed has a key that propertyNames does not allow'],
    [{ holder: {} }, 'holder fits none of the alternatives of anyOf; in the nearest, holder.code is missing'],
    [['secret'], 'the event must be of type object'],
  ])('the dead letter of %j names the path, and no key that may be data', async (event, message) => {
    const verdict = await judge({
      type: 'object',
      properties: {
        lines: { items: { $ref: '#/$defs/line' } },
        owed: { propertyNames: { pattern: '^\\w+$' }, additionalProperties: { minimum: 0 } },
        holder: { anyOf: [{ type: 'null' }, { $ref: '#/$defs/line' }] },
      },
      additionalProperties: false,
      $defs: { line: { required: ['code'], properties: { code: { type: 'string' } } } },
    });
    expect(verdict(event)).toBe(message);
  });
});

// Unguarded, each of these would outlast the test's timeout or fill the heap.
describe('no event can hang the processor', () => {
  test('through a pattern', async () => {
    const text = `${'a'.repeat(10_000)}!`;
    expect((await judge({ pattern: '^(a+)+$' }))(`"${text}"`)).toMatch(/must match pattern/);
    expect((await judge({ patternProperties: { '^(a+)+$': false } }))({ [text]: 1 })).toBe('valid');
  });

  test('through a format', async () => {
    for (const format of ['url', 'uri-reference', 'email', 'byte', 'date-time']) {
      expect((await judge({ format }))(`"http://${'a:'.repeat(500_000)} "`)).toMatch(/must match format/);
    }
  });

  test('through uniqueItems', async () => {
    expect((await judge({ uniqueItems: true }))(Array.from({ length: 110_000 }, (_, n) => [n]))).toBe('valid');
  });

  test('through alternatives that multiply', async () => {
    const twice = (target: string) => [{ $ref: target }, { $ref: target }];
    const recursive = await judge({ type: 'array', items: { anyOf: twice('#') } });
    expect(recursive(`${'['.repeat(32)}1${']'.repeat(32)}`)).toMatch(/more than 5000000 steps/);
    expect(recursive('[[[]]]')).toBe('valid');
    const levels = Array.from({ length: 60 }, (_, n) => [n, { allOf: twice(`#/$defs/${n + 1}`) }]);
    const chain = await judge({ $ref: '#/$defs/0', $defs: { ...Object.fromEntries(levels), 60: { minimum: 0 } } });
    expect(chain('1')).toMatch(/steps/);
  });

  test('while an ordinary event of the largest size passes', async () => {
    const line = { properties: { a: { type: 'number', multipleOf: 0.01 }, b: { pattern: '^[a-z]{1,255}$' } } };
    const verdict = await judge({ items: { anyOf: [{ type: 'null' }, { $ref: '#/$defs/line' }] }, $defs: { line } });
    expect(verdict(Array(50_000).fill({ a: 1.5, b: 'abc' }))).toBe('valid');
  });

  test('and a schema may have thousands of fields', async () => {
    const fields = Array.from({ length: 3000 }, (_, n) => [`f${n}`, { type: 'string', maxLength: 3 }]);
    const verdict = await judge({ properties: Object.fromEntries(fields), additionalProperties: false });
    expect([verdict({ f2999: 'a' }), verdict({ f2999: 1 })]).toEqual(['valid', 'f2999 must be of type string']);
    expect(verdict({ g: 1 })).toMatch(/does not allow/);
  });
});

describe('a wrong schema', () => {
  test.each([
    ['{\r\n\t"type": "object",\r\n\t"requried": []\r\n}', /line 3, column 2: requried .*did you mean required\?/],
    ['\ufeffproperties:\r  a:\r    type: strnig', /line 3, column 5: type .*did you mean string\?/],
    ['properties:\n  a: { format: datetime }', /line 2, column 8: .*did you mean date-time\?/],
    ['properties:\n  a: { required: true }', /line 2, column 8: required must be array/],
    ['properties:\n  a: string', /line 2, column 3: a must be object or boolean/],
    ['{"type": "object",}', /line 1, column 19: the schema is not JSON/],
    ['type: object\ntype: string', /line 2, column 1: .*unique/],
    ['items: &a { items: *a }', /JSON cannot express/],
    ['maximum: .inf', /column 10: a number must be written as in JSON/],
    ['$ref: https://example.com/a.json', /line 1, column 1: \$ref must point into this schema/],
    ['$defs: { line: {} }\nitems: { $ref: "#/$defs/lien" }', /line 2, column 10: .*did you mean #\/\$defs\/line\?/],
    ['anyOf: [{ $ref: "#" }]', /column 11: \$ref leads back to itself/],
    ['pattern: ^(?!x)', /lookahead/],
    ['patternProperties: { (a)\\1: {} }', /column 22: .*backreferences/],
    ['pattern: a{1,2000}', /maxLength/],
    ['$schema: http://json-schema.org/draft-04/schema#', /\$schema must be/],
    [`$schema: ${draft7}\nprefixItems: []`, /line 2, column 1: prefixItems belongs to draft 2020-12/],
    ['{"type":"record","fields":[]}', /Avro/],
    ['{\0"\0a\0', /UTF-16/],
    ['claim.schema.json', /must be an object/],
    [' \n', /empty/],
  ])('%j stalls with its place', async (schema, message) => {
    const error = await decoderOf(schema).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'Misconfigured', reason: 'InvalidSchema' });
    expect(error.message).toMatch(/^input\.schema, line \d+, column \d+: /);
    expect(error.message).toMatch(message);
  });
});

describe('the shape of a schema', () => {
  test('follows references, alternatives and recursion', async () => {
    const { shape } = await decoderOf(`
      allOf: [{ $ref: '#/$defs/base' }]
      properties:
        parent: { anyOf: [{ $ref: '#' }, { type: 'null' }] }
        tags: { type: array, items: &kind { enum: [a, b] } }
        either: { type: [string, number] }
        owed: { type: object, additionalProperties: { type: integer } }
        free: { type: object }
      oneOf: [{ properties: { iban: { <<: *kind } } }, { required: [card] }]
      if: { properties: { id: { minimum: 5 } } }
      then: { properties: { late: { type: boolean } } }
      $defs: { base: { type: object, properties: { id: { type: [integer, 'null'] } } } }`);
    if (shape.type !== 'object') throw new Error(shape.type);
    const { parent, ...fields } = Object.fromEntries(shape.fields);
    expect(shape.others).toBeUndefined();
    expect(fields).toEqual({
      id: { type: 'number' },
      tags: { type: 'list', items: { type: 'string' } },
      either: { type: 'any' },
      owed: { type: 'object', fields: new Map(), others: { type: 'number' } },
      free: { type: 'object', fields: new Map(), others: { type: 'any' } },
      iban: { type: 'string' },
      card: { type: 'any' },
      late: { type: 'bool' },
    });
    expect(parent.fields.get('parent').fields.get('id')).toEqual({ type: 'number' });
  });

  test('gives no type to a field on which the alternatives differ', async () => {
    const { shape } = await decoderOf('anyOf: [{ properties: { a: { type: string } } }, { properties: { a: {} } }]');
    expect(shape).toEqual({ type: 'object', fields: new Map([['a', { type: 'any' }]]) });
  });
});

test('an output that fails its schema is refused, and a schema in YAML is registered as JSON', async () => {
  const schema = 'properties: { a: { maximum: 0.10 } }\nadditionalProperties: false';
  const encoder = await (await loadFormat('JsonSchema')).encoder({ field: 'output', schema });
  const encode = (text: string) => encoder.encode(readValue(Buffer.from(text)).value);
  expect(encoder.registered).toEqual({
    schemaType: 'JSON',
    schema: '{"properties":{"a":{"maximum":0.10}},"additionalProperties":false}',
  });
  expect(String(encode('{"a":0.100}'))).toBe('{"a":0.100}');
  expect(encode('{"a":1}')).toMatchObject({ reason: 'InvalidOutput', message: 'a must be at most 0.1' });
  expect(encode('{"gross":1}')).toMatchObject({ message: 'gross is not allowed by the schema' });
  expect(encode('{"jo@example.com":1}').message).not.toContain('jo@');
  expect((await json.encoder({ field: 'output', schema })).registered).toBeUndefined();
});
