import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { Misconfigured, Unavailable } from '../faults.ts';
import { secretValues, type Secrets } from '../../crds/secret.ts';
import { acceptedIdentities, storedIdentities, type AcceptedIdentities, type StoredIdentities } from './identities.ts';
import { defaultPort, secretEnvName, secretFileName, sha256, workloadEnv } from './workload-contract.ts';

export function listenAddress(env: NodeJS.ProcessEnv): { host: string; port: number } {
  return { host: env[workloadEnv.host] ?? '127.0.0.1', port: Number(env[workloadEnv.port] ?? defaultPort) };
}

/** Names each field that a schema rejected, with the reason. */
export const describeIssues = ({ issues }: z.ZodError): string =>
  issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ');

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Checks the digest, or else the right to replace a ConfigMap would be enough to send the Secrets to any server. */
function readResourceFile(path: string, digest: string | undefined): string {
  const content = readIfPresent(path);
  if (!content) throw new Misconfigured('InvalidSpec', `${path} does not exist`);
  if (digest === undefined || sha256(content) === digest) return content.toString();
  throw new Misconfigured('InvalidSpec', `${path} is not the file that the operator wrote: its SHA-256 differs`);
}

/** Reads the resource from the file that the environment names, or else from the environment itself. */
export function resourceFromEnv<R>(schema: z.ZodType<R>, env: NodeJS.ProcessEnv): R {
  const path = env[workloadEnv.resourceFile];
  const text = path ? readResourceFile(path, env[workloadEnv.resourceDigest]) : env[workloadEnv.resource];
  const invalid = (why: string): Error => new Misconfigured('InvalidSpec', `${path || workloadEnv.resource} ${why}`);
  let json: unknown;
  try {
    json = JSON.parse(text ?? '');
  } catch {
    throw invalid('must hold the resource as JSON');
  }
  const { success, data, error } = schema.safeParse(json);
  if (success) return data;
  throw invalid(`is not valid for this image, which may be older than the operator: ${describeIssues(error)}`);
}

/** A value that cannot be read is an error, because ignoring it would let the workload write to any cluster. */
export function identitiesFromEnv(env: NodeJS.ProcessEnv): { stored: StoredIdentities; accepted: AcceptedIdentities } {
  function read<T>(name: string, schema: z.ZodType<T>): T {
    try {
      return schema.parse(JSON.parse(env[name] ?? '{}'));
    } catch {
      throw new Misconfigured('InvalidSpec', `${name} does not hold the JSON that the operator wrote`);
    }
  }
  const stored = read(workloadEnv.identities, storedIdentities);
  return { stored, accepted: read(workloadEnv.accepted, acceptedIdentities) };
}

/**
 * Reads the spec's Secrets from the directory that the environment names, or else from the environment itself. The
 * kubelet updates mounted files, so all are read at once: a later read could pair a new key with an old certificate.
 */
export function secretsFromEnv(env: NodeJS.ProcessEnv, spec?: object): Secrets {
  const directory = env[workloadEnv.secretDirectory];
  const names = secretValues(spec).map(secretFileName);
  const files = new Map(directory ? names.map((name) => [name, readIfPresent(join(directory, name))]) : []);
  return (reference) => {
    const variable = env[secretEnvName(reference)];
    const value = files.get(secretFileName(reference)) ?? (variable === undefined ? undefined : Buffer.from(variable));
    if (value) return value;
    const { name, key } = reference.secretKeyRef;
    throw new Unavailable('MissingSecret', `the key ${key} of the Secret ${name} was not given to the workload`);
  };
}
