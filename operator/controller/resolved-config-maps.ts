import type { V1ConfigMap } from '@kubernetes/client-node';
import { configMapKeyRefs } from '../../crds/config-map.ts';
import type { Resource } from '../../crds/resource.ts';
import type { ConfigMaps } from '../children/config-map-texts.ts';
import type { Api } from '../kube/api.ts';
import { configMapPath } from '../kube/paths.ts';

const decoded = (data: Record<string, string> = {}, encoding: BufferEncoding = 'utf8'): [string, Buffer][] =>
  Object.entries(data).map(([key, value]) => [key, Buffer.from(value, encoding)]);

/** Reads each referenced ConfigMap by name from the resource's own namespace. */
export async function resolveConfigMaps(api: Api, resource: Resource, signal: AbortSignal): Promise<ConfigMaps> {
  const found = new Map<string, Record<string, Buffer>>();
  for (const name of new Set(configMapKeyRefs(resource.spec).map((reference) => reference.name))) {
    const configMap = await api.find<V1ConfigMap>({ path: configMapPath(resource.metadata.namespace, name), signal });
    if (!configMap) continue;
    // kubectl and kustomize put a file in binaryData if it is not valid UTF-8.
    found.set(name, Object.fromEntries([...decoded(configMap.data), ...decoded(configMap.binaryData, 'base64')]));
  }
  return (name) => found.get(name);
}
