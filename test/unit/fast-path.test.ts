import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodedBytes } from '../../lib/kafka/records/record-size.ts';
import { generateEvent } from '../../workloads/simulator/generated-event.ts';
import { maxScannedBytes } from '../../workloads/presets/client/json-spans.ts';
import { routeBatch } from '../../workloads/processor/routing.ts';
import { origin, recordOf, routingOf } from '../support/client-events.ts';
import { nearlyPlainEvent } from '../support/client-forms.ts';
import { decoded, packed } from '../support/kafka-batches.ts';

const routes = [
  { name: 'business', categories: ['Business'], topic: 'b' },
  { name: 'masked', categories: ['VIP'], topic: 'm', mask: ['email'] },
  { name: 'picky', categories: ['Employee'], topic: 'p', when: 'client.client_id == "7"' },
  { name: 'other', categories: ['Personal', 'Employee'], topic: 'a' },
];
const routing = await routingOf({ routes });
const isFast = (value, using = routing) => using.plan.fastPath?.({ value: () => value }) !== undefined;

function expectSameBothWays(value: Buffer, using = routing) {
  const input = { ...recordOf('', { traceparent: 't', ce_specversion: '1.0', other: 'o' }), value };
  const fully = { ...using, plan: { ...using.plan, fastPath: undefined } };
  const [fast, full] = [using, fully].map((way) => {
    const { records, ...counts } = routeBatch(packed([input]), origin, way);
    return { ...counts, record: decoded(records[0]), keyHash: records[0].keyHash };
  });
  assert.deepEqual(fast, full);
}

test('the fast path gives the bytes of the full path, whatever the document', () => {
  const taken = new Set<string>();
  const holds = (json: string) => {
    if (isFast(Buffer.from(json))) taken.add(json);
    expectSameBothWays(Buffer.from(json));
  };
  fc.assert(fc.property(nearlyPlainEvent, holds), { seed: 9, numRuns: 4000 });
  expect(taken.size).toBeGreaterThan(400);
});

const usual = Array.from({ length: 20 }, (_, n) =>
  Buffer.from(generateEvent({ seed: 1, clients: 10, invalidPercent: 0 }, n).body),
);

test('the fast path gives the same bytes whichever byte of an event is changed, dropped or added', () => {
  const event = usual.find((one) => isFast(one));
  const patches = [[], [0x80], [0xc3, 0xa9], ...Array.from('\0\x1f "\\,:{}0-.e', (one) => [one.charCodeAt(0)])];
  for (let at = 0; at <= event.length; at++) {
    for (const patch of patches) {
      for (const rest of [event.subarray(at), event.subarray(at + 1)]) {
        expectSameBothWays(Buffer.concat([event.subarray(0, at), Buffer.from(patch), rest]));
      }
    }
  }
});

test('the fast path gives the same bytes at its own size limit and at that of the topic', async () => {
  const all = await routingOf();
  const ofSize = (bytes: number) =>
    Buffer.from(String(usual[0]).replace('"address":"', `$&${'x'.repeat(bytes - usual[0].length)}`));
  for (const name of ['x'.repeat(970), 'x'.repeat(3000)]) {
    const using = await routingOf({}, undefined, () => name);
    for (const bytes of [maxScannedBytes, maxScannedBytes + 1]) {
      expect(isFast(ofSize(bytes), using)).toBe(bytes === maxScannedBytes && name.length < 1000);
      expectSameBothWays(ofSize(bytes), using);
    }
  }
  const needed = encodedBytes(
    routeBatch(packed([recordOf(ofSize(2000), { traceparent: 't' })]), origin, all).records[0],
  );
  for (const limit of [needed - 1, needed])
    expectSameBothWays(ofSize(2000), { ...all, to: { ...all.to, limit: () => limit } });
});

test('the fast path takes the usual events, and follows a category that is renamed', async () => {
  for (const name of ['Personal', 'Ré"named']) {
    const renamed = await routingOf({}, undefined, () => name);
    expect(usual.every((event) => isFast(event, renamed))).toBe(true);
    for (const event of usual) expectSameBothWays(event, renamed);
  }
});

test.each([
  { output: { cloudEvents: 'Binary' } },
  { routes: [{ name: 'all', topic: 'a', related: true }] },
  { routes: [{ name: 'all', topic: 'a', fields: ['client_id'] }] },
])('the fast path is not taken for %j', async (spec) => {
  expect(isFast(usual[0], await routingOf(spec))).toBe(false);
});
