// Splits a file of records, as it comes from a mainframe, into the messages that a queue would hold.
import type { Copybook } from '../../workloads/formats/copybook/copybook.ts';
import { fixedLengthOf, maxLengthOf } from '../../workloads/formats/copybook/listing.ts';
import { UsageError } from '../errors.ts';
import type { Source } from '../resources/documents.ts';
import type { Framing } from './flags.ts';

const prefixBytes = 4;
const lineFeed = 0x0a;

/** The length of the record after a prefix. z/OS writes the first form, and other systems and transfer tools the rest. */
const prefixForms: ((prefix: Buffer) => number)[] = [
  (prefix) => (prefix.readUInt16BE(2) === 0 ? prefix.readUInt16BE() - prefixBytes : -1),
  (prefix) => (prefix.readUInt16BE(2) === 0 ? prefix.readUInt16BE() : -1),
  (prefix) => (prefix.readUInt16LE() === 0 ? prefix.readUInt16LE(2) - prefixBytes : -1),
  (prefix) => (prefix.readUInt16LE() === 0 ? prefix.readUInt16LE(2) : -1),
];

interface Walk {
  records: Buffer[];
  /** The offset of the first prefix that does not fit, or the file's length. */
  end: number;
}

function walk(bytes: Buffer, lengthOf: (prefix: Buffer) => number): Walk {
  const records: Buffer[] = [];
  let end = 0;
  while (end + prefixBytes <= bytes.length) {
    const start = end + prefixBytes;
    const length = lengthOf(bytes.subarray(end, start));
    if (length <= 0 || start + length > bytes.length) break;
    records.push(bytes.subarray(start, start + length));
    end = start + length;
  }
  return { records, end };
}

/** By the first form of prefix that fits the whole file, or else by the one that fits the most records. */
function prefixed(bytes: Buffer): Walk {
  const walks = prefixForms.map((form) => walk(bytes, form));
  return (
    walks.find(({ end }) => end === bytes.length) ??
    walks.reduce((best, next) => (next.records.length > best.records.length ? next : best))
  );
}

/** The bytes stay as they are, whatever their code page. */
const lines = (bytes: Buffer): Buffer[] =>
  bytes
    .toString('latin1')
    .split(/\r?\n/)
    .filter((line) => line !== '' && line !== '\x1a')
    .map((line) => Buffer.from(line, 'latin1'));

const giveForm = 'Say how it holds its records, with --records LENGTH, rdw, lines or whole.';

function split({ name, bytes }: Source, framing: Framing): Buffer[] {
  if (framing === 'whole') return [bytes];
  if (framing === 'lines') return lines(bytes);
  if (framing === 'rdw') {
    const { records, end } = prefixed(bytes);
    if (end === bytes.length) return records;
    throw new UsageError(
      `${name} has no record descriptor word that fits at offset ${end}, where record ${records.length + 1} starts`,
      'Transfer the data set in binary, with its RDWs and without block descriptor words.',
    );
  }
  if (bytes.length % framing !== 0) {
    throw new UsageError(
      `${name} has ${bytes.length} bytes, which is no whole number of records of ${framing}`,
      giveForm,
    );
  }
  return Array.from({ length: bytes.length / framing }, (_, at) => bytes.subarray(at * framing, (at + 1) * framing));
}

/** A wrong split would turn every field into its neighbour's bytes, so a file that could be read in two ways is refused. */
function framingOf({ name, bytes }: Source, copybook: Copybook): Framing {
  const [fixedLength, maxLength] = [fixedLengthOf(copybook), maxLengthOf(copybook)];
  const refuse = (why: string): UsageError => new UsageError(`${name} ${why}`, giveForm);
  if (bytes.length === fixedLength || bytes.length === 0) return 'whole';
  const { records, end } = prefixed(bytes);
  // A layout for IMS starts with the record's own length.
  const ownPrefix = records.every(({ length }) => length + prefixBytes === fixedLength);
  if (end === bytes.length && !ownPrefix) throw refuse('seems to have a record descriptor word before each record');
  if (bytes.length <= maxLength) return 'whole';
  if (fixedLength === undefined) throw refuse(`is longer than the ${maxLength} bytes of the longest record`);
  const isLines = bytes.at(-1) === lineFeed && lines(bytes).every(({ length }) => length === fixedLength);
  if (isLines) throw refuse('seems to have a line end after each record');
  return fixedLength;
}

/** With neither a framing nor a copybook, the file is one record. Several are named FILE:1, FILE:2 and so on. */
export function recordsOf(source: Source, framing: Framing | undefined, copybook?: Copybook): Source[] {
  const records = split(source, framing ?? (copybook ? framingOf(source, copybook) : 'whole'));
  return records.map((bytes, at) => ({ name: records.length > 1 ? `${source.name}:${at + 1}` : source.name, bytes }));
}
