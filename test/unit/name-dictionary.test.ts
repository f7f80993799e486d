import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NameDictionary } from '../../workloads/plan/tables/name-dictionary.ts';

test('any rows come back byte for byte, however many names they have', () => {
  const row = fc.oneof(fc.json({ stringUnit: 'binary' }), fc.json(), fc.uint8Array()).map((one) => Buffer.from(one));
  const property = fc.property(fc.array(row, { maxLength: 60, size: 'max' }), (rows) => {
    const names = new NameDictionary();
    const stored = rows.map((one) => names.pack(one));
    expect(stored.map((one) => names.unpack(one))).toEqual(rows);
  });
  fc.assert(property, { seed: 1 });
});

test('a name and its punctuation take one byte', () => {
  expect(new NameDictionary().pack(Buffer.from('{"code":"A","price":1}'))).toHaveLength('.A.1}'.length);
});
