import { z } from 'zod';
import { dataKey, objectName } from './names.ts';

export const secretValue = z.strictObject({
  secretKeyRef: z
    .strictObject({
      name: objectName.describe("The name of a Secret in the resource's namespace."),
      key: dataKey.describe('The key within the Secret.'),
    })
    .describe('The Secret key that holds the value.'),
});
export type SecretValue = z.output<typeof secretValue>;

/** Returns the exact bytes of a Secret reference, or throws `Unavailable` with the reason `MissingSecret`. */
export type Secrets = (value: SecretValue) => Buffer;

/** Finds every Secret reference in a spec, or in a part of one. */
export function secretValues(part: unknown): SecretValue[] {
  if (typeof part !== 'object' || part === null) return [];
  const reference = 'secretKeyRef' in part && secretValue.safeParse(part).data;
  return reference ? [reference] : Object.values(part).flatMap(secretValues);
}
