import { z } from 'zod';
import { bothOrNeither, withRules, type Rule } from './rules.ts';
import { secretValue } from './secret.ts';

/** For a driver that has fields of its own to add. It must add `tlsRule` too. */
export const tlsFields = {
  ca: secretValue
    .optional()
    .describe('The authorities to trust, as certificates in PEM. By default the public ones, and no others.'),
  cert: secretValue.optional().describe("For mutual TLS, this client's certificate in PEM, followed by its chain."),
  key: secretValue.optional().describe('The private key of `cert`, in PEM and with no passphrase.'),
};

const fields = z.strictObject(tlsFields);
export type Tls = z.output<typeof fields>;

export const tlsRule: Rule<Tls> = bothOrNeither('cert', 'key');

export const tlsSettings = withRules(
  fields.describe("Turns TLS on, even when empty. The server's certificate and name are always verified."),
  [tlsRule],
);
