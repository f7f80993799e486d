import type { z } from 'zod';
import { Misconfigured, Unavailable } from '../faults.ts';
import type { Secrets } from '../../crds/secret.ts';
import { acceptedIdentities, storedIdentities, type AcceptedIdentities, type StoredIdentities } from './identities.ts';
import { defaultPort, secretEnvName, workloadEnv } from './workload-contract.ts';

export function listenAddress(env: NodeJS.ProcessEnv): { host: string; port: number } {
  return { host: env[workloadEnv.host] ?? '127.0.0.1', port: Number(env[workloadEnv.port] ?? defaultPort) };
}

/** Names each field that a schema rejected, with the reason. */
export const describeIssues = ({ issues }: z.ZodError): string =>
  issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ');

export function resourceFromEnv<R>(schema: z.ZodType<R>, env: NodeJS.ProcessEnv): R {
  const invalid = (why: string): Error => new Misconfigured('InvalidSpec', `${workloadEnv.resource} ${why}`);
  let json: unknown;
  try {
    json = JSON.parse(env[workloadEnv.resource] ?? '');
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

export function secretsFromEnv(env: NodeJS.ProcessEnv): Secrets {
  return (reference) => {
    const value = env[secretEnvName(reference)];
    if (value !== undefined) return Buffer.from(value);
    const { name, key } = reference.secretKeyRef;
    throw new Unavailable('MissingSecret', `the key ${key} of the Secret ${name} is not in the workload's environment`);
  };
}
