// One client with relatives, what the pipeline makes of it, and the pipeline's pure core to put it through.
import assert from 'node:assert/strict';
import { clientPipeline as schema } from '../../crds/client-pipeline.ts';
import { standardCategories } from '../../workloads/presets/client/categories.ts';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import { prepareRouting } from '../../workloads/processor/prepare-routing.ts';
import * as routing from '../../workloads/processor/routing.ts';
import { clientPipeline } from './manifests.ts';

const person = { first_name: 'Zoë', last_name: 'Žák €𝒳', address: '1 Example Street', phone: '555-0100' };

export const client = {
  id: '101012',
  code: 'C02',
  client_category_id: 4,
  insuredPerson: { id: 2, code: 'P02', ...person, mobile: '', email: null },
};

export const event = (changes = {}, envelope = {}) => ({
  txid: '101012',
  type: 'ClientUpdated',
  timestamp: 1700000000000,
  payload: { ...client, ...changes },
  ...envelope,
});

export const output = {
  client_id: '101012',
  client_code: 'C02',
  client_category_id: 4,
  client_category_name: 'Business',
  ...person,
  mobile: '',
  email: null,
};

export const spouse = {
  person: { id: 3, code: 'P03', first_name: 'Sam', last_name: 'Spouse', email: 'sam@example.com' },
  client_relation_type_id: 1,
  details: 'Beneficiary',
  is_active: true,
};

export const spouseOutput = {
  client_relation_type_id: 1,
  relation_type: 'Spouse',
  is_active: true,
  details: 'Beneficiary',
  person_id: '3',
  person_code: 'P03',
  first_name: 'Sam',
  last_name: 'Spouse',
  address: null,
  phone: null,
  mobile: null,
  email: 'sam@example.com',
};

export const parsedPipeline = (spec = {}) => schema.parse(clientPipeline(spec));

/** What `routeRecord` and `routeBatch` take. By default it has the standard categories. */
export async function routingOf(spec = {}, schemas?, name = (id) => standardCategories.get(id)) {
  const pipeline = parsedPipeline(spec);
  return {
    ...(await prepareRouting(
      pipeline,
      await clientPreset(pipeline.spec, { categories: { name }, openSchemas: async () => schemas }),
    )),
    to: { author: { resource: 'r', applicationId: 'id' }, deadLetterTopic: 'dlq', limit: () => 1 << 20 },
  };
}

/** A client event always gives one record or a refusal. */
function single({ records, routes, ...result }) {
  if (result.outcome === 'dead') return result;
  assert.equal(records.length, 1);
  return { ...result, route: routes[0].name, record: records[0] };
}

export const routeRecord = (...args) => single(routing.routeRecord(...args));
export const replayDeadLetter = (...args) => single(routing.replayDeadLetter(...args));

export const origin = { topic: 'raw', partition: 0, offset: 7 };

/** A record of bytes, of text, or of anything else as JSON. */
export const recordOf = (body: unknown, headers: Record<string, string> = {}) => ({
  key: null,
  value: Buffer.isBuffer(body) ? body : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)),
  headers: Object.entries(headers).map(([name, value]) => [name, Buffer.from(value)] as const),
});
