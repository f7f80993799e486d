import { z } from 'zod';
import { boundedRecord, expression, nonEmpty } from './bounded.ts';
import { eventOutput } from './event-formats.ts';
import { labelName, topicName } from './names.ts';
import { webhook } from './route.ts';
import { uniqueNames, withRules } from './rules.ts';

const expressions = (max: number): z.ZodRecord<z.ZodString, z.ZodString> => boundedRecord(expression, max);

/** What a route with `drop` has no use for. */
const recordFields = ['forEach', 'key', 'headers', 'fields', 'set', 'omit', 'output', 'eventType', 'webhook'] as const;

const route = withRules(
  z.strictObject({
    name: labelName.describe("The route's name in status and metrics."),
    when: expression
      .optional()
      .describe('The route takes an event if this CEL expression is true. If unset, it takes all.'),
    topic: topicName.optional().describe('The topic that the route writes to.'),
    drop: z.boolean().optional().describe('If true, the route writes nothing, and later routes are not tried.'),
    forEach: expression
      .optional()
      .describe('A CEL list. The route writes a record for each item, which is bound to `item`.'),
    key: expression.optional().describe("The record's key, in CEL. Defaults to the spec's `key`."),
    headers: expressions(64).optional().describe("The record's headers, as names and CEL expressions."),
    fields: expressions(512)
      .optional()
      .describe(
        "The record's fields, as names and CEL expressions. Dots in a name nest. If unset, it is the whole event.",
      ),
    set: expressions(512)
      .optional()
      .describe('Fields to replace in the whole event, or to add to it, written like `fields`.'),
    omit: z
      .array(nonEmpty(1024))
      .max(512)
      .optional()
      .describe('Paths to leave out of the whole event, such as holder.email.'),
    output: eventOutput
      .optional()
      .describe("The format of the route's records. It replaces the spec's whole `output`."),
    eventType: nonEmpty(255)
      .optional()
      .describe("The type of the route's CloudEvents. Defaults to dev.lifeline.ROUTE."),
    webhook: webhook.optional(),
  }),
  [
    {
      cel: 'has(self.topic) != (has(self.drop) && self.drop)',
      message: 'set either topic or drop: true',
      holds: ({ topic, drop = false }) => (topic !== undefined) !== drop,
    },
    {
      cel: `!(has(self.drop) && self.drop) || !(${recordFields.map((field) => `has(self.${field})`).join(' || ')})`,
      message: `a route with drop writes no record, so it takes none of ${recordFields.join(', ')}`,
      holds: (one) => !one.drop || recordFields.every((field) => one[field] === undefined),
    },
    {
      cel: '!has(self.fields) || !(has(self.set) || has(self.omit))',
      message: 'use either fields, or set and omit',
      holds: ({ fields, set, omit }) => !fields || !(set ?? omit),
    },
  ],
);
export type EventRoute = z.output<typeof route>;

export const eventRoutes = withRules(z.array(route).min(1).max(32), [
  uniqueNames('route'),
  {
    cel: 'self.all(a, !has(a.webhook) || !has(a.topic) || self.exists_one(b, has(b.topic) && b.topic == a.topic))',
    message: "a route with a webhook needs a topic of its own, or its subscriber would get another route's records",
    holds: (all) =>
      all.every((a) => !a.webhook || !a.topic || all.filter(({ topic }) => topic === a.topic).length === 1),
  },
]).describe('The routes, in the order in which they are tried. An event that none takes is a dead letter.');
