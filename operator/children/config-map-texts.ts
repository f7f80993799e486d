// Puts the texts that a spec takes from ConfigMaps into the spec itself, and says which ConfigMap a mistake is in.
import { configMapKeyRefs, inlineConfigMaps, type ConfigMapKeyRef } from '../../crds/config-map.ts';
import type { Resource } from '../../crds/resource.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { decodeTextFile } from '../../lib/text-file.ts';
import { suggestion } from '../../lib/values/nearest.ts';

/** Returns a ConfigMap's `data` and `binaryData` by key, or undefined if there is no such ConfigMap. */
export type ConfigMaps = (name: string) => Record<string, Buffer> | undefined;

type Sourced = [field: string, reference: ConfigMapKeyRef];

const namedItems = new Map([
  ['routes', 'route'],
  ['lookups', 'lookup'],
]);

/** Fields are named as the checks name them, such as "input.schema" and "route large: output.schema". */
function sourcedFields(part: unknown, prefix = ''): Sourced[] {
  if (typeof part !== 'object' || part === null) return [];
  return Object.entries(part).flatMap(([name, value]: [string, unknown]): Sourced[] => {
    const [reference] = name === 'configMapKeyRef' ? configMapKeyRefs(part) : [];
    if (reference) return [[prefix.slice(0, -1), reference]];
    if (!Array.isArray(value)) return sourcedFields(value, `${prefix}${name}.`);
    const noun = namedItems.get(name);
    return value.flatMap((item: { name?: string } | null, index) =>
      sourcedFields(item, noun ? `${noun} ${item?.name ?? ''}: ` : `${prefix}${name}[${index}].`),
    );
  });
}

const describe = ({ name, key }: ConfigMapKeyRef): string => `the key ${key} of the ConfigMap ${name}`;

function textOf([field, reference]: Sourced, namespace: string, configMaps: ConfigMaps): string {
  const { name, key } = reference;
  const data = configMaps(name);
  if (!data) {
    throw new Misconfigured(
      'MissingConfigMap',
      `${field}: create the ConfigMap ${name} in ${namespace}, with the key ${key}`,
    );
  }
  const bytes = Object.hasOwn(data, key) ? data[key] : undefined;
  if (!bytes) {
    const message = `${field}: the ConfigMap ${name} has no key ${key}${suggestion(key, Object.keys(data))}`;
    throw new Misconfigured('MissingConfigMap', message);
  }
  const text = decodeTextFile(bytes);
  if (text) return text;
  const why = text === undefined ? 'is neither UTF-8 nor UTF-16 text; save it as UTF-8' : 'is empty';
  throw new Misconfigured('InvalidConfigMap', `${field}: ${describe(reference)} ${why}`);
}

/** Returns the resource as its workload is to see it. Throws `Misconfigured` if a text is missing or unreadable. */
export function withConfigMapTexts<R extends Resource>(resource: R, configMaps: ConfigMaps): R {
  const { metadata, spec } = resource;
  const fields = sourcedFields(spec);
  if (fields.length === 0) return resource;
  const texts = new Map(fields.map((each) => [describe(each[1]), textOf(each, metadata.namespace, configMaps)]));
  return { ...resource, spec: inlineConfigMaps(spec, (reference) => texts.get(describe(reference)) ?? '') };
}

/** A check sees only the inlined text, so its message names a field and a line, but not the ConfigMap to edit. */
export function namingConfigMap(problem: Problem, { spec }: Resource): Problem {
  const dotted = (text: string): string => text.replaceAll(': ', '.');
  const [, reference] = sourcedFields(spec).find(([field]) => dotted(problem.message).startsWith(dotted(field))) ?? [];
  return reference ? { ...problem, message: `in ${describe(reference)}: ${problem.message}` } : problem;
}
