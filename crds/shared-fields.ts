// The fields that all kinds share.
import { z } from 'zod';
import { matching } from './bounded.ts';
import { apiVersion } from './api-version.ts';
import { kafkaConnection } from './kafka.ts';
import { labelName, objectName } from './names.ts';
import { podSettings } from './pod.ts';

/** Unknown fields are allowed, because the API server and other tools add their own. */
export const metadata = z.looseObject({
  name: objectName,
  namespace: labelName.default('default'),
  uid: z.string().optional(),
  generation: z.int().optional(),
});

export const objectHeader = <K extends string>(
  kind: K,
): { apiVersion: z.ZodLiteral<typeof apiVersion>; kind: z.ZodLiteral<K>; metadata: typeof metadata } => ({
  apiVersion: z.literal(apiVersion),
  kind: z.literal(kind),
  metadata,
});

export const commonSpec = {
  kafka: kafkaConnection,
  applicationId: matching(200, /^[a-zA-Z0-9][a-zA-Z0-9._-]*$/, 'must be letters, digits, ".", "_" and "-"')
    .optional()
    .describe(
      "The consumer group, and the prefix of the resource's transactional ids and internal topics. Defaults to " +
        'NAMESPACE.KIND.NAME in lower case. Set it if two Kubernetes clusters share a Kafka cluster. Immutable.',
    ),
  state: z.enum(['Running', 'Stopped']).default('Running').describe('Stopped scales the workload to zero pods.'),
  suspend: z.boolean().default(false).describe('If true, the operator stops changing the Deployment and Service.'),
  pod: podSettings.optional(),
};

export const lagThreshold = z
  .int()
  .min(0)
  .default(1000)
  .describe('The Lagging condition is true while `status.lag` is above this number.');
