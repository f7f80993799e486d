import { z } from 'zod';
import { apiVersion, commonSpec, metadata } from './common.ts';
import { mqConnection } from './mq.ts';
import { queueName, topicName } from './names.ts';
import { immutable, withRules } from './rules.ts';
import { commonStatus, figure } from './status.ts';

const spec = withRules(
  z.strictObject({
    mq: mqConnection,
    queue: queueName.describe('The queue that the events are sent to.'),
    categoriesTopic: topicName
      .default('lf-categories')
      .describe('The topic that is given the four standard categories, each only if it is absent.'),
    events: z.int().min(0).optional().describe('How many events to send. Unset: endless.'),
    ratePerSecond: z
      .int()
      .min(1)
      .max(1_000_000)
      .optional()
      .describe('Events a second. Unset: as fast as the broker takes them.'),
    clients: z.int().min(1).max(100_000_000).default(100).describe('How many clients the events are about.'),
    seed: z.int32().default(1).describe('The same seed gives the same events.'),
    invalidPercent: z.number().min(0).max(100).default(0).describe('The share of events that a pipeline must refuse.'),
    relatedPercent: z
      .number()
      .min(0)
      .max(100)
      .default(0)
      .describe("The share of clients who have `related` people. The reference system's processor cannot read them."),
    transferPercent: z
      .number()
      .min(0)
      .max(100)
      .default(0)
      .describe('The share of clients with related people whose policy passes to one of them during the run.'),
    ...commonSpec,
  }),
  [immutable('applicationId')],
).describe('What to send, and where.');

const status = z
  .object({
    ...commonStatus,
    phase: z.enum(['Pending', 'Running', 'Completed', 'Stopped']).optional().describe('How far the run is.'),
    sent: figure('Events that the broker has accepted.'),
    sentInvalid: figure('Those of them that are invalid on purpose.'),
  })
  .describe('What the operator last saw.');

export const simulatorRun = z
  .strictObject({
    apiVersion: z.literal(apiVersion),
    kind: z.literal('SimulatorRun'),
    metadata,
    spec,
    status: status.optional(),
  })
  .describe('Sends seeded, fictional life-insurance client events to a queue.');

export type SimulatorRun = z.output<typeof simulatorRun>;
export type SimulatorRunStatus = z.output<typeof status>;
