// Record batches as a broker would hold them.
import { encodeBatch } from '../../lib/kafka/batch-encoder.ts';
import { AT, CONTROL, TRANSACTIONAL } from '../../lib/kafka/batch-layout.ts';
import { crc32c } from '../../lib/kafka/crc32c.ts';
import type { Content } from '../../lib/kafka/port.ts';

interface Stored {
  offset?: number;
  producerId?: number;
  attributes?: number;
  /** Replaces the bytes of the records, as compression or compaction does. */
  rewrite?: (records: Buffer) => Uint8Array;
}

export function storedBatch(records: Content[], options: Stored = {}) {
  const { offset = 0, producerId = 1, attributes = 0, rewrite = (bytes) => bytes } = options;
  const { bytes } = encodeBatch(records, 0, Infinity, { producerId, producerEpoch: 0, sequence: 0, timestamp: 1 });
  const batch = Buffer.concat([bytes.subarray(0, AT.records), rewrite(bytes.subarray(AT.records))]);
  batch.writeBigInt64BE(BigInt(offset), AT.baseOffset);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeInt16BE(attributes, AT.attributes);
  if (batch.length === AT.records) batch.writeInt32BE(0, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

export function marker(commit: boolean, options: Stored) {
  const record = { key: Buffer.from([0, 0, 0, commit ? 1 : 0]), value: Buffer.alloc(6), headers: [] };
  return storedBatch([record], { ...options, attributes: TRANSACTIONAL | CONTROL });
}
