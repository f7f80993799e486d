// The MQMD as the C structure holds it, on a little-endian machine.
import { createRequire } from 'node:module';
import type { Descriptor } from '../../../lib/mq/jms/wire-message.ts';

/** IBM's constants, which load without IBM's library. */
export const MQC: Record<string, number> = createRequire(import.meta.url)('ibmmq/lib/mqidefs.js');

const integers = {
  Report: 8,
  MsgType: 12,
  Expiry: 16,
  Encoding: 24,
  CodedCharSetId: 28,
  Priority: 40,
  Persistence: 44,
  BackoutCount: 96,
  MsgFlags: 356,
};
const ids = { MsgId: 48, CorrelId: 72, GroupId: 324 };
const texts = {
  Format: [32, 8],
  ReplyToQ: [100, 48],
  ReplyToQMgr: [148, 48],
  UserIdentifier: [196, 12],
  PutDate: [304, 8],
  PutTime: [312, 8],
};

export const text = (field: Buffer) => field.toString().replace(/[ \0]+$/, '');
export const padded = (value: string, length: number) => Buffer.from(value.padEnd(length));

export function readMqmd(bytes: Buffer): Descriptor {
  return Object.fromEntries([
    ...Object.entries(integers).map(([name, at]) => [name, bytes.readInt32LE(at)]),
    ...Object.entries(ids).map(([name, at]) => [name, Buffer.from(bytes.subarray(at, at + 24))]),
    ...Object.entries(texts).map(([name, [at, length]]) => [name, text(bytes.subarray(at, at + length))]),
  ]);
}

export function writeMqmd(descriptor: Descriptor): Buffer {
  const bytes = Buffer.alloc(364);
  bytes.write('MD  \x02');
  for (const [name, at] of Object.entries(integers)) bytes.writeInt32LE(descriptor[name], at);
  for (const [name, at] of Object.entries(ids)) descriptor[name].copy(bytes, at);
  for (const [name, [at, length]] of Object.entries(texts)) padded(descriptor[name], length).copy(bytes, at);
  return bytes;
}

/** That of persistent UTF-8 text from a program that knows nothing of JMS. */
export const descriptor = (fields: Partial<Descriptor> = {}): Descriptor => ({
  ...readMqmd(Buffer.alloc(364)),
  MsgType: MQC.MQMT_DATAGRAM,
  Expiry: -1,
  Encoding: 546,
  CodedCharSetId: 1208,
  Format: 'MQSTR',
  Priority: 4,
  Persistence: 1,
  ...fields,
});
