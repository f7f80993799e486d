import { z } from 'zod';
import { nonEmpty } from './bounded.ts';
import { httpUrl, tlsNeedsHttps, useProxy } from './http-url.ts';
import { bothOrNeither, withRules, type Rule } from './rules.ts';
import { secretValue } from './secret.ts';
import { tlsSettings } from './tls.ts';

export const registry = withRules(
  z.strictObject({
    url: httpUrl.describe("The base URL of the registry's Confluent-compatible API."),
    tls: tlsSettings.describe('For an https URL, the CA to trust and a client certificate.').optional(),
    useProxy,
    username: nonEmpty(256).optional().describe('The user name for basic authentication.'),
    password: secretValue.optional().describe('The password for basic authentication.'),
  }),
  [tlsNeedsHttps, bothOrNeither('username', 'password')],
);
export type RegistryConnection = z.output<typeof registry>;

export const outputFields = {
  cloudEvents: z
    .enum(['None', 'Binary', 'Structured'])
    .default('None')
    .describe('Whether records are written as CloudEvents 1.0, and in which mode of the Kafka binding.'),
  format: z
    .enum(['Json', 'JsonSchema', 'Avro'])
    .default('Json')
    .describe("How records are encoded. JsonSchema and Avro use the schema registry's wire format."),
  registry: registry
    .optional()
    .describe("The schema registry. Each route's schema is registered under the subject TOPIC-value."),
};

export const needsRegistry: Rule<{ format: string; registry?: RegistryConnection }> = {
  cel: "self.format == 'Json' || has(self.registry)",
  message: 'is needed for the formats JsonSchema and Avro',
  field: 'registry',
  holds: ({ format, registry }) => format === 'Json' || registry !== undefined,
};

export const output = withRules(z.strictObject(outputFields), [needsRegistry]).describe(
  'The format of the records that every route writes. Defaults to plain JSON.',
);
export type Output = z.output<typeof output>;
