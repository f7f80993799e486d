import { z } from 'zod';
import { objectHeader } from './shared-fields.ts';
import { topicName } from './names.ts';
import { output } from './output.ts';
import { routes } from './route.ts';
import { differsFrom, immutable, withRules } from './rules.ts';
import { pipelineSpec, pipelineStatus } from './pipeline-fields.ts';

const spec = withRules(
  z.strictObject({
    inputTopic: topicName.describe('The topic from which client events are read.'),
    categoriesTopic: topicName.default('lf-categories').describe('The compacted topic that holds client categories.'),
    routes,
    output: output.optional(),
    ...pipelineSpec,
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
    {
      cel: '!has(self.deadLetterTopic) || self.routes.all(r, r.topic != self.deadLetterTopic)',
      message: 'a route must not write to deadLetterTopic, because dead letters hold whole, unmasked events',
      field: 'routes',
      holds: ({ routes, deadLetterTopic }) => routes.every(({ topic }) => topic !== deadLetterTopic),
    },
  ],
).describe('The topic to read, and the routes that decide where each client event is written.');

export const clientPipeline = z
  .strictObject({ ...objectHeader('ClientPipeline'), spec, status: pipelineStatus.optional() })
  .describe('Validates, flattens, enriches and routes client events, exactly once and in order.');

export type ClientPipeline = z.output<typeof clientPipeline>;
