import { stringify } from 'yaml';
import { z } from 'zod';
import { editorSchemas } from '../cli/init/editor-schemas.ts';
import { version } from '../crds/api-version.ts';
import { reasons } from '../crds/dead-letter-reasons.ts';
import { deadLetterHeaders } from '../lib/state/dead-letters.ts';
import { avroSchemaOf } from '../workloads/presets/client/avro-schema.ts';
import { clientEvent } from '../workloads/presets/client/event-schema.ts';
import { cloudEventTypes, outputJsonSchema } from '../workloads/presets/client/output-schemas.ts';

const draft7 = (schema: z.ZodType): object => z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });

const withRelated = { related: true };
const event = draft7(clientEvent.meta({ title: 'ClientEvent', description: clientEvent.description }));

const cloudEventHeaders = z
  .object({
    ce_specversion: z.literal('1.0'),
    ce_id: z.string().describe('The same across retries and replays.'),
    ce_source: z.string().describe('/lifeline/ID, where ID is the application id.'),
    ce_type: z.enum(Object.values(cloudEventTypes)),
    ce_subject: z.string().describe("The client's id."),
    ce_time: z.string().describe("The event's timestamp."),
  })
  .partial()
  .describe('With output.cloudEvents: Binary.');

const deadLetterHeaderSchema = z.object({
  ...Object.fromEntries(Object.values(deadLetterHeaders).map((name) => [name, z.string().optional()])),
  [deadLetterHeaders.version]: z.string(),
  [deadLetterHeaders.reason]: z.enum(reasons),
});

const inline = (schema: object): object => ({ ...schema, $schema: undefined });
const clientKey = { kafka: { key: { type: 'string', description: "The client's id." } } };

/** Each channel has one message, which has the channel's name. */
const channels = {
  events: {
    action: 'receive',
    field: 'spec.inputTopic',
    message: { summary: 'A client was created or updated.', payload: inline(event) },
  },
  route: {
    action: 'send',
    field: 'spec.routes[].topic',
    message: {
      summary: 'A client, flat. A route may leave out or mask fields, and has related only if it asks.',
      headers: inline(draft7(cloudEventHeaders)),
      payload: inline(outputJsonSchema(withRelated)),
      bindings: clientKey,
    },
  },
  deadLetters: {
    action: 'send',
    field: 'spec.deadLetterTopic',
    message: {
      summary: 'The original key, value and headers, and why they could not be delivered.',
      contentType: 'application/octet-stream',
      headers: inline(draft7(deadLetterHeaderSchema)),
    },
  },
};

const byChannel = (make: (name: string, channel: (typeof channels)[keyof typeof channels]) => object): object =>
  Object.fromEntries(Object.entries(channels).map(([name, channel]) => [name, make(name, channel)]));

const asyncApi = {
  asyncapi: '3.0.0',
  info: { title: 'Lifeline ClientPipeline', version, description: 'The Kafka topics of a ClientPipeline.' },
  defaultContentType: 'application/json',
  channels: byChannel((name, { field, message }) => ({
    address: '{topic}',
    parameters: { topic: { description: `The resource's ${field}.` } },
    messages: { [name]: message },
  })),
  operations: byChannel((name, { action }) => ({ action, channel: { $ref: `#/channels/${name}` } })),
};

/** The path and content of each schema that Lifeline publishes for other teams, and for editors. */
export const publishedSchemas = (): [string, string][] => [
  ['docs/schemas/client-event.schema.json', JSON.stringify(event)],
  ['docs/schemas/client-output.schema.json', JSON.stringify(outputJsonSchema(withRelated))],
  ['docs/schemas/client-output.avsc.json', JSON.stringify(avroSchemaOf(outputJsonSchema(withRelated)))],
  ['docs/schemas/asyncapi.yaml', stringify(asyncApi, { aliasDuplicateObjects: false })],
  ...editorSchemas().map(([file, schema]): [string, string] => [`docs/schemas/${file}`, JSON.stringify(schema)]),
];
