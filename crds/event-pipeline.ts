import { z } from 'zod';
import { expression, matching, nonEmpty } from './bounded.ts';
import { reasons } from './dead-letter-reasons.ts';
import { decodingFields, decodingRules, eventInput, eventOutput } from './event-formats.ts';
import { eventRoutes } from './event-route.ts';
import { topicName } from './names.ts';
import { pipelineSpec, pipelineStatus } from './pipeline-fields.ts';
import { differsFrom, immutable, uniqueNames, withRules } from './rules.ts';
import { secretValue } from './secret.ts';
import { objectHeader } from './shared-fields.ts';

const celList = (texts: readonly string[]): string => `[${texts.map((text) => `'${text}'`).join(', ')}]`;

const check = withRules(
  z.strictObject({
    rule: expression.describe('A CEL expression. If it is false, the event becomes a dead letter.'),
    reason: matching(63, /^[A-Za-z][A-Za-z0-9_]*$/, 'must be letters, digits and "_", such as NoAmount').describe(
      "The dead letter's reason.",
    ),
    message: nonEmpty(512).optional().describe("The dead letter's message, as literal text."),
  }),
  [
    {
      cel: `!(self.reason in ${celList(reasons)}) && !self.reason.startsWith('Webhook')`,
      message: 'must not be a built-in reason, nor start with Webhook',
      field: 'reason',
      holds: ({ reason }) => !(reasons as readonly string[]).includes(reason) && !reason.startsWith('Webhook'),
    },
  ],
);
export type Check = z.output<typeof check>;

/** The variables, and the names that CEL itself gives a meaning to. */
const builtInNames = [
  ...['event', 'record', 'item', 'row', 'true', 'false', 'null', 'in', 'cel', 'optional'],
  ...['bool', 'bytes', 'decimal', 'double', 'int', 'list', 'map', 'string', 'type', 'uint'],
];

const lookup = withRules(
  z.strictObject({
    name: matching(63, /^[A-Za-z_][A-Za-z0-9_]*$/, 'must be letters, digits and "_"').describe(
      'The variable that holds the row in expressions.',
    ),
    topic: topicName.describe('The compacted topic that holds the rows. Each processor keeps them in memory.'),
    key: expression.describe("The key of the event's row, in CEL. It may use earlier lookups."),
    rowKey: expression.optional().describe("A row's key, in CEL over `row`. Defaults to the key of the row's record."),
    optional: z.boolean().optional().describe('If true, a missing row is null. Otherwise the event is a dead letter.'),
    ...decodingFields,
  }),
  [
    ...decodingRules,
    {
      cel: `!(self.name in ${celList(builtInNames)})`,
      message: `must not be one of ${builtInNames.join(', ')}`,
      field: 'name',
      holds: ({ name }) => !builtInNames.includes(name),
    },
  ],
);
export type Lookup = z.output<typeof lookup>;

const spec = withRules(
  z.strictObject({
    inputTopic: topicName.describe('The topic from which events are read.'),
    input: eventInput.optional(),
    key: expression
      .optional()
      .describe(
        "What an event is about, in CEL over `event` and `record`. It is the outputs' key, and defaults to the input's.",
      ),
    checks: z
      .array(check)
      .max(64)
      .optional()
      .describe('Rules that each event must meet. The first that is false decides.'),
    lookups: withRules(z.array(lookup).max(16), [uniqueNames('lookup')])
      .optional()
      .describe('Tables in which a row is looked up for each event.'),
    routing: z
      .enum(['First', 'All'])
      .default('First')
      .describe('Whether an event goes to the first route that matches, or to all of them.'),
    routes: eventRoutes,
    output: eventOutput.optional().describe('The format of the records that the routes write. Defaults to plain JSON.'),
    pseudonymKey: secretValue.optional().describe('The key of the function `pseudonym`. It needs at least 32 bytes.'),
    overtaking: z
      .enum(['Refuse', 'Ignore'])
      .default('Refuse')
      .describe('Whether a dead letter is held back from a replay once a later event with its key has been delivered.'),
    ...pipelineSpec,
  }),
  [
    immutable('applicationId'),
    differsFrom('deadLetterTopic', 'inputTopic'),
    {
      cel: 'self.routes.all(r, !has(r.topic) || r.topic != self.inputTopic)',
      message: 'a route must not write to inputTopic',
      field: 'routes',
      holds: ({ routes, inputTopic }) => routes.every(({ topic }) => topic !== inputTopic),
    },
    {
      cel: '!has(self.deadLetterTopic) || self.routes.all(r, !has(r.topic) || r.topic != self.deadLetterTopic)',
      message: 'a route must not write to deadLetterTopic, because dead letters hold whole, unmasked events',
      field: 'routes',
      holds: ({ routes, deadLetterTopic }) =>
        !deadLetterTopic || routes.every(({ topic }) => topic !== deadLetterTopic),
    },
    {
      cel:
        "(has(self.input) && self.input.format == 'Copybook') || ((!has(self.output) || self.output.format != 'Avro' || has(self.output.schema)) && " +
        "self.routes.all(r, !has(r.output) || r.output.format != 'Avro' || has(r.output.schema)))",
      message: 'an output with the format Avro needs a schema, unless the input is a copybook',
      holds: ({ input, output, routes }) =>
        input?.format === 'Copybook' ||
        [output, ...routes.map((route) => route.output)].every((one) => one?.format !== 'Avro' || one.schema),
    },
    {
      cel: '!has(self.lookups) || self.lookups.all(l, l.topic != self.inputTopic && self.routes.all(r, !has(r.topic) || r.topic != l.topic))',
      message: "a lookup's topic must not be inputTopic or a route's topic, or the result would depend on timing",
      field: 'lookups',
      holds: ({ lookups = [], routes, inputTopic }) =>
        lookups.every((one) => one.topic !== inputTopic && routes.every(({ topic }) => topic !== one.topic)),
    },
  ],
).describe('The topic to read, and the steps that turn each event into the records of its routes.');

export const eventPipeline = z
  .strictObject({ ...objectHeader('EventPipeline'), spec, status: pipelineStatus.optional() })
  .describe('Validates, enriches, maps and routes your own events, exactly once and in order.');

export type EventPipeline = z.output<typeof eventPipeline>;
export type EventPipelineSpec = EventPipeline['spec'];
