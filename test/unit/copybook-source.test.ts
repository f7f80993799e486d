import { describe, expect, test } from 'vitest';
import type { CopybookSettings } from '../../crds/copybook.ts';
import { listLayout } from '../../workloads/formats/copybook/listing.ts';
import { hexOf, recordsOf } from '../support/copybooks.ts';

const listing = (schema: string, copybook?: CopybookSettings) => listLayout({ field: 'input', schema, copybook });
/** Each elementary field, as its path, offset and length. */
const fieldsOf = (schema: string, settings?: CopybookSettings): string =>
  listing(schema, settings)
    .fields.flatMap(({ type, path, offset, length }) => (type === 'group' ? [] : `${path}@${offset}+${length}`))
    .join(' ');

const lines = (...all: string[]): string => all.join('\n');
const card = (sequence: string, code: string, label = ''): string => (sequence.padEnd(6) + code).padEnd(72) + label;
/** A line whose first part ends at column 72. */
const overlong = (start: string, end: string, rest: string): string =>
  `       ${start}`.padEnd(72 - end.length) + end + rest;

describe('a copybook is read as it was saved', () => {
  test.each<[string, string, string, CopybookSettings?]>([
    [
      'with letters and periods in both margins',
      lines(card('A.B.C.', ' 01 R.', 'CUST.01.'), card('*CHG01', ' 05 A', 'CUST.02.'), card('10', ' PIC X.', 'V1. 2')),
      'A@0+1',
    ],
    [
      "with a member's name that is a COBOL word",
      lines(card('', ' 01 R.', 'BINARY'), card('', ' 05 A PIC 9(9)', 'BINARY'), card('', ' VALUE 0.', 'BINARY')),
      'A@0+9',
    ],
    [
      'with comments in column 7',
      lines("      * it's 05 X PIC X.", '      /', '      D 05 Y PIC X.', '       05 A PIC X. *> 05 Z PIC X.'),
      'A@0+1',
    ],
    ['with a level number in column 7', lines('00010001 R.', '00020005 A PIC X.'), 'A@0+1'],
    ['with a sequence number that ends in a letter', lines('02235A 01 R EXTERNAL.', '02236A 05 A PIC X.'), 'A@0+1'],
    [
      'without margins',
      lines('01 R. *> note', '  05  DATE-X PIC X.', `05 B ${' '.repeat(90)} PIC 99.`),
      'DATE_X@0+1 B@1+2',
    ],
    ['with margins by the setting', lines('01 OLD 05 A PIC X.', '05 OLD'), 'A@0+1', { sourceFormat: 'Fixed' }],
    ['with a picture pushed past column 72', lines('000100 01 R.', overlong('05 A', 'PIC X(1', '0).')), 'A@0+10'],
    [
      'with a usage pushed past column 72',
      lines('000100 01 R.', overlong('05 A', 'PIC 9(5) ', 'COMP-3'), '       .'),
      'A@0+3',
    ],
    [
      'with the end of a picture or a count past column 72, and the period on a later line',
      lines(
        '000100 01 R.',
        overlong('05 A', 'PIC S9(5)', 'V99'),
        '000200 COMP-3.',
        overlong('05 B PIC X', 'OCCURS 1', '0'),
        '000300 TIMES. 05 C PIC X.',
      ),
      'A@0+4 B@4+1 C@14+1',
    ],
    ['with a decimal point in column 72', lines('000100 01 R.', overlong('05 A', 'PIC ZZ9.', '99.')), 'A@0+6'],
    [
      'with a continued word and picture',
      lines('       05 LONG-NA   ', '      * between', '      -    ME PIC 9(', '      -  3)V9.'),
      'LONG_NAME@0+4',
    ],
    [
      'with entries over several lines, clauses in any order, and separators',
      lines('05 A', '  VALUE 1.5, COMP-3;', 'OCCURS 2 TIMES', "PICTURE IS 9V99. 05 B VALUE 'x. y' PIC X (4) ."),
      'A@0+2 B@4+4',
    ],
    ['with a picture of asterisks on its own line', lines('05 A PIC', '  **9.', '  * a comment'), 'A@0+3'],
    ['with tabs', lines('000100 01 R.', `\t\t\t05 A ${' '.repeat(70)}PIC X.`, '000300\t05 B PIC X.'), 'A@0+1 B@1+1'],
    [
      'with a byte-order mark, CRLF, listing directives and an end-of-file mark',
      '\ufeff       01 R.\r\n       EJECT\r\n       05 A\r\n       SKIP2\r\n       PIC X.\r\n       skip3.\r\n\x1a',
      'A@0+1',
    ],
    ['in lower case', '05 amount pic s9(3)v9 usage is comp-3.', 'AMOUNT@0+3'],
    [
      'with names that start with a digit or are reserved',
      '05 1ST PIC X. 05 SIGN PIC X. 05 VALUE PIC X. 05 INDEX PIC 9. 05 COMP PIC X. 05 DISPLAY PIC X. 05 USAGE. 10 KEY PIC X.',
      '1ST@0+1 SIGN@1+1 VALUE@2+1 INDEX@3+1 COMP@4+1 DISPLAY@5+1 USAGE.KEY@6+1',
    ],
    [
      'with tags and other replacements',
      "05 :PFX:-ID PIC X(LEN). 05 WS-LENGTH PIC X VALUE ':PFX:'. COPY MORE.",
      'CUST_ID@0+3 LK_LENGTH@3+1 M@4+1',
      { replacing: { '==:pfx:==': '==CUST==', LEN: '3', 'WS-': 'LK-', 'COPY MORE.': '05 M PIC X.' } },
    ],
    ['with levels that skip, and no 01', '03 G. 20 A PIC X. 10 B PIC X. 02 C PIC X.', 'G.A@0+1 G.B@1+1 C@2+1'],
    ['with several 01 levels', '01 R. 05 A PIC XX. 01 S. 05 B PIC X.', 'A@0+2 B@0+1'],
    [
      'with entries and clauses that take no bytes',
      `77 W PIC X(9). 88 W-ON VALUE 'Y'. 01 R. 05 T OCCURS 2 ASCENDING KEY IS A INDEXED BY I J. 10 A PIC X JUSTIFIED RIGHT.
       88 GOOD VALUES ARE 'A','B' 'X' THRU 'Z' WHEN SET TO FALSE IS 'N'. 05 B PIC X VALUE ALL '*'. 66 C RENAMES T THRU B.`,
      'T[].A@0+1 B@2+1',
    ],
    [
      'with FILLER and unnamed items',
      '05 FILLER PIC X. 05 PIC X. 05 COMP PIC 99. 05 FILLER. 10 A PIC X. 05. 10 B PIC X.',
      'FILLER@0+1 FILLER@1+1 FILLER@2+2 A@4+1 B@5+1',
    ],
    [
      'with siblings of one name',
      '05 A PIC X. 05 A PIC X. 05 A-2 PIC X. 05 A_2 PIC X.',
      'A@0+1 A_3@1+1 A_2@2+1 A_2_2@3+1',
    ],
    ['that redefines something in its program', '05 A REDEFINES ELSEWHERE PIC X.', 'A@0+1'],
  ])('%s', (_, copybook, fields, settings) => {
    expect(fieldsOf(copybook, settings)).toBe(fields);
  });

  test('with a literal that runs through column 72', () => {
    const copybook = lines(card('', " 05 A PIC X(60) VALUE 'it''s", 'LABEL').trimEnd(), "      -    'end'.");
    const text = `it's${' '.repeat(38)}end`.padEnd(60);
    expect(recordsOf(copybook).write('{}')).toBe(hexOf(text));
    expect(recordsOf(copybook.replace(/ +LABEL/, '')).write('{}')).toBe(hexOf(text));
  });

  test.each(['N OF HEAD', 'N IN HEAD IN R'])('with the counter %s', (counter) => {
    const { read } = recordsOf(
      `01 R. 05 HEAD. 10 N PIC 9. 05 TAIL. 10 N PIC 9. 05 T PIC X OCCURS 3 DEPENDING ${counter}.`,
    );
    expect(read(hexOf('12a'))).toBe('{"HEAD":{"N":1},"TAIL":{"N":2},"T":["a"]}');
  });
});

describe('a wrong copybook stalls with its line and column', () => {
  const nested = Array.from({ length: 40 }, (_, index) => `${index + 2} G.\n`).join('');
  const mistakes: [copybook: string, message: string, settings?: CopybookSettings][] = [
    ['', 'line 1, column 1: the copybook describes no record'],
    ['\ufffd\ufffd0\x001\0 \0R', 'line 1, column 1: the text has zero bytes, as UTF-16 does'],
    ['01 R.\n  05 A PIC X\n  05 B PIC X.', 'line 3, column 3: expected a period before the next entry, and found 05'],
    ['01 R.\r\n  05 A PIC X', 'line 2, column 12: the last entry does not end with a period'],
    ['01 R.\n  05  DATE PIC Q.\n       05 B PIC X.', 'line 2, column 16: the picture Q has the symbol Q'],
    ['000100 01 R.\n000200 05 A PIC X OCURS 2.', 'line 2, column 19: expected a clause or a period, and found OCURS'],
    ['000100 01 R.\n000200X05 A PIC X.', 'line 2, column 7: column 7 must be blank'],
    ["05 A PIC X VALUE 'x.", 'line 1, column 18: the literal has no closing quote'],
    ["       05 A PIC X VALUE 'x\n      - y'.", "line 2, column 9: a continued literal must resume after a '"],
    ['01 R.\n  COPY ADDRESS.', 'line 2, column 3: the copybook ADDRESS is missing'],
    ['05 :PFX:-ID PIC X.', 'line 1, column 4: :PFX: is a tag for COPY REPLACING; give its text in replacing'],
    [
      lines('       01 R.', overlong('05 A', 'PIC ', 'X(10).'), '       05 B PIC X.'),
      'line 2, column 73: the code runs past the margin at column 72',
      { sourceFormat: 'Fixed' },
    ],
    ['000100 05 A PIC X.', 'line 1, column 1: expected a level number, and found 000100', { sourceFormat: 'Free' }],
    ['05 A PIC X PIC 9.', 'line 1, column 12: PIC repeats a clause'],
    ['05 A PIC 9 COMP-6.', 'line 1, column 12: the usage COMP-6 is not supported'],
    ['05 A PIC X COMP-3.', 'line 1, column 1: A has the usage COMP-3, which cannot have the picture X'],
    ['05 A.', 'line 1, column 1: A has neither a picture nor fields'],
    ['05 A PIC X. 10 B PIC X.', 'line 1, column 13: B lies within A, which has a picture'],
    ['88 A VALUE 1.', 'line 1, column 1: a level 88 must follow the field'],
    ['05 A PIC X. 05 B REDEFINES C PIC X.', 'line 1, column 28: B redefines C, which is no earlier item'],
    ['05 T PIC X OCCURS 2 DEPENDING N. 05 N PIC 9.', 'line 1, column 31: T depends on N, which is no earlier field'],
    ['05 N PIC X. 05 T PIC X OCCURS 2 DEPENDING N.', 'line 1, column 43: T depends on N, which is not a whole number'],
    [
      '05 N PIC 9 OCCURS 2. 05 T PIC X OCCURS 2 DEPENDING N.',
      'line 1, column 52: T depends on N, which lies in another',
    ],
    [
      '05 N PIC 9. 05 N PIC 9. 05 T PIC X OCCURS 2 DEPENDING N.',
      'line 1, column 55: T depends on N, which is the name of',
    ],
    ['05 T PIC X OCCURS 1 TO 2.', 'line 1, column 1: T needs DEPENDING ON'],
    ['05 A PIC 9P9.', 'line 1, column 10: the picture 9P9 may have one decimal point, and P only at one end'],
    ['05 A PIC +9-.', 'line 1, column 10: the picture +9- may have only one of S, +, -, CR and DB'],
    ['05 A PIC ZZ9,99.', 'line 1, column 10: the picture ZZ9,99 seems to have a decimal comma'],
    ['05 A PIC Z.ZZ9,999.', 'line 1, column 10: the picture Z.ZZ9,999 seems to have a decimal comma'],
    ['05 A PIC 9(39).', 'line 1, column 10: the picture 9(39) has more than 38 digits'],
    ['05 A PIC X(99999999999).', 'line 1, column 10: the picture X(99999999999) needs counts from 1 to'],
    [`05 A PIC ${'X'.repeat(256)}.`, `line 1, column 10: the picture ${'X'.repeat(40)}... is longer than 255`],
    ['05 T PIC X OCCURS 100001.', 'line 1, column 19: OCCURS needs a maximum from 1 to 100000'],
    ['05 T OCCURS 9999. 10 U PIC X OCCURS 9999.', 'line 1, column 1: T makes the record longer than 16777216 bytes'],
    [nested, 'line 33, column 1: groups nest more than 32 deep'],
    ['05 A PIC X.\n'.repeat(20_001), 'line 20001, column 1: the copybook has more than 20000 entries'],
    [
      `05 N PIC 9.${'\n05 T PIC X OCCURS 2 DEPENDING N.'.repeat(501)}`,
      'line 502, column 31: T depends on N, and only 500',
    ],
    ['Q\n'.repeat(300), 'line 256, column 1: the code has more than 1048576', { replacing: { Q: 'x'.repeat(4096) } }],
  ];

  test.each(mistakes.map(([copybook, message, settings]) => [message, copybook, settings] as const))(
    '%s',
    (message, copybook, settings) => {
      expect(() => listing(copybook, settings)).toThrow(
        expect.objectContaining({
          reason: 'InvalidSchema',
          message: expect.stringContaining(`input.schema, ${message}`),
        }),
      );
    },
  );
});

test.each<[CopybookSettings, string]>([
  [{ codePage: 930 }, 'input.copybook.codePage: 930 is not supported; use one of 37, 273'],
  [{ asText: ['ZIP-COD'] }, 'input.copybook.asText: the copybook has no ZIP-COD; did you mean ZIP_CODE?'],
  [{ asText: ['HOME'] }, 'input.copybook.asText: HOME is a group'],
  [{ replacing: { '====': 'x' } }, 'input.copybook.replacing: a text to replace must have 1 to 256 characters'],
])('the setting %j stalls with its field', (settings, message) => {
  expect(() => listing('05 HOME. 10 ZIP-CODE PIC 9(5).', settings)).toThrow(message);
});

describe('the listing of a layout', () => {
  const copybook = `01 R. 05 N PIC 9(4) BINARY. 88 NONE VALUE 0. 05 T OCCURS 1 TO 3 DEPENDING N. 10 A PIC S9(3)V99 COMP-3.
    05 B PIC X(2). 05 C REDEFINES B PIC 99.`;

  test('has each item with its place, picture and usage', () => {
    expect(listing(copybook).fields).toMatchObject([
      { level: 1, name: 'R', depth: 0, offset: 0, length: 13, type: 'group' },
      { name: 'N', depth: 1, offset: 0, length: 2, picture: '9(4)', usage: 'COMP', conditions: ['NONE'] },
      { name: 'T', offset: 2, length: 3, slides: false, occurs: { min: 1, max: 3, dependingOn: 'N' } },
      { path: 'T[].A', depth: 2, offset: 2, length: 3, slides: false, type: 'number', usage: 'COMP-3' },
      { name: 'B', offset: 11, slides: true, type: 'text', usage: 'DISPLAY' },
      { name: 'C', offset: 11, redefines: 'B' },
    ]);
  });

  test('has a fixed length only if every record has it', () => {
    expect(listing(copybook)).toMatchObject({ fixedLength: undefined, maxLength: 13 });
    expect(listing(copybook, { dependingOn: 'Maximum' }).fixedLength).toBe(13);
    expect(listing('01 A PIC X. 01 B PIC XX.').fixedLength).toBe(1);
    expect(listing('01 A PIC X. 01 B PIC XX.', { when: { B: 'true' } }).fixedLength).toBeUndefined();
    expect(listing('01 A PIC X. 01 B REDEFINES A PIC XX.').fixedLength).toBe(2);
  });
});
