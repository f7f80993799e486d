// The contract between the operator and a workload: the operator mounts files, sets variables and reads GET /report.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { SecretValue } from '../../crds/secret.ts';
import { observedIdentities } from './identities.ts';

export const workloadEnv = {
  /** The path of the resource as JSON, without its status and the fields whose change must not cause a rollout. */
  resourceFile: 'LIFELINE_RESOURCE_FILE',
  /** The SHA-256 that this file must have, in hex. */
  resourceDigest: 'LIFELINE_RESOURCE_SHA256',
  /** The JSON itself, for a workload that has no such file. */
  resource: 'LIFELINE_RESOURCE',
  /** The directory that has each Secret value, at its `secretFileName`. */
  secretDirectory: 'LIFELINE_SECRET_DIRECTORY',
  /** The address to listen on. The operator sets the pod's IP, and the default is loopback. */
  host: 'LIFELINE_HOST',
  /** The port for /healthz, /readyz, /metrics and /report. */
  port: 'LIFELINE_PORT',
  /** The Kafka cluster and the queue manager that the resource's status names, as JSON. */
  identities: 'LIFELINE_IDENTITIES',
  /** The others that a person has accepted, as JSON. */
  accepted: 'LIFELINE_ACCEPTED',
  logLevel: 'LIFELINE_LOG_LEVEL',
} as const;

export const defaultPort = 9090;

export const sha256 = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

export const secretFileName = ({ secretKeyRef: { name, key } }: SecretValue): string => `${name}/${key}`;

/** Names the environment variable that holds the value of a Secret reference, for a workload that has no files. */
export function secretEnvName(reference: SecretValue): string {
  return `LIFELINE_SECRET_${sha256(secretFileName(reference)).slice(0, 16).toUpperCase()}`;
}

const cause = { reason: z.string().max(1024), message: z.string().max(32768) };
const notice = z.object({ type: z.string().max(316), ...cause });

/** Operators refuse a report that has more than this in `notices`. */
export const maxNotices = 8;

/** The body of GET /report, which holds what only a running workload knows. Its counts are in the state topic. */
export const report = z.object({
  version: z.literal(1),
  /** Why the workload is not ready. It is absent when the workload is ready. */
  problem: z.object({ ...cause, stalled: z.boolean() }).optional(),
  /** Informational conditions. The operator shows each with status True, and none affects Ready. */
  notices: z.array(notice).max(maxNotices),
  /** Those that did not fit. An operator that lacks this field shows their summary, which ends `notices`. */
  moreNotices: z.array(notice).optional(),
  /** The number of messages waiting on a bridge's queue, if the connector knows it. */
  lag: z.int().min(0).optional(),
  /** The servers that the workload's connections have led to. */
  identities: observedIdentities.optional(),
});
export type Report = z.output<typeof report>;
export type Problem = NonNullable<Report['problem']>;
export type InfoCondition = Report['notices'][number];
