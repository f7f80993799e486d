import { AT, MAGIC, TRANSACTIONAL } from './batch-layout.ts';
import type { Compressor } from './compressors.ts';
import { crc32c } from './crc32c.ts';
import type { Content } from './port.ts';
import { bodyBytes, encodedName, varintBytes } from './record-size.ts';

export interface Producer {
  producerId: number;
  producerEpoch: number;
}

export interface Stamp extends Producer {
  sequence: number;
  timestamp: number;
}

export interface EncodedBatch {
  bytes: Buffer;
  count: number;
}

/** Below this, a loop copies faster than a call into the runtime. */
const SHORT_FIELD = 24;

/**
 * Encodes the records from `first` on into one transactional batch: as many as fit in `maxBytes` before compression,
 * and at least one. It is left uncompressed where that is smaller.
 */
export function encodeBatch(
  records: readonly Content[],
  first: number,
  maxBytes: number,
  stamp: Stamp,
  compressor?: Compressor,
): EncodedBatch {
  const bodies: number[] = [];
  let size: number = AT.records;
  for (let index = 0; first + index < records.length; index++) {
    const body = bodyBytes(records[first + index] as Content, index);
    const grown = size + varintBytes(body) + body;
    if (grown > maxBytes && index > 0) break;
    bodies.push(body);
    size = grown;
  }

  const bytes = Buffer.allocUnsafe(size);
  let at: number = AT.records;
  bodies.forEach((body, index) => {
    at = writeRecord(bytes, writeVarint(bytes, at, body), records[first + index] as Content, index);
  });
  const packed = compressor?.compress(bytes.subarray(AT.records));
  if (!compressor || !packed || AT.records + packed.length >= size) return sealed(bytes, bodies.length, stamp, 0);
  return sealed(Buffer.concat([bytes.subarray(0, AT.records), packed]), bodies.length, stamp, compressor.codec);
}

function sealed(batch: Buffer, count: number, stamp: Stamp, codec: number): EncodedBatch {
  writeInt64(batch, AT.baseOffset, 0);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeInt32BE(-1, AT.leaderEpoch);
  batch.writeInt8(MAGIC, AT.magic);
  batch.writeInt16BE(TRANSACTIONAL | codec, AT.attributes);
  batch.writeInt32BE(count - 1, AT.lastOffsetDelta);
  writeInt64(batch, AT.baseTimestamp, stamp.timestamp);
  writeInt64(batch, AT.maxTimestamp, stamp.timestamp);
  writeInt64(batch, AT.producerId, stamp.producerId);
  batch.writeInt16BE(stamp.producerEpoch, AT.producerEpoch);
  batch.writeInt32BE(stamp.sequence, AT.baseSequence);
  batch.writeInt32BE(count, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return { bytes: batch, count };
}

function writeRecord(batch: Buffer, start: number, { key, value, headers }: Content, index: number): number {
  batch[start] = 0; // attributes
  batch[start + 1] = 0; // timestamp delta
  let at = writeVarint(batch, start + 2, index);
  at = writeField(batch, at, key);
  at = writeField(batch, at, value);
  at = writeVarint(batch, at, headers.length);
  for (const header of headers) {
    at = writeField(batch, at, encodedName(header[0]));
    at = writeField(batch, at, header[1]);
  }
  return at;
}

function writeField(batch: Buffer, start: number, field: Buffer | null): number {
  if (field === null) return writeVarint(batch, start, -1);
  const { length } = field;
  const at = writeVarint(batch, start, length);
  if (length > SHORT_FIELD) batch.set(field, at);
  else for (let index = 0; index < length; index++) batch[at + index] = field[index] as number;
  return at + length;
}

function writeVarint(batch: Buffer, start: number, value: number): number {
  let at = start;
  let rest = ((value << 1) ^ (value >> 31)) >>> 0;
  for (; rest > 0x7f; rest >>>= 7) batch[at++] = rest | 0x80;
  batch[at] = rest;
  return at + 1;
}

function writeInt64(batch: Buffer, at: number, value: number): void {
  batch.writeInt32BE(Math.floor(value / 2 ** 32), at);
  batch.writeUInt32BE(value >>> 0, at + 4);
}
