// What a workload is told of its resource.
import type { Resource } from '../../crds/resource.ts';
import { secretValues, type SecretValue } from '../../crds/secret.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { secretFileName, sha256 } from '../../lib/service/workload-contract.ts';
import { childName } from './names.ts';

/** The workload does not read these spec fields, so they are left out, and changing one does not restart it. */
const operatorFields = new Set(['state', 'suspend', 'replicas', 'pod', 'lagThreshold']);

/** The API server's limit for the content of a ConfigMap. */
const maxBytes = 1024 * 1024;

export const resourceFileName = 'resource.json';

export interface ResourceFile {
  json: string;
  digest: string;
  /** The name of the ConfigMap that holds it. It changes with the content, so a pod keeps what it started with. */
  configMap: string;
}

const workloadSpec = ({ spec }: Resource): object =>
  Object.fromEntries(Object.entries(spec).filter(([field]) => !operatorFields.has(field)));

export function resourceFile(resource: Resource): ResourceFile {
  const { apiVersion, kind, metadata } = resource;
  const { name, namespace, uid } = metadata;
  const json = JSON.stringify({ apiVersion, kind, metadata: { name, namespace, uid }, spec: workloadSpec(resource) });
  const digest = sha256(json);
  return { json, digest, configMap: `${childName(resource)}-spec-${digest.slice(0, 16)}` };
}

export function checkSize(resource: Resource): void {
  const bytes = Buffer.byteLength(resourceFile(resource).json);
  if (bytes <= maxBytes) return;
  throw new Misconfigured(
    'SpecTooLarge',
    `the spec, with the content of its ConfigMaps, takes ${bytes} bytes as JSON, and a pod can be given at most ` +
      `${maxBytes}; remove the indentation or the descriptions from its schemas, or split the resource`,
  );
}

/** The Secret keys that the workload reads, each once. */
export function workloadSecrets(resource: Resource): SecretValue[] {
  const references = secretValues(workloadSpec(resource));
  return [...new Map(references.map((reference) => [secretFileName(reference), reference])).values()];
}
