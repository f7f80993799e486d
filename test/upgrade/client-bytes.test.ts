// A ClientPipeline writes the bytes that the first release wrote. Both sides run their own source, from the manifest to
// the encoded record.
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import { prepareRouting } from '../../workloads/processor/prepare-routing.ts';
import { routeBatch } from '../../workloads/processor/routing.ts';
import { generateEvent } from '../../workloads/simulator/generated-event.ts';
import { client, event, origin, parsedPipeline, recordOf, spouse } from '../support/client-events.ts';
import * as forms from '../support/client-forms.ts';
import { packed } from '../support/kafka-batches.ts';
import { clientPipeline } from '../support/manifests.ts';
import { buildOf, releases } from './releases.ts';

const sample = <T>(arbitrary: fc.Arbitrary<T>) => fc.sample(arbitrary, { seed: 11, numRuns: 400 });
const relatives = [0, 1, 2, 3, 4, 5, 6].map((id) => ({ ...spouse, client_relation_type_id: id, is_active: id > 2 }));

const bodies = [
  ...Object.values(forms.toleratedBodies),
  ...forms.faultyBodies.map(([, body]) => body),
  ...[...forms.timestamps, ...forms.dates, ...forms.nonTimes].map((timestamp) => event({}, { timestamp })),
  ...forms.longNumbers.map((number) => forms.text.replaceAll('"101012"', number)),
  ...[1, 2, 3, 4, 5, 99].flatMap((id) => relatives.map((one) => event({ client_category_id: id, related: [one] }))),
  event({ insuredPerson: { ...client.insuredPerson, address: 'longer than a topic allows '.repeat(200) } }),
  client,
  ...Array.from({ length: 200 }, (_, n) => generateEvent({ seed: 1, clients: 50, invalidPercent: 20 }, n).body),
  ...sample(forms.nearlyPlainEvent),
  ...sample(forms.anyBytes),
];
const headerSets = [{ other: 'o', traceparent: 't', 'mq.userId': 'app', tracestate: 's' }, forms.ceHeaders];
const inputs = packed(
  headerSets.flatMap((headers) =>
    bodies.map((body, n) => ({
      ...recordOf(body ?? '', headers),
      ...(body === null && { value: null }),
      key: n % 2 ? Buffer.from(`key ${n}`) : null,
    })),
  ),
);

const routeSets = {
  'whole clients': [
    { name: 'business', categories: ['business'], topic: 'b' },
    { name: 'other', topic: 'a' },
  ],
  'when, fields and mask': [
    { name: 'number', when: 'client.client_code.matches("^[^C]") && int(client.client_code) > 0', topic: 'n' },
    { name: 'family', when: 'client.related.exists(r, r.is_active)', related: true, mask: ['email'], topic: 'f' },
    { name: 'few', categories: ['VIP'], related: true, fields: ['last_name', 'email'], topic: 'v' },
    {
      name: 'created',
      when: 'event.type == "ClientCreated"',
      fields: ['client_id', 'phone'],
      mask: ['phone'],
      topic: 'c',
    },
    { name: 'rest', categories: ['Personal', 'Business'], topic: 'r' },
  ],
};

const registry = { url: 'http://127.0.0.1' };
const cases = Object.keys(routeSets).flatMap((routes) =>
  ['Json', 'JsonSchema', 'Avro'].flatMap((format) =>
    ['None', 'Binary', 'Structured'].map((cloudEvents) => ({ routes, format, cloudEvents })),
  ),
);

/** The id is a hash, so that a value's prefix also shows whether its subject and its schema's text are the same. */
const schemas = { idOf: async (subject, { schemaType, schema }) => crc32(subject + schemaType + schema) >>> 1 };
const names = [undefined, 'Personal', 'VIP', 'Employee', 'Business', 'Ré"named'];
const categories = { name: (id: number) => names[id] };
const to = {
  author: { resource: 'ClientPipeline/default/clients', applicationId: 'id' },
  deadLetterTopic: 'dlq',
  limit: () => 4096,
};

async function writtenByRelease(build: string, spec: object) {
  const source = (path: string) => import(/* @vite-ignore */ join(build, path));
  const pipeline = (await source('crds/client-pipeline.ts')).clientPipeline.parse(clientPipeline(spec));
  const routes = await (await source('workloads/output/prepared-routes.ts')).prepareRoutes(pipeline, schemas);
  return (await source('workloads/domain/pipeline-batch.ts')).routeBatch(inputs, origin, { categories, routes, to });
}

async function writtenNow(spec: object) {
  const pipeline = parsedPipeline(spec);
  const plan = await clientPreset(pipeline.spec, { categories, openSchemas: async () => schemas });
  return routeBatch(inputs, origin, { ...(await prepareRouting(pipeline, plan)), to });
}

/** The bytes hold the key, the value and the headers. The hash chooses the partition. */
const bytesOf = ({ topic, keyHash, slab, start, end }) =>
  `${topic} ${keyHash} ${Buffer.from(slab, start, end - start).toString('latin1')}`;

const reasons = [
  ...['MalformedJson', 'UnreadableBody', 'InvalidEvent', 'UnknownType', 'InvalidCategory', 'UnknownCategory'],
  ...['UnknownRelationType', 'TooLarge'],
];

test.for(cases)('$routes, as $format with CloudEvents $cloudEvents', async ({ routes, ...output }, context) => {
  const spec = { routes: routeSets[routes], output: { ...output, ...(output.format !== 'Json' && { registry }) } };
  const before = await writtenByRelease(await buildOf(releases[0], context), spec);
  const now = await writtenNow(spec);

  expect([before.records.length, now.records.length]).toEqual([inputs.length, inputs.length]);
  const differs = now.records.findIndex((record, n) => bytesOf(record) !== bytesOf(before.records[n]));
  if (differs >= 0) expect(bytesOf(now.records[differs]), `input ${differs}`).toBe(bytesOf(before.records[differs]));

  // The comparison is worth only as much as the inputs reach.
  const ofRoutes = routes === 'whole clients' ? [] : ['ExpressionFailed', 'NoRoute'];
  expect(new Set(before.dead)).toEqual(new Set([...reasons, ...ofRoutes]));
  expect(new Set(before.routed.keys())).toEqual(new Set(spec.routes.map(({ name }) => name)));
});
