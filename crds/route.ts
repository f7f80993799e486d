import { z } from 'zod';
import { integer, nonEmpty } from './bounded.ts';
import { maskableField, selectableField } from './client-output.ts';
import { httpUrl, tlsNeedsHttps, useProxy } from './http-url.ts';
import { labelName, topicName } from './names.ts';
import { uniqueNames, withRules } from './rules.ts';
import { secretValue } from './secret.ts';
import { tlsSettings } from './tls.ts';

export const webhook = withRules(
  z.strictObject({
    url: httpUrl.describe('The URL to which each record is posted. Redirects are not followed.'),
    secret: secretValue.describe(
      'The Standard Webhooks signing key, as whsec_BASE64. To rotate it, give both keys, separated by a space.',
    ),
    tls: tlsSettings.describe('For an https URL, the CA to trust and a client certificate.').optional(),
    useProxy,
    timeoutSeconds: integer(1, 60).default(15).describe('The timeout of each request.'),
    concurrency: integer(1, 32)
      .default(4)
      .describe('The most requests in flight for each partition. Records with the same key are posted one at a time.'),
    giveUpAfterSeconds: z
      .int32()
      .min(1)
      .optional()
      .describe('Dead-letters a record that has kept failing for this long. If unset, retries never end.'),
  }),
  [tlsNeedsHttps],
).describe("Posts the records of the route's topic to a subscriber, at least once and in order per key.");
export type Webhook = z.output<typeof webhook>;

const route = z.strictObject({
  name: labelName.describe("The route's name in status and metrics."),
  categories: z
    .array(nonEmpty(100))
    .min(1)
    .max(100)
    .optional()
    .describe('The names of the categories that the route matches, ignoring case. If unset, it matches all.'),
  when: nonEmpty(1024)
    .optional()
    .describe('A CEL expression over `client` and `event.type`. Both it and `categories` must match.'),
  topic: topicName.describe('The topic that the route writes to.'),
  related: z.boolean().optional().describe("Whether the output includes `related`, the client's relatives."),
  fields: z
    .array(selectableField)
    .min(1)
    .max(32)
    .optional()
    .describe('Limits the output to these fields, for the client and each relative. If unset, all are included.'),
  mask: z
    .array(maskableField)
    .max(32)
    .optional()
    .describe('Fields whose values are replaced by `***`, for the client and for each relative.'),
  webhook: webhook.optional(),
});
export type Route = z.output<typeof route>;

export const routes = withRules(z.array(route).min(1).max(32), [
  uniqueNames('route'),
  {
    cel: 'self.all(a, !has(a.webhook) || self.exists_one(b, b.topic == a.topic))',
    message: "a route with a webhook needs a topic of its own, or its subscriber would get another route's clients",
    holds: (all) =>
      all.filter((a) => a.webhook).every((a) => all.filter(({ topic }) => topic === a.topic).length === 1),
  },
]).describe('The routes, in order. The first match wins. A route without `categories` or `when` matches every event.');
