// GnuCOBOL is the judge: what it writes is read, and what is written it reads.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import type { Fields } from '../../lib/values/value.ts';
import { recordsOf } from '../support/copybooks.ts';
import { generateCopybook, type Assignment, type Generated } from '../support/generated-copybooks.ts';
import { systemProgram } from '../support/system-package.ts';

const firstSeed = Number(process.env.COPYBOOK_SEED ?? 0);
const records = Array.from({ length: 60 }, (_, index) => generateCopybook(firstSeed + index));

const formatOf = ({ copybook, when }: Generated, codePage: number) =>
  recordsOf(copybook, { when, codePage, byteOrder: 'Mixed', floats: 'Ieee' });

/** Compiles and runs a program that has every copybook, and returns its output. */
function run(context: TestContext, statements: string[]): Buffer {
  const cobc = systemProgram(context, 'cobc');
  const directory = mkdtempSync(join(tmpdir(), 'lifeline-cobol-'));
  context.onTestFinished(() => rmSync(directory, { recursive: true }));
  const program = [
    'IDENTIFICATION DIVISION. PROGRAM-ID. JUDGE. DATA DIVISION. WORKING-STORAGE SECTION.',
    '01 BYTES PIC 9(6).',
    '01 NUMBER-READ PIC S9(20)V9(9).',
    ...records.map(({ copybook }) => copybook),
    'PROCEDURE DIVISION.',
    // Even without margins, GnuCOBOL drops a line that has a dollar sign in column 7.
    ...statements.map((statement) => ' '.repeat(8) + statement),
    'STOP RUN.',
  ];
  writeFileSync(join(directory, 'judge.cob'), `${program.join('\n')}\n`);
  // These give IBM's sizes and byte order for binary fields, its letters for signs, and fields that slide.
  const flags = ['-x', '-free', '-w', '-O0', '-std=ibm', '-fsign=EBCDIC', '-fodoslide', '-flarger-redefines-ok'];
  execFileSync(cobc, [...flags, 'judge.cob'], { cwd: directory });
  return execFileSync(join(directory, 'judge'));
}

/** Code page 37, for the characters that the records have. */
const ebcdic = new Map<string, number>([
  ...Object.entries({ ' ': 0x40, '.': 0x4b, '+': 0x4e, $: 0x5b, '*': 0x5c, '-': 0x60, '/': 0x61, ',': 0x6b }),
  ...Object.entries({
    abc: 0x81,
    xyz: 0xa7,
    '{ABCDEFGHI': 0xc0,
    '}JKLMNOPQR': 0xd0,
    XYZ: 0xe7,
    '0123456789': 0xf0,
  }).flatMap(([run, first]) => [...run].map((character, index) => [character, first + index] as const)),
]);

/** Prints a record's length, the record, and then the record again with # in place of each character. */
function printing({ name, assignments }: Generated): string[] {
  const characters = assignments.filter(({ kind }) => kind !== 'bits');
  const mask = ({ name: field }: Assignment): string => `MOVE ALL "#" TO ${field}(1:)`;
  return [
    ...assignments.flatMap((one) => (one.isCounter ? `MOVE 3 TO ${one.name}` : [])),
    `MOVE FUNCTION LENGTH(${name}) TO BYTES MOVE LOW-VALUES TO ${name}(1:BYTES)`,
    ...assignments.map(({ name: field, literal }) => `MOVE ${literal} TO ${field}`),
    `MOVE FUNCTION LENGTH(${name}) TO BYTES DISPLAY BYTES ${name}(1:BYTES) WITH NO ADVANCING`,
    ...characters.filter(({ isCounter }) => !isCounter).map(mask),
    ...characters
      .filter(({ isCounter }) => isCounter)
      .reverse()
      .map(mask),
    `DISPLAY ${name}(1:BYTES) WITH NO ADVANCING`,
  ];
}

test('what GnuCOBOL writes is read, and written again byte for byte, in ASCII and in EBCDIC', (context) => {
  let output = run(context, records.flatMap(printing));
  for (const record of records) {
    const length = Number(output.toString('latin1', 0, 6));
    const [ascii, mask] = [output.subarray(6, 6 + length), output.subarray(6 + length, 6 + 2 * length)];
    output = output.subarray(6 + 2 * length);
    for (const [codePage, bytes] of [
      [819, ascii],
      [37, ascii.map((byte, at) => (mask[at] !== byte ? ebcdic.get(String.fromCharCode(byte))! : byte))],
    ] as const) {
      const { read, write } = formatOf(record, codePage);
      const hex = Buffer.from(bytes).toString('hex');
      expect(read(hex), record.copybook).toBe(record.json);
      expect(write(record.json), `${record.copybook}${record.json}`).toBe(hex);
    }
  }
  expect(output).toHaveLength(0);
});

function checking(record: Generated, hex: string): string[] {
  const { name, assignments, conditions } = record;
  const moves = hex
    .match(/.{1,100}/g)!
    .map((part, index) => `MOVE X"${part}" TO ${name}(${50 * index + 1}:${part.length / 2})`);
  // GnuCOBOL misreads its own DB and its own inserted zeros, so only the other test judges those.
  const readable = assignments.filter(({ clauses }) => !/DB|B990/.test(clauses));
  const checks = readable.map(({ name: field, literal, kind }) =>
    kind === 'edited'
      ? `MOVE ${field} TO NUMBER-READ IF NUMBER-READ NOT = ${literal} DISPLAY "${field} is not ${literal}" END-IF`
      : `IF ${field} NOT = ${literal} DISPLAY "${field} differs" END-IF`,
  );
  const tests = conditions.map((path) => `IF ${path.at(-1)} DISPLAY "${path.at(-1)}" END-IF`);
  return [...moves, ...checks, ...tests];
}

test('GnuCOBOL reads each value that is written, and finds the same level 88 names true', (context) => {
  const trueNames: string[] = [];
  const statements = records.flatMap((record) => {
    const { write, decoder } = formatOf(record, 819);
    const hex = write(record.json);
    const { value } = decoder.decode(Buffer.from(hex, 'hex'), []);
    for (const path of record.conditions) {
      if (path.reduce((group: Fields, name) => group.get(name), value)) trueNames.push(path.at(-1)!);
    }
    return checking(record, hex);
  });
  expect(trueNames.length).toBeGreaterThan(10);
  expect(run(context, statements).toString().trimEnd().split('\n')).toEqual(trueNames);
});
