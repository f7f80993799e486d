// Reads the part of a kustomization that a flow's own folder needs: resources, a namespace, and the two generators.
import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../errors.ts';
import { parseDocuments, type Source } from './documents.ts';
import { fieldPath, validate } from './schema-issues.ts';

const generator = z.strictObject({
  name: z.string(),
  namespace: z.string().optional(),
  files: z.array(z.string()).default([]),
  literals: z.array(z.string().regex(/^[^=]+=/, 'must be KEY=VALUE')).default([]),
  behavior: z.literal('create').optional(),
  type: z.string().optional(),
  options: z.unknown().optional(),
});

/** These fields change nothing that a command reads. */
const withoutEffect = [
  'apiVersion',
  'kind',
  'metadata',
  'generatorOptions',
  'configurations',
  'labels',
  'commonLabels',
];

const understood = z.strictObject({
  ...Object.fromEntries(withoutEffect.map((field) => [field, z.unknown().optional()])),
  namespace: z.string().optional(),
  resources: z.array(z.string().refine((path) => !/^[\w+]+:\/\/|^git@|^github\.com\//.test(path))).default([]),
  configMapGenerator: z.array(generator).default([]),
  secretGenerator: z.array(generator).default([]),
});

/** A ConfigMap or Secret that a generator makes. Each entry is the path of a file, or else its bytes. */
export interface Generated {
  kind: 'ConfigMap' | 'Secret';
  name: string;
  namespace: string | undefined;
  entries: Map<string, string | Buffer>;
}

export interface Kustomization {
  namespace: string | undefined;
  /** Files and folders, relative to the kustomization. */
  resources: string[];
  generated: Generated[];
}

export const isKustomizationFile = (path: string): boolean =>
  ['kustomization.yaml', 'kustomization.yml', 'Kustomization'].includes(basename(path));

function generate(kind: Generated['kind'], spec: z.output<typeof generator>, folder: string): Generated {
  const entries: Generated['entries'] = new Map();
  for (const file of spec.files) {
    const [, key, path = file] = /^([^=]+)=(.*)$/s.exec(file) ?? [];
    entries.set(key ?? basename(path), resolve(folder, path));
  }
  for (const literal of spec.literals) {
    // Kustomize removes a pair of quotes around the value.
    const [, key = '', , value = ''] = /^([^=]+)=(["']?)(.*)\2$/s.exec(literal) ?? [];
    entries.set(key, Buffer.from(value));
  }
  return { kind, name: spec.name, namespace: spec.namespace, entries };
}

/** Returns the fields that only Kustomize itself can apply, if the file uses any. */
export function parseKustomization(source: Source): Kustomization | { unsupported: string[] } {
  const [document = { value: {}, locate: () => source.name }] = parseDocuments(source);
  const { data, error } = understood.safeParse(document.value);
  if (!data) {
    const unsupported = error.issues.flatMap((issue) => {
      if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => fieldPath([...issue.path, key]));
      if (issue.code === 'custom') return 'a remote resource';
      return issue.code === 'invalid_value' ? fieldPath(issue.path) : [];
    });
    if (unsupported.length > 0) return { unsupported: [...new Set(unsupported)] };
    throw new UsageError(validate(understood, document).faults.join('\n'), 'Correct the kustomization.');
  }
  const folder = dirname(source.name);
  const generated = [
    ...data.configMapGenerator.map((spec) => generate('ConfigMap', spec, folder)),
    ...data.secretGenerator.map((spec) => generate('Secret', spec, folder)),
  ];
  return { namespace: data.namespace, resources: data.resources, generated };
}
