import { describe, expect, test } from 'vitest';
import type { CopybookSettings } from '../../crds/copybook.ts';
import { maxRecordBytes } from '../../workloads/formats/copybook/limits.ts';
import { hexOf, mqHeaders, recordsOf } from '../support/copybooks.ts';

const field = (clauses: string, settings?: CopybookSettings) => recordsOf(`05 A ${clauses}.`, settings);
const counted = '05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING N. 05 Z PIC X.';
const redefined = '05 A PIC XXX. 05 B REDEFINES A PIC S999 COMP-3. 05 Z PIC X.';

describe('a field is read from its bytes, and written to the same', () => {
  test.each<[string, string, string, CopybookSettings?]>([
    ['PIC S9(3)V99', 'f0f1f2f5d0', '-12.50'],
    ['PIC S999 SIGN LEADING', 'd1f2f3', '-123'],
    ['PIC S99V9 TRAILING SEPARATE', 'f1f2f360', '-12.3'],
    ['PIC S99 SIGN IS LEADING SEPARATE CHARACTER', '4ef0f7', '7'],
    ['PIC S9(3).99', 'f0f1f24bf5d0', '-12.50'],
    ['PIC 999 BLANK WHEN ZERO', '404040', '0'],
    ['PIC S9(4)V99 COMP-3', '0123456d', '-1234.56'],
    ['PIC 9(17)V99 COMP-3', '1234567890123456789f', '12345678901234567.89'],
    ['PIC S9(31) PACKED-DECIMAL', `${'9'.repeat(31)}c`, '9'.repeat(31)],
    ['PIC SVPP9(5) COMP-3', '06547c', '0.0006547'],
    ['PIC S9(7)PPPV COMP-3', '0000012c', '12000'],
    ['PIC S9(3)V99 COMP', 'fffffb1e', '-12.50'],
    ['PIC S9(18) USAGE IS COMPUTATIONAL-4', 'f21f494c589c0001', '-999999999999999999'],
    ['PIC S9(20) BINARY', 'ff'.repeat(9), '-1'],
    ['PIC 9(4) COMP-5', 'ffff', '65535'],
    ['PIC 9(18) COMP-5', 'ff'.repeat(8), '18446744073709551615'],
    ['PIC 9(4) COMP', '0100', '1', { byteOrder: 'LittleEndian' }],
    ['PIC 9(4) COMP', '0001', '1', { byteOrder: 'Mixed' }],
    ['PIC 9(4) COMP-5', '0100', '1', { byteOrder: 'Mixed' }],
    ['COMP-1', 'c276a000', '-118.625'],
    ['COMP-1', 'c13c0000', '-3.75'],
    ['COMP-1', '4019999a', '0.1'],
    ['COMP-1', '00000000', '0'],
    ['COMP-2', '401999999999999a', '0.1'],
    ['COMP-2', '413243f6a8885a31', '3.1415926535897933'],
    ['COMP-1', 'c2ed4000', '-118.625', { floats: 'Ieee' }],
    ['COMP-1', 'cdcccc3d', '0.1', { byteOrder: 'Mixed' }],
    ['COMP-2', '0000000000000001', `0.${'0'.repeat(323)}5`, { floats: 'Ieee' }],
    ['PIC Z,ZZ9.99CR', '404040f1f24bf5f0c3d9', '-12.50'],
    ['PIC $$,$$9.99DB', hexOf('  $123.40  '), '123.40'],
    ['PIC ---9', hexOf('  -5'), '-5'],
    ['PIC **,***.**', hexOf('******.**'), '0.00'],
    ['PIC ZZZ', '404040', '0'],
    ['PIC 99/99/99', hexOf('01/12/26'), '11226'],
    ['PIC 99/99/99', hexOf('01/12/26'), '"01/12/26"', { asText: ['A'] }],
    ['PIC 9(5)', 'f0f0f1f2f3', '"00123"', { asText: ['a'] }],
    ['PIC 9(5) COMP-3', '00123f', '"00123"', { asText: ['A'] }],
    ['PIC X(4)', '40c14040', '" A"'],
    ['PIC A9XB', hexOf('A1b '), '"A1b"'],
    ['PIC X(3)', '4a9f40', '"Ä€"', { codePage: 1141 }],
    ['PIC X(4)', '41c3a920', '"Aé"', { codePage: 1208 }],
    ['PIC N(2)', '004100e9', '"Aé"'],
    ['PIC N(3) NATIONAL', 'd83dde000020', '"😀"'],
    ['PIC S99 NATIONAL LEADING SEPARATE', '002d00310032', '-12'],
    ['PIC G(2) DISPLAY-1', '45414040', '"4541"'],
    ['POINTER', '7f001234', '"7f001234"'],
    ['INDEX', '00000000', '"00000000"'],
  ])('%s holds %s', (clauses, hex, json, settings) => {
    const { read, write } = field(clauses, settings);
    expect(read(hex)).toBe(`{"A":${json}}`);
    expect(write(`{"A":${json}}`)).toBe(hex);
  });
});

describe('a layout is read from its bytes, and written to the same', () => {
  test.each<[string, string, string, string, CopybookSettings?]>([
    ['P on either side', '05 A PIC 99PPP. 05 B PIC VPP99.', 'f1f2f3f4', '{"A":12000,"B":0.0034}'],
    ['slack before SYNC', '05 A PIC X. 05 B PIC S9(5) COMP SYNC.', 'c100000000000007', '{"A":"A","B":7}'],
    [
      'slack after each element',
      '05 T OCCURS 2. 10 A PIC 99 COMP SYNC. 10 B PIC X.',
      '0001c1000002c200',
      '{"T":[{"A":1,"B":"A"},{"A":2,"B":"B"}]}',
    ],
    [
      'SYNC of each usage',
      '01 R SYNC. 05 A PIC 9 COMP-3. 05 B PIC 9 COMP-3. 05 C PIC 9(18) COMP. 05 D COMP-2.',
      '1f2f0000 0000000000000003 00000000 4140000000000000',
      '{"A":1,"B":2,"C":3,"D":4}',
    ],
    ['a field that slides', counted, 'f2c1c2e9', '{"N":2,"T":["A","B"],"Z":"Z"}'],
    ['room for the maximum', counted, 'f1c14040e9', '{"N":1,"T":["A"],"Z":"Z"}', { dependingOn: 'Maximum' }],
    [
      'nested tables that share a counter',
      '05 N PIC 9. 05 T OCCURS 2. 10 U PIC X OCCURS 0 TO 3 DEPENDING ON N. 10 E PIC 9. 05 Z PIC X.',
      hexOf('1a7b8Z'),
      '{"N":1,"T":[{"U":["a"],"E":7},{"U":["b"],"E":8}],"Z":"Z"}',
    ],
    [
      'a counter in each element',
      '05 N PIC 9. 05 T OCCURS 1 TO 3 DEPENDING N. 10 M PIC 9. 10 U PIC X OCCURS 2 DEPENDING M. 05 Z PIC X.',
      hexOf('202abZ'),
      '{"N":2,"T":[{"M":0,"U":[]},{"M":2,"U":["a","b"]}],"Z":"Z"}',
    ],
    ["a group's usage", '05 G COMP-3. 10 A PIC S999. 10 B PIC 9.', '012d7f', '{"G":{"A":-12,"B":7}}'],
    [
      "a group's sign",
      '05 G LEADING SEPARATE. 10 A PIC S9. 10 B PIC 9. 10 C PIC S99 TRAILING.',
      '60f1f2f0d3',
      '{"G":{"A":-1,"B":2,"C":-3}}',
    ],
    ['the first view', redefined, 'c1c2c3e9', '{"A":"ABC","Z":"Z"}'],
    ['a chosen view', redefined, '123c00e9', '{"B":123,"Z":"Z"}', { when: { B: 'true' } }],
    ['a longer view', '05 A PIC X. 05 B REDEFINES A PIC XX. 05 Z PIC X.', 'c140e9', '{"A":"A","Z":"Z"}'],
    [
      'a FILLER table with named fields',
      '05 FILLER OCCURS 2. 10 A PIC X. 10 B PIC 9.',
      hexOf('a1b2'),
      '{"A":["a","b"],"B":[1,2]}',
    ],
    ['an 01 that is one table', '01 T PIC 9 OCCURS 2.', 'f1f2', '{"T":[1,2]}'],
    ['a decimal comma', 'DECIMAL-POINT IS COMMA. 05 A PIC Z.ZZ9,99.', hexOf('1.234,50'), '{"A":1234.50}'],
  ])('%s', (_, copybook, hex, json, settings) => {
    const { read, write } = recordsOf(copybook, settings);
    expect(read(hex)).toBe(json);
    expect(write(json)).toBe(hex.replaceAll(' ', ''));
  });
});

describe('real data', () => {
  test.each(['40', '00', 'ff'])(
    'that is wholly %s is null in a decimal field, and a number in a binary one',
    (byte) => {
      for (const clauses of ['PIC S99', 'PIC S999 COMP-3', 'PIC Z9']) {
        expect(field(clauses).read(byte + byte)).toBe('{"A":null}');
      }
      expect(field('PIC 9(4) COMP').read(byte + byte)).toBe(`{"A":${parseInt(byte + byte, 16)}}`);
    },
  );

  test.each([
    ['leading spaces are zeros', 'PIC S999', '4040d5', '-5'],
    ['trailing low-values are trimmed', 'PIC X(4)', 'c1004000', '"A"'],
    ['minus zero is zero', 'PIC S9V9 COMP-3', '000d', '0.0'],
    ['an unsigned packed field may have a plus', 'PIC 9 COMP-3', '7c', '7'],
    ['an edited number may keep its zeros', 'PIC -ZZ9.99', hexOf('+012.50'), '12.50'],
  ])('%s', (_, clauses, hex, json) => {
    expect(field(clauses).read(hex)).toBe(`{"A":${json}}`);
  });

  test.each(['a', 'b', 'c', 'd', 'e', 'f'])('may have the sign %s', (sign) => {
    const json = 'bd'.includes(sign) ? '{"A":-7}' : '{"A":7}';
    expect([field('PIC S9').read(`${sign}7`), field('PIC S9 COMP-3').read(`7${sign}`)]).toEqual([json, json]);
  });

  test.each([
    ['PIC 999 COMP-3', '1a3f', 'has a half byte that is not a digit'],
    ['PIC S999 COMP-3', '1239', 'has no valid sign'],
    ['PIC 999 COMP-3', '123d', 'is negative, and its picture has no sign'],
    ['PIC 99 COMP-3', '123f', 'has more digits before the point than its picture'],
    ['PIC 99', 'faf1', 'has a byte that is not a digit'],
    ['PIC 99', 'f140', 'has a byte that is not a digit'],
    ['PIC 9', 'c4', 'has a byte that is not a digit'],
    ['PIC 9', 'd4', 'has a byte that is not a digit'],
    ['PIC S99', 'f191', 'has no valid sign'],
    ['PIC S9 TRAILING SEPARATE', 'f140', 'has no valid sign'],
    ['PIC ZZ9.99', hexOf('1 2.50'), 'is not a number as its picture prints one'],
    ['PIC ZZ9.99', hexOf(' 1.250'), 'is not a number as its picture prints one'],
    ['PIC ZZ9', hexOf(' -1'), 'is not a number as its picture prints one'],
    ['PIC N', 'd83d', 'is not valid UTF-16'],
  ])('that does not fit %s, as %s, is a dead letter with the field and its offset', (clauses, hex, why) => {
    const { read } = recordsOf(`05 P PIC XX. 05 G. 10 A ${clauses}.`);
    expect(read(`c1c1${hex}`)).toBe(`InvalidEvent: G.A, at offset 2, ${why}`);
  });

  test('that is no text in its code page, or no finite float, is a dead letter', () => {
    expect(field('PIC X', { codePage: 1252 }).read('81')).toContain('A, at offset 0, is not valid text in CCSID 1252');
    expect(field('PIC X', { codePage: 1208 }).read('c3')).toContain('is not valid text in CCSID 1208');
    expect(field('COMP-1', { floats: 'Ieee' }).read('7fc00000')).toContain('is infinite, or not a number');
  });

  test('gives the faulty bytes as data, where they are after tables have slid', () => {
    const { decoder } = recordsOf(`${counted} 05 L OCCURS 3. 10 C PIC X. 10 V PIC 99.`);
    expect(decoder.decode(Buffer.from(hexOf('1aZa11b2xc33'), 'hex'), [])).toMatchObject({
      message: 'L[1].V, at offset 7, has a byte that is not a digit',
      field: { name: 'L[1].V', offset: 7, length: 2 },
    });
  });

  test.each([
    ['0000{', 0],
    ['0012I', 129],
    ['0012}', -120],
    ['0012R', -129],
    ['0012ä', 120],
    ['0012ü', -120],
    ['0012p', -120],
    ['0012y', -129],
  ])('that has been converted to ASCII has its sign in %s', (text, number) => {
    expect(field('PIC S9(5)').read(hexOf(text, 819), mqHeaders('MQSTR', 819))).toBe(`{"A":${number}}`);
  });

  test("has a sign that differs between countries only if the sender's code page is set", () => {
    const read = (codePage?: number) =>
      field('PIC S99', { codePage }).read(hexOf('1æ', 1208), mqHeaders('MQSTR', 1208));
    expect([read(277), read(871)]).toEqual(['{"A":10}', '{"A":-10}']);
    expect(read()).toContain('has no valid sign');
  });

  test('may be short only if its view fits, or if senders trim', () => {
    const views = '05 K PIC X. 05 A PIC X(4). 05 B REDEFINES A PIC XX.';
    expect(recordsOf(views, { when: { B: 'event.K == "B"' } }).read(hexOf('Bxy'))).toBe('{"K":"B","B":"xy"}');
    expect(recordsOf(views).read(hexOf('Axy'))).toBe(
      'InvalidEvent: A, at offset 1, needs 5 bytes, and the record has 3; if senders trim trailing spaces, set input.copybook.allowTrimmed',
    );
    expect(recordsOf('05 K PIC X. 05 FILLER PIC X.').read('c1')).toContain('FILLER, at offset 1, needs 2 bytes');
    const trimmed = recordsOf('05 A PIC X(4). 05 B PIC 99. 05 C PIC N(2). 05 PIC X.', { allowTrimmed: true });
    expect(trimmed.read(hexOf('xy'))).toBe('{"A":"xy","B":null,"C":""}');
    expect(trimmed.read(hexOf('xy  1'))).toContain('B, at offset 4, has a byte that is not a digit');
    expect(field('PIC 9(4) COMP', { allowTrimmed: true }).read('00')).toContain('needs 2 bytes');
  });

  test('may be long only by padding', () => {
    const { read } = recordsOf(counted);
    expect([read('f2c1c2e940'), read('f2c1c2e9000d25')]).toEqual(Array(2).fill('{"N":2,"T":["A","B"],"Z":"Z"}'));
    expect(read('f2c1c240e9')).toMatch(/^InvalidEvent: the record has 5 bytes.* offset 4;.*dependingOn to Maximum$/);
  });

  test.each(['f4', 'f0', '40'])('with the counter %s, which is out of range, is a dead letter', (counter) => {
    expect(recordsOf('05 N PIC 9. 05 T PIC X OCCURS 1 TO 3 DEPENDING N.').read(`${counter}c1c1c1c1`)).toBe(
      "InvalidEvent: N, at offset 0, counts a table's elements, so it must be from 1 to 3",
    );
  });

  test('is refused past the limits on bytes and on values', () => {
    expect(field('PIC X').read('40'.repeat(maxRecordBytes + 1))).toMatch(/^TooLarge: /);
    const { read, write } = recordsOf('05 T OCCURS 100000. 10 G. 15 H. 20 A PIC X.', { allowTrimmed: true });
    for (const result of [read(''), write('{}')]) expect(result).toMatch(/^TooLarge: T, .* more than 250000 values/);
    expect(field('PIC X(2000000)').write('{}')).toMatch(/^TooLarge: /);
  });
});

describe("a bridge's headers", () => {
  const numbers = '05 T PIC X. 05 P PIC S999 COMP-3. 05 B PIC S9(4) COMP. 05 F COMP-1.';
  const json = '{"T":"A","P":-123,"B":258,"F":-118.625}';

  test.each([
    [500, 785, 'c1 123d 0102 c276a000'],
    [819, 273, '41 123d 0102 c2ed4000'],
    [1252, 546, '41 123d 0201 0040edc2'],
  ])('give the code page %d and the encoding %d', (ccsid, encoding, hex) => {
    expect(recordsOf(numbers).read(hex, mqHeaders('', ccsid, encoding))).toBe(json);
  });

  test('yield to the settings', () => {
    const { read } = recordsOf(numbers, { codePage: 37, byteOrder: 'BigEndian', floats: 'Hex' });
    for (const headers of [
      mqHeaders('', 1208, 546),
      mqHeaders('MQSTR', 1208, 546),
      mqHeaders('MQSTR', 819),
      mqHeaders('MQSTR', 'x', 'y'),
    ]) {
      expect(read('c1 123d 0102 c276a000', headers)).toBe(json);
    }
    expect(recordsOf(numbers, { codePage: 819 }).read('41 123d 0102 c2ed4000', mqHeaders('MQSTR', 819))).toBe(json);
  });

  test('that say little-endian do not make a wrong number of a big-endian COMP that shows it', () => {
    const headers = mqHeaders('', 819, 546);
    expect(field('PIC 9(9) COMP').read('000000ff', headers)).toContain('set copybook.byteOrder, to Mixed');
    expect(field('PIC 9(9) COMP', { byteOrder: 'Mixed' }).read('000000ff', headers)).toBe('{"A":255}');
  });

  test.each<[string, string, number, CopybookSettings]>([
    ['by a channel', '12942a', 819, {}],
    ['by the bridge', '12c2942a', 1208, {}],
    ['by the bridge, though the spec has the code page', '12c2942a', 1208, { codePage: 37 }],
    ['by a channel, though the spec has the code page', '12942a', 819, { codePage: 37 }],
    ['to UTF-16', '00120094002a', 1200, {}],
  ])('show that packed digits were converted %s, and the dead letter has the cure', (_, hex, ccsid, settings) => {
    const result = field('PIC S9(5) COMP-3', settings).read(hex, mqHeaders('MQSTR   ', ccsid, 273));
    expect(result).toMatch(/^InvalidEvent: A, at offset 0, is not text, .* set body: Bytes on the bridge/);
  });

  test.each(['P1        ', 'Christians', 'müller-süd'])(
    'that show a conversion count beside %j and many numbers',
    (name) => {
      const { read } = recordsOf('05 T PIC X(10). 05 P PIC S9(7)V99 COMP-3 OCCURS 3.', { codePage: 37 });
      expect(read(hexOf(name, 819) + '000012942a'.repeat(3), mqHeaders('MQSTR', 819))).toContain('set body: Bytes');
      expect(read(hexOf('Christians') + '000012345c'.repeat(3), mqHeaders('MQSTR', 819))).toContain('[123.45,');
    },
  );

  test('are not needed to see that a record of ASCII is not EBCDIC', () => {
    expect(field('PIC X(8)').read(hexOf('MULLER  ', 819))).toMatch(/looks like ASCII.*set input.copybook.codePage$/);
    expect(field('PIC X(4)').read(hexOf('../-'))).toBe('{"A":"../-"}');
  });

  test('that show a conversion are not hidden by a condition on a binary field', () => {
    const { read } = recordsOf('01 A. 05 X PIC XX. 01 B. 05 K PIC 99 COMP.', { when: { B: 'event.K == 1' } });
    expect(read('0001', mqHeaders('MQSTR', 819))).toContain('set body: Bytes');
  });

  test('that show a conversion to UTF-8 make offsets count characters, unless the sender counted bytes', () => {
    const { read } = recordsOf('05 A PIC X(4). 05 B PIC S99.');
    const headers = mqHeaders('MQSTR', 1208);
    expect(read(hexOf('é€  1J', 1208), headers)).toBe('{"A":"é€","B":-11}');
    expect(read(hexOf('éé1J', 1208), headers)).toBe('{"A":"éé","B":-11}');
    expect(read(hexOf('abcd\x9f\x9f', 1208), headers)).toBe('{"A":"abcd","B":null}');
    expect(read('ff', headers)).toMatch(/^UnreadableBody: the record is not text in CCSID 1208/);
  });

  test('that name the original code page give its signs, and rule out a sender that counted bytes', () => {
    const from = (ccsid: string) => [...mqHeaders('MQSTR', 1208), ['mq.convertedFrom', Buffer.from(ccsid)] as const];
    expect(field('PIC S99').read(hexOf('1æ', 1208), from('871'))).toBe('{"A":-10}');
    expect(field('PIC XX').read(hexOf('é', 1208), from('37'))).toContain('needs 2 bytes');
    expect(field('PIC 9 COMP-3', { codePage: 1208 }).read('1f', from('37'))).toMatch(/body: Bytes on the bridge$/);
  });

  test('that make no sense name the setting that replaces them', () => {
    const { read } = field('PIC X');
    expect(read('c1', mqHeaders('', 930))).toMatch(/CCSID 930, which is not supported; set input.copybook.codePage/);
    expect(read('c1', mqHeaders('', 37, 'big'))).toMatch(/is not a number; set input.copybook.byteOrder/);
    expect(read('c1', mqHeaders('', 0, 0))).toBe('{"A":"A"}');
  });

  test.each<[string, CopybookSettings, string[]]>([
    ['PIC S9', {}, ['MQSTR', '37', '785']],
    ['PIC S9 COMP-3', { codePage: 273 }, ['', '273', '785']],
    ['PIC N', { codePage: 819 }, ['', '819', '273']],
    ['COMP-2', { codePage: 1208, byteOrder: 'Mixed' }, ['', '1208', '546']],
  ])('describe an output with %s', (clauses, settings, [format = '', ccsid = '', encoding]) => {
    expect(field(clauses, settings).encoder().headers).toEqual(mqHeaders(format, ccsid, encoding));
  });
});

describe('when', () => {
  test('reads a type field before the views, inside them, or after them', () => {
    const copybook = `05 K PIC X. 05 A PIC XX. 05 B REDEFINES A PIC 99.
      05 C REDEFINES A. 10 TAG PIC 9. 88 IS-C VALUE 7. 10 V PIC X. 05 FILLER REDEFINES A. 10 D PIC XX. 05 Z PIC X.`;
    const { read } = recordsOf(copybook, { when: { B: 'event.K == "B"', C: 'event.C.IS_C', D: 'event.Z == "D"' } });
    expect(['B71 ', ' 7x ', ' xyD', ' xy '].map((text) => read(hexOf(text)))).toEqual([
      '{"K":"B","B":71,"Z":""}',
      '{"K":"","C":{"TAG":7,"V":"x"},"Z":""}',
      '{"K":"","D":"xy","Z":"D"}',
      '{"K":"","A":"xy","Z":""}',
    ]);
  });

  test("reads the current element of a table, and is not failed by another view's bytes", () => {
    const copybook = `${counted} 05 L OCCURS 2. 10 A PIC XX. 10 B REDEFINES A PIC 99.`;
    expect(recordsOf(copybook, { when: { 'B OF L': 'event.L.B > 10 && event.Z == "Z"' } }).read(hexOf('0Zxy42'))).toBe(
      '{"N":0,"T":[],"Z":"Z","L":[{"A":"xy"},{"B":42}]}',
    );
  });

  test('chooses among 01 levels, which all start at 0, when reading and when writing', () => {
    const copybook = `01 HEAD. 05 K PIC X. 05 V PIC 9. 01 TAIL. 05 K PIC X. 05 V PIC 99.
      01 LINE. 05 FILLER PIC X VALUE 'L'. 05 W PIC XXX.`;
    const when = { HEAD: 'event.K == "H"', TAIL: 'event.K == "T"', LINE: 'event.K == "L"' };
    const { read, write } = recordsOf(copybook, { when });
    for (const [text, json] of Object.entries({ H1: '{"K":"H","V":1}', T02: '{"K":"T","V":2}', Labc: '{"W":"abc"}' })) {
      expect([read(hexOf(text)), write(json)]).toEqual([json, hexOf(text)]);
    }
    expect(read(hexOf('X1'))).toBe('InvalidEvent: HEAD, at offset 0, matches none of its views in input.copybook.when');
    expect(write('{"K":"X"}')).toMatch(/^InvalidOutput: the output matches none of the 01 levels/);
    expect(recordsOf(copybook).read(hexOf('T02'))).toContain('more than padding');
  });

  test('that fails on good fields makes a dead letter', () => {
    const { read } = recordsOf('05 N PIC 9. 05 A PIC X. 05 B REDEFINES A PIC X.', { when: { B: '1 / event.N > 0' } });
    expect(read('f0c1')).toMatch(/^ExpressionFailed: input.copybook.when.B, at line 1/);
  });

  test.each([
    [{ BB: 'true' }, 'the copybook has no BB; did you mean B?'],
    [{ Z: 'true' }, 'Z is not an 01 level, and neither redefines nor is redefined'],
    [{ B: 'true', b: 'true' }, 'B and b name the same view'],
    [{ B: 'event.ZZ == "Z"' }, 'there is no field ZZ; did you mean Z?'],
    [{ B: 'event.Z == "Z"' }, 'event.Z has no known place when the view is chosen'],
    [{ B: 'size(event) > 1' }, 'event is not a single field'],
  ])('refuses %j', (when, message) => {
    expect(() => recordsOf(`05 A PIC X. 05 B REDEFINES A PIC 9. ${counted}`, { when })).toThrow(message);
  });
});

describe('an output', () => {
  test.each([
    ['PIC 99', '100', 'has more digits before the point than its picture'],
    ['PIC 9(4) COMP', '10000', 'has more digits before the point than its picture'],
    ['PIC S9(4) COMP-5', '32768', 'is too large for its bytes'],
    ['PIC 9V9 COMP-3', '1.25', 'has more decimal places than its picture; round it first'],
    ['PIC 9PP', '150', 'has more decimal places than its picture; round it first'],
    ['PIC ZZ9', '-1', 'is negative, and its picture has no sign'],
    ['COMP-1', '1234567.891', 'has more digits than the float can keep, or is out of its range; round it first'],
    ['COMP-2', '1e80', 'has more digits than the float can keep, or is out of its range; round it first'],
    ['COMP-2', '1e-120', 'has more digits than the float can keep, or is out of its range; round it first'],
    ['PIC XX', '"abc"', 'is longer than its picture'],
    ['PIC XX', '"€"', 'has a character that CCSID 37 lacks'],
    ['PIC XX', '12', 'must be text; convert it with string()'],
    ['PIC 99', '"x"', 'must be a number; convert text with decimal()'],
    ['PIC 99 COMP', 'null', 'is null, which only a text, zoned, edited or packed field can hold'],
    ['PIC X OCCURS 2', '["a","b","c"]', 'has more than the 2 elements that it has room for'],
    ['PIC X OCCURS 2', '"a"', 'is a table, so it must be a list'],
    ['. 10 B PIC X', '[]', 'is a group, so it must be an object'],
    ['. 10 BOX PIC X', '{"box":""}', 'has the field box, which the copybook lacks; did you mean BOX?'],
    ['. 10 BOX PIC X', '{"ann@example.com":""}', 'has a field that the copybook lacks'],
  ])('that does not fit %s, as %s, is a dead letter', (clauses, json, why) => {
    expect(field(clauses).write(`{"A":${json}}`)).toBe(`InvalidOutput: A, at offset 0, ${why}`);
  });

  test('may spell a number in any way that loses nothing', () => {
    const { write } = field('PIC S9(3)V9');
    expect(['1.2e1', '12.000', '"012"', '-0'].map((json) => write(`{"A":${json}}`))).toEqual([
      ...Array(3).fill('f0f1f2c0'),
      'f0f0f0c0',
    ]);
  });

  test('has its counters set from its lists, which must agree', () => {
    expect(recordsOf(counted).write('{"N":3,"T":["A"],"Z":"Z"}')).toBe('f1c1e9');
    const { write } = recordsOf(`${counted} 05 U PIC X OCCURS 1 TO 3 DEPENDING N.`);
    expect(write('{"T":["A"],"U":["A","B"]}')).toContain('U, at offset 3, must have as many elements as the other');
    expect(write('{}')).toContain('U, at offset 2, has fewer than its 1 elements');
  });

  test('has the VALUE of what it leaves out, or else spaces and zeros', () => {
    const { write } = recordsOf(`05 A PIC XX. 05 B PIC S9 COMP-3. 05 PIC XXX VALUE ALL '-'. 05 C PIC 9V9 VALUE 1.5.
      05 D PIC X(3) JUST RIGHT. 05 T PIC 9 OCCURS 2. 05 G VALUE 'ab'. 10 E PIC 9. 10 F PIC 9. 05 H PIC 99 VALUE LOW-VALUES.`);
    expect(write('{"D":"x","T":[7]}')).toBe(`40400c${hexOf('---15  x70ab')}0000`);
    expect(() => field('PIC 9 VALUE 10').encoder()).toThrow('line 1, column 1: the VALUE of A has more digits');
  });

  test('keeps a null, and has only one view of an area', () => {
    const { read, write } = recordsOf('05 A PIC S9. 05 B PIC 9 COMP-3. 05 C PIC ZZ.');
    expect(read(write('{"A":null,"B":null,"C":null}'))).toBe('{"A":null,"B":null,"C":null}');
    expect(recordsOf(redefined).write('{"A":"x","B":1}')).toContain('B, at offset 0, shares its bytes with A');
  });

  test('holds nothing of the one before', () => {
    const { encode } = recordsOf(redefined).encoder();
    encode(new Map([['A', 'abc']]));
    expect(encode(new Map([['B', '1']])).toString('hex')).toBe('001c0040');
  });
});
