import { z } from 'zod';
import { nonEmpty } from './bounded.ts';
import { dataKey, objectName } from './names.ts';
import { exactlyOneOf, withRules } from './rules.ts';

/** As much as a ConfigMap can hold. */
const maxTextLength = 1 << 20;

const configMapKeyRef = z
  .strictObject({
    name: objectName.describe("The name of a ConfigMap in the resource's namespace."),
    key: dataKey.describe('The key within the ConfigMap.'),
  })
  .describe('The ConfigMap key that holds the text. A change to it rolls the pods.');
export type ConfigMapKeyRef = z.output<typeof configMapKeyRef>;

export const textSourceFields = {
  text: nonEmpty(maxTextLength).optional().describe('The text itself.'),
  configMapKeyRef: configMapKeyRef.optional(),
};

export const textSource = withRules(z.strictObject(textSourceFields), [exactlyOneOf('text', 'configMapKeyRef')]);
export type TextSource = z.output<typeof textSource>;

const referenceIn = (part: object): ConfigMapKeyRef | undefined =>
  'configMapKeyRef' in part ? configMapKeyRef.safeParse(part.configMapKeyRef).data : undefined;

/** Finds every ConfigMap key that a spec, or a part of one, takes a text from. */
export function configMapKeyRefs(part: unknown): ConfigMapKeyRef[] {
  if (typeof part !== 'object' || part === null) return [];
  const reference = referenceIn(part);
  return reference ? [reference] : Object.values(part).flatMap(configMapKeyRefs);
}

/** Returns a copy with `text` in place of each `configMapKeyRef`. A workload is only ever given such a copy. */
export function inlineConfigMaps<T>(part: T, read: (reference: ConfigMapKeyRef) => string): T {
  if (typeof part !== 'object' || part === null) return part;
  if (Array.isArray(part)) return part.map((item: unknown) => inlineItem(item, read)) as T;
  const reference = referenceIn(part);
  if (reference) return { text: read(reference) } as T;
  return Object.fromEntries(Object.entries(part).map(([name, field]) => [name, inlineConfigMaps(field, read)])) as T;
}

/** The texts in a list are files that find each other by name, so each keeps its name, or else its key. */
function inlineItem(item: unknown, read: (reference: ConfigMapKeyRef) => string): unknown {
  const reference = typeof item === 'object' && item !== null ? referenceIn(item) : undefined;
  if (!reference) return inlineConfigMaps(item, read);
  return { name: (item as { name?: string }).name ?? reference.key, text: read(reference) };
}
