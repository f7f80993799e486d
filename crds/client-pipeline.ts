import { z } from 'zod';
import { apiVersion, commonSpec, lagThreshold, metadata } from './common.ts';
import { labelName, topicName } from './names.ts';
import { differsFrom, immutable, withRules } from './rules.ts';
import { commonStatus, deadLetterFigures, figure } from './status.ts';

const route = z.strictObject({
  name: labelName.describe('What the route is called in status and metrics.'),
  categories: z
    .array(z.string().min(1).max(100))
    .min(1)
    .max(100)
    .optional()
    .describe('The names of the categories that the route takes, in any letter case. Unset: all.'),
  topic: topicName.describe('The topic that its clients are written to.'),
});
export type Route = z.output<typeof route>;

const routes = withRules(z.array(route).min(1).max(32), [
  {
    cel: 'self.all(a, self.exists_one(b, b.name == a.name))',
    message: 'each route needs a name of its own',
    holds: (all) => new Set(all.map(({ name }) => name)).size === all.length,
  },
]).describe('Where clients go. The first match wins, and a route without a test takes the rest.');

const spec = withRules(
  z.strictObject({
    inputTopic: topicName.describe('The topic of client events.'),
    categoriesTopic: topicName.default('lf-categories').describe('The compacted topic of client categories.'),
    deadLetterTopic: topicName
      .optional()
      .describe('The topic for events that cannot be routed. By default ID.dlq, where ID is the application id.'),
    routes,
    replicas: z.int32().min(0).max(1000).default(1).describe('How many processors share the input partitions.'),
    lagThreshold,
    ...commonSpec,
  }),
  [
    immutable('applicationId'),
    differsFrom('deadLetterTopic', 'inputTopic'),
    differsFrom('deadLetterTopic', 'categoriesTopic'),
    differsFrom('categoriesTopic', 'inputTopic'),
    {
      cel: 'self.routes.all(r, r.topic != self.inputTopic && r.topic != self.categoriesTopic)',
      message: 'a route must not write to inputTopic or categoriesTopic',
      field: 'routes',
      holds: ({ routes, inputTopic, categoriesTopic }) =>
        routes.every(({ topic }) => topic !== inputTopic && topic !== categoriesTopic),
    },
  ],
).describe('What to read, and where each client goes.');

const status = z
  .object({
    ...commonStatus,
    processed: figure('Input events that were routed or became dead letters, ever.'),
    lag: figure('Input events waiting. Exact up to 1,000 a partition, and an upper bound past that.'),
    ...deadLetterFigures,
    routes: z
      .array(z.object({ name: z.string().describe('The route.'), count: z.int().describe('Clients written, ever.') }))
      .optional()
      .describe('What each route has taken, replayed dead letters included.'),
    replicas: z.int32().optional().describe('Processors that exist now.'),
    selector: z.string().optional().describe("The label selector of the processors' pods, for autoscalers."),
  })
  .describe('What the operator last saw.');

export const clientPipeline = z
  .strictObject({
    apiVersion: z.literal(apiVersion),
    kind: z.literal('ClientPipeline'),
    metadata,
    spec,
    status: status.optional(),
  })
  .describe('Validates, flattens, enriches and routes client events, exactly once and in order.');

export type ClientPipeline = z.output<typeof clientPipeline>;
export type ClientPipelineStatus = z.output<typeof status>;
