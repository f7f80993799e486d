import { isUtf8 } from 'node:buffer';
import type { V1EnvVar } from '@kubernetes/client-node';
import type { Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { defaultPort, secretEnvName, workloadEnv } from '../../lib/service/workload-contract.ts';
import { identityVariables, literalJson, type PodIdentities } from './identities.ts';
import { workloadSecrets, type ResourceFile } from './resource-file.ts';

/** Linux does not start a program if one NAME=VALUE has this many bytes. */
const variableLimit = 128 * 1024;

const fits = (name: string, value: Buffer): boolean =>
  name.length + 1 + value.length < variableLimit && isUtf8(value) && !value.includes(0);

/** The resource as a variable, unless it is too large for one. */
export function resourceVariable({ json }: ResourceFile): V1EnvVar | undefined {
  const value = literalJson(JSON.parse(json) as object);
  return fits(workloadEnv.resource, Buffer.from(value)) ? { name: workloadEnv.resource, value } : undefined;
}

/**
 * The resource and its Secrets as variables, for an image that may be too old to read files. If one value does not
 * fit, such an image cannot run the resource in any case, so there are none.
 */
export function olderImageVariables(resource: Resource, file: ResourceFile, secrets?: Secrets): V1EnvVar[] {
  const references = workloadSecrets(resource);
  const variable = resourceVariable(file);
  const secretsFit = !secrets || references.every((each) => fits(secretEnvName(each), secrets(each)));
  if (!variable || !secretsFit) return [];
  return [variable, ...references.map((valueFrom) => ({ name: secretEnvName(valueFrom), valueFrom }))];
}

/** Server-side apply rejects duplicate names, so the last variable of each name wins. */
export function environment(resource: Resource, inputs: V1EnvVar[], identities: PodIdentities = {}): V1EnvVar[] {
  const variables: V1EnvVar[] = [
    ...inputs,
    { name: workloadEnv.host, valueFrom: { fieldRef: { apiVersion: 'v1', fieldPath: 'status.podIP' } } },
    { name: workloadEnv.port, value: String(defaultPort) },
    ...identityVariables(resource, identities),
    ...(resource.spec.pod?.env ?? []),
  ];
  return [...new Map(variables.map((variable) => [variable.name, variable])).values()];
}
