// A local process has no file system of its own, so each volume becomes a directory, and mount paths are translated.
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { V1Container, V1KeyToPath, V1Volume, V1VolumeProjection } from '@kubernetes/client-node';
import { readField, readKey, readObject, type PodContext, type Reference } from './pod-objects.ts';

type Files = [path: string, content: Buffer | string][];

/** Translates a path that exists in a mounted volume to its local path. Returns any other text unchanged. */
export type Localise = (text: string) => string;

export async function mountVolumes(container: V1Container, context: PodContext, directory: string): Promise<Localise> {
  const mounts: { inside: string; outside: string }[] = [];
  for (const { name, mountPath, subPath = '' } of container.volumeMounts ?? []) {
    const volume = context.pod.spec?.volumes?.find((each) => each.name === name);
    if (!volume) throw new Error(`volume "${name}" not found`);
    const root = join(directory, 'volumes', name);
    await mkdir(root, { recursive: true, mode: 0o700 });
    const files = await Promise.all(sourcesOf(volume).map((source) => filesOf(source, context)));
    for (const [path, content] of files.flat()) {
      await mkdir(dirname(join(root, path)), { recursive: true, mode: 0o700 });
      // A volume's own mode is meant for a container. Here the machine's other users share the file system.
      await writeFile(join(root, path), content, { mode: 0o600 });
    }
    mounts.push({ inside: mountPath.replace(/\/$/, ''), outside: join(root, subPath) });
  }
  return (text) =>
    mounts
      .filter(({ inside }) => `${text}/`.startsWith(`${inside}/`))
      .map(({ inside, outside }) => outside + text.slice(inside.length))
      .find((path) => existsSync(path)) ?? text;
}

function sourcesOf({ name, emptyDir, projected, secret, configMap, downwardAPI }: V1Volume): V1VolumeProjection[] {
  if (emptyDir) return [];
  if (projected) return projected.sources ?? [];
  if (secret) return [{ secret: { ...secret, name: secret.secretName } }];
  if (configMap ?? downwardAPI) return [{ configMap, downwardAPI }];
  throw new Error(`the local runner does not support the type of the volume ${name}`);
}

async function filesOf(source: V1VolumeProjection, context: PodContext): Promise<Files> {
  const { secret, configMap, downwardAPI, serviceAccountToken } = source;
  const { apiServer } = context.objects;
  if (secret) return objectFiles(context, { ...secret, kind: 'secret' });
  if (configMap) return objectFiles(context, { ...configMap, kind: 'configMap', forFiles: true });
  if (serviceAccountToken && apiServer) {
    const account = context.pod.spec?.serviceAccountName ?? 'default';
    return [[serviceAccountToken.path, await apiServer.token(account, serviceAccountToken)]];
  }
  return (downwardAPI?.items ?? []).map(({ path, fieldRef }) => [path, readField(context, fieldRef?.fieldPath ?? '')]);
}

async function objectFiles(context: PodContext, source: Reference & { items?: V1KeyToPath[] }): Promise<Files> {
  if (!source.items) return Object.entries(await readObject(context, source));
  const files: Files = [];
  for (const { key, path } of source.items) {
    const content = await readKey(context, source, key);
    if (content) files.push([path, content]);
  }
  return files;
}
