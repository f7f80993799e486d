// Validates YAML documents as resources, and collects the Secrets and ConfigMaps that the resources refer to.
import { z } from 'zod';
import { apiVersion, group } from '../../crds/api-version.ts';
import { definitions } from '../../crds/definitions.ts';
import { resource, type Resource } from '../../crds/resource.ts';
import { metadata } from '../../crds/shared-fields.ts';
import type { Data } from '../../runner/pod/pod-objects.ts';
import { UsageError } from '../errors.ts';
import type { Selection } from '../flags.ts';
import { parseDocuments, type Parsed, type Path, type Source } from './documents.ts';
import { faultLine, validate } from './schema-issues.ts';

export interface Manifests {
  resources: Resource[];
  data: (kind: 'Secret' | 'ConfigMap', namespace: string, name: string) => Data | undefined;
}

export type Namespaces = Pick<Selection, 'namespace' | 'defaultNamespace'>;

const header = z.looseObject({
  apiVersion: z.string(),
  kind: z.string(),
  metadata: z.looseObject({}).optional(),
});
type Header = z.output<typeof header>;

const entries = (encoding: 'utf8' | 'base64'): z.ZodType<Data | undefined> => {
  const text = encoding === 'utf8' ? z.string() : z.string().regex(/^[\w+/=\r\n]*$/, 'must be base64');
  const bytes = text.transform((value) => Buffer.from(value, encoding));
  return z.record(z.string(), bytes).optional();
};

const secretOrConfigMap = z.discriminatedUnion('kind', [
  z
    .object({ kind: z.literal('Secret'), metadata, data: entries('base64'), stringData: entries('utf8') })
    .transform(({ stringData, ...secret }) => ({ ...secret, data: { ...secret.data, ...stringData } })),
  z
    .object({ kind: z.literal('ConfigMap'), metadata, data: entries('utf8'), binaryData: entries('base64') })
    .transform(({ binaryData, ...map }) => ({ ...map, data: { ...map.data, ...binaryData } })),
]);

/** Returns the document itself or, for a List, its items. */
function objectsOf({ value, locate }: Parsed): Parsed[] {
  const list = z.object({ kind: z.string().endsWith('List'), items: z.array(z.unknown()) }).safeParse(value).data;
  if (!list) return [{ value, locate }];
  return list.items.flatMap((item, index) =>
    objectsOf({ value: item, locate: (path) => locate(['items', index, ...path]) }),
  );
}

/** Collects the errors of every document, so that one run shows everything that needs fixing. */
class Validator {
  readonly errors: string[] = [];
  readonly resources: Resource[] = [];
  readonly data = new Map<string, Data>();
  readonly #places = new Map<string, string>();
  readonly #namespace: string | undefined;
  readonly #fallback: string | undefined;

  constructor({ namespace, defaultNamespace }: Namespaces) {
    this.#namespace = namespace;
    this.#fallback = namespace ?? defaultNamespace;
  }

  add(object: Parsed): void {
    const head = this.#parse(header, object.value, object, 'a document');
    if (!head) return;
    const { status: _status, ...rest } = head;
    const manifest = { ...rest, metadata: { namespace: this.#fallback, ...head.metadata } };
    const subject = typeof head.metadata?.name === 'string' ? `${head.kind}/${head.metadata.name}` : head.kind;
    if (Object.hasOwn(definitions, head.kind)) {
      const checked = this.#parse(resource, manifest, object, subject);
      if (checked && this.#place(checked, object, subject)) this.resources.push(checked);
    } else if (head.apiVersion === 'v1' && (head.kind === 'Secret' || head.kind === 'ConfigMap')) {
      const checked = this.#parse(secretOrConfigMap, manifest, object, subject);
      if (checked && this.#place(checked, object, subject)) this.data.set(keyOf(checked), checked.data);
    } else if (isOurs(head)) {
      this.#refuse(object, subject, ['kind'], `must be ${Object.keys(definitions).join(' or ')}`);
    }
  }

  #parse<T>(schema: z.ZodType<T>, value: unknown, object: Parsed, subject: string): T | undefined {
    const { data, faults } = validate(schema, { ...object, value }, subject);
    this.errors.push(...faults);
    return data;
  }

  #place(identity: Identity, object: Parsed, subject: string): boolean {
    const { namespace } = identity.metadata;
    const earlier = this.#places.get(keyOf(identity));
    if (earlier) this.#refuse(object, subject, ['metadata', 'name'], `is already defined at ${earlier}`);
    else if (this.#namespace !== undefined && namespace !== this.#namespace) {
      this.#refuse(object, subject, ['metadata', 'namespace'], `is ${namespace}, but -n says ${this.#namespace}`);
    }
    this.#places.set(keyOf(identity), object.locate([]));
    return !earlier;
  }

  #refuse(object: Parsed, subject: string, path: Path, message: string): void {
    this.errors.push(faultLine(object, subject, path, message));
  }
}

interface Identity {
  kind: string;
  metadata: { namespace: string; name: string };
}

const keyOf = ({ kind, metadata: { namespace, name } }: Identity): string => `${kind} ${namespace}/${name}`;

const isOurs = (head: Header): boolean => head.apiVersion.split('/')[0] === group;

/** Objects of other kinds are ignored. */
export function parseManifests(sources: readonly Source[], namespaces: Namespaces = {}): Manifests {
  const validator = new Validator(namespaces);
  for (const source of sources) {
    for (const object of parseDocuments(source).flatMap(objectsOf)) validator.add(object);
  }
  const { errors, resources, data } = validator;
  if (errors.length > 0) {
    const lines = errors.length === 1 ? errors : [`the manifests have ${errors.length} faults:`, ...errors];
    throw new UsageError(lines.join('\n'), `docs/reference.md lists every field of ${apiVersion}.`);
  }
  return { resources, data: (kind, namespace, name) => data.get(keyOf({ kind, metadata: { namespace, name } })) };
}
