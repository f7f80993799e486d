// Damages generated copybooks and records. `COPYBOOK_FUZZ_SECONDS=120` gives a long run, from new seeds.
import { expect, test } from 'vitest';
import type { CopybookSettings } from '../../crds/copybook.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Shape } from '../../lib/values/shape.ts';
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { listLayout } from '../../workloads/formats/copybook/listing.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { mqHeaders, recordsOf } from '../support/copybooks.ts';
import { Dice, generateCopybook } from '../support/generated-copybooks.ts';

const seconds = Number(process.env.COPYBOOK_FUZZ_SECONDS ?? 0);

/** Runs a fixed number of seeds, or new ones for half of the long run. A failure names its seed. */
function fuzz(name: string, runs: number, check: (seed: number, dice: Dice) => void): void {
  test(name, { timeout: 60_000 + 1000 * seconds }, () => {
    const [first, end] = [seconds ? Date.now() % 1e9 : 0, Date.now() + 500 * seconds];
    let seed = first;
    try {
      for (; seconds ? Date.now() < end : seed < runs; seed++) check(seed, new Dice(~seed));
    } catch (error) {
      throw new Error(`the seed ${seed} fails`, { cause: error });
    }
    if (seconds) console.log(`${seed - first} seeds from ${first}, in ${process.resourceUsage().maxRSS >> 10} MiB`);
  });
}

const clauses = [
  ...['OCCURS 2', 'OCCURS 99999', 'SYNC', 'NATIONAL', 'COMP-3', 'BLANK WHEN ZERO', 'JUST', 'LEADING SEPARATE'],
  ...["VALUE ALL 'x'", "VALUE X'C1'", 'VALUE -1.5', 'VALUE HIGH-VALUES', "VALUE ''", 'DEPENDING ON'],
];
const entries = [
  '01 FILLER.',
  '05 N PIC N(2).',
  '05 G PIC G.',
  '05 POINTER.',
  '05 PIC X.',
  "88 C VALUE 'a' THRU X'FF'.",
];
const scraps = [
  ...`.,;'"()*-/\t\n\r\0:`,
  '*>',
  '\n      -',
  'COPY',
  'PIC',
  '01',
  '66',
  '9(99999)',
  'REDEFINES',
  ' '.repeat(70),
];

function damagedCopybook(copybook: string, dice: Dice): string {
  const lines = copybook.split('\n');
  const names = copybook.match(/R\d+F\d+/g)!;
  const edits: ((line: string) => string)[] = [
    () => '',
    (line) => `${line}\n${dice.pick(lines)}`,
    (line) => `${line}\n${dice.pick(entries)}`,
    (line) => line.replace(/R\d+F\d+/, dice.pick(['FILLER', '', dice.pick(names)])),
    (line) => line.replace(/\.$/, ` ${dice.pick(clauses)}.`),
    (line) => line.replace(/\.$/, ` ${dice.pick(['REDEFINES', 'OCCURS 3 DEPENDING'])} ${dice.pick(names)}.`),
    (line) => line.replace(/PIC \S+[^.\s]/, () => `PIC ${dice.text('999ZZ*$+-.,VPSB0/X', 1 + dice.below(6))}`),
    (line) => line.replace(/\d+/, String(dice.below(20))),
    (line) => line.replace(new RegExp(`(?<=^.{${dice.below(line.length)}}).?`), () => dice.pick(scraps)),
  ];
  for (let left = dice.below(4); left >= 0; left--) {
    const at = dice.below(lines.length);
    lines[at] = dice.pick(edits)(lines[at]);
  }
  return lines.map(dice.oneIn(4) ? (line) => `000100 ${line.trim()}` : String).join('\n');
}

function damagedRecord(record: Buffer, dice: Dice): Buffer {
  const bytes = Buffer.concat([record], dice.oneIn(4) ? dice.below(record.length + 9) : record.length);
  for (let left = dice.below(3); left > 0; left--) {
    const at = dice.below(bytes.length);
    bytes.fill(
      dice.pick([0, 0x20, 0x40, 0xff, 0xf3, dice.below(256)]),
      at,
      Math.min(at + 1 + dice.below(8), bytes.length),
    );
  }
  return bytes;
}

const settingsOf = (dice: Dice): CopybookSettings => ({
  codePage: dice.pick([undefined, undefined, 37, 1252, 1208]),
  dependingOn: dice.pick(['Counted', 'Maximum'] as const),
  allowTrimmed: dice.oneIn(2),
});

const headersOf = (dice: Dice) =>
  dice.oneIn(5)
    ? mqHeaders(dice.pick(['', 'MQSTR']), dice.pick([37, 819, 1200, 1208]), dice.pick([273, 546, 785]))
    : [];

const pathsIn = (shape: Shape): string[][] =>
  shape.type === 'object'
    ? [...shape.fields].flatMap(([name, inner]) => [[name], ...pathsIn(inner).map((path) => [name, ...path])])
    : [];

/** What an expression could find at a path, level 88 names included. */
function seenAt(value: Value | undefined, path: string[]): string {
  const found = path.reduce((outer, name) => (isFields(outer) ? outer.get(name) : undefined), value);
  return found === undefined ? 'absent' : writeValue(found);
}

const sizeOf = (value: Value): number =>
  isFields(value) || isList(value) ? [...value.values()].reduce((sum: number, one) => sum + sizeOf(one), 1) : 1;

/** Decodes damaged records whole and in part. */
function checkDecoding({ decoder }: ReturnType<typeof recordsOf>, record: Buffer, dice: Dice, count: number): void {
  const paths = pathsIn(decoder.shape).filter((path) => dice.oneIn(4) && attempt(() => decoder.decodeOnly!([path])));
  const decodePart = decoder.decodeOnly!(paths);
  for (let left = count; left > 0; left--) {
    const [bytes, headers] = [damagedRecord(record, dice), headersOf(dice)];
    const [whole, part] = [decoder.decode(bytes, headers), decodePart(bytes, headers)];
    if (whole.outcome === 'dead' || part.outcome === 'dead') expect(part).toEqual(whole);
    else {
      expect(paths.map((path) => seenAt(part.value, path))).toEqual(paths.map((path) => seenAt(whole.value, path)));
      expect(sizeOf(whole.value)).toBeLessThan(300_000);
    }
  }
}

/** Returns nothing for a mistake that is reported as one. */
function attempt<T>(compile: () => T): T | undefined {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof Misconfigured)) throw error;
    if (error.reason === 'InvalidSchema')
      expect(error.message).toMatch(/^input.schema, line \d+, column \d+: .{1,400}$/);
    return undefined;
  }
}

fuzz('decoding only some paths gives the same values and the same refusals as decoding all', 150, (seed, dice) => {
  const { copybook, when, json } = generateCopybook(seed, true);
  const format = recordsOf(copybook, { ...settingsOf(dice), when });
  const hex = format.write(json);
  expect(format.read(hex)).toBe(json);
  checkDecoding(format, Buffer.from(hex, 'hex'), dice, 20);
});

fuzz('a damaged copybook is refused with its place, or reads and writes without a crash', 600, (seed, dice) => {
  const generated = generateCopybook(seed, true);
  const schema = damagedCopybook(generated.copybook, dice);
  const settings = { ...settingsOf(dice), when: dice.oneIn(2) ? generated.when : {} };
  const format = attempt(() => recordsOf(schema, settings));
  if (!format) return;
  listLayout({ field: 'input', schema, copybook: settings });
  const written = attempt(() => [generated.json, '{}'].map(format.write).find((result) => !result.includes(':')));
  checkDecoding(format, Buffer.from(written ?? '', 'hex'), dice, 4);
});

test('every float reads as a number that is written as the same float', () => {
  const dice = new Dice(1);
  for (const [usage, size] of [
    ['COMP-1', 4],
    ['COMP-2', 8],
  ] as const) {
    for (const floats of ['Hex', 'Ieee'] as const) {
      const { read, write } = recordsOf(`05 A ${usage}.`, { floats });
      for (let left = 150; left > 0; left--) {
        // The third digit keeps a hexadecimal float normalised, and the second keeps an IEEE one finite.
        const hex =
          dice.text('0123456789abcdef', 1) +
          dice.pick('0123456789abcde') +
          dice.pick('123456789abcdef') +
          dice.text('0123456789abcdef', 2 * size - 3);
        const json = read(hex);
        expect(write(json), json).toBe(hex);
        if (floats === 'Ieee' && size === 8) expect(JSON.parse(json).A).toBe(Buffer.from(hex, 'hex').readDoubleBE());
        if (floats === 'Ieee' && size === 4)
          expect(Math.fround(JSON.parse(json).A)).toBe(Buffer.from(hex, 'hex').readFloatBE());
      }
    }
  }
});
