// A pod gets its resource and its Secrets as files, in one volume, because Linux limits a variable to 128 KiB.
import type { V1ConfigMap, V1EnvVar, V1PodSpec, V1Volume, V1VolumeMount } from '@kubernetes/client-node';
import { group } from '../../crds/api-version.ts';
import type { Resource } from '../../crds/resource.ts';
import { secretFileName, workloadEnv } from '../../lib/service/workload-contract.ts';
import { childMetadata } from './metadata.ts';
import { resourceFileName, workloadSecrets, type ResourceFile } from './resource-file.ts';

/** Marks the ConfigMaps that hold a resource's file, with the resource's UID. The operator deletes no others. */
export const resourceFileLabel = `${group}/spec-of`;

export const filesMount: V1VolumeMount = { name: 'lifeline-files', mountPath: '/etc/lifeline', readOnly: true };

export function resourceConfigMap(resource: Resource, { configMap, json }: ResourceFile): V1ConfigMap {
  const { labels, ...metadata } = childMetadata(resource);
  const own = { [resourceFileLabel]: resource.metadata.uid ?? '' };
  return {
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { ...metadata, name: configMap, labels: { ...labels, ...own } },
    immutable: true,
    data: { [resourceFileName]: json },
  };
}

/** Without `file`, the volume has only the Secrets. */
export function filesVolume(resource: Resource, file: ResourceFile | undefined): V1Volume {
  const items = [{ key: resourceFileName, path: resourceFileName }];
  const secrets = workloadSecrets(resource).map((reference) => {
    const { name, key } = reference.secretKeyRef;
    return { secret: { name, items: [{ key, path: `secrets/${secretFileName(reference)}` }] } };
  });
  const sources = [...(file ? [{ configMap: { name: file.configMap, items } }] : []), ...secrets];
  // The files belong to root, and the pod has no fixed user or fsGroup, which OpenShift would refuse.
  return { name: filesMount.name, projected: { sources, defaultMode: 0o444 } };
}

export function fileVariables(resource: Resource, file: ResourceFile | undefined): V1EnvVar[] {
  const { mountPath } = filesMount;
  const values = {
    ...(file && {
      [workloadEnv.resourceFile]: `${mountPath}/${resourceFileName}`,
      [workloadEnv.resourceDigest]: file.digest,
    }),
    ...(workloadSecrets(resource).length > 0 && { [workloadEnv.secretDirectory]: `${mountPath}/secrets` }),
  };
  return Object.entries(values).map(([name, value]) => ({ name, value }));
}

/** Reads back the name of the ConfigMap in `filesVolume`. */
export function resourceConfigMapIn(pod: V1PodSpec | undefined): string | undefined {
  const volume = pod?.volumes?.find(({ name }) => name === filesMount.name);
  return volume?.projected?.sources?.find(({ configMap }) => configMap)?.configMap?.name;
}
