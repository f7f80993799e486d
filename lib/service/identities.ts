// What the operator and a workload tell each other about which Kafka cluster and queue manager a resource belongs to.
import { z } from 'zod';
import { group } from '../../crds/api-version.ts';
import { Misconfigured } from '../faults.ts';

/** Its value is a comma-separated list of the identities that a person has agreed to. */
export const acceptAnnotation = `${group}/accept`;

const id = z.string().max(1024);

/** The identities in a resource's status, as a workload gets them when it starts. */
export const storedIdentities = z.object({
  kafkaClusterId: id.optional(),
  queueManagerId: id.optional(),
  queueManagerAddress: id.optional(),
});
export type StoredIdentities = z.output<typeof storedIdentities>;

/** The identities that a workload may use besides the stored ones. A change to them replaces the pods. */
export const acceptedIdentities = z.object({ kafkaClusterId: id.optional(), queueManagerIds: z.array(id).optional() });
export type AcceptedIdentities = z.output<typeof acceptedIdentities>;

const observedIdentity = z.object({
  /** The server that was last found and allowed. */
  id: id.optional(),
  /** Where it was found, if the spec offers a choice. */
  address: id.optional(),
  /** The server that the last connection led to, if that one was not allowed. */
  refused: id.optional(),
});
export type ObservedIdentity = z.output<typeof observedIdentity>;

export const observedIdentities = z.object({
  kafka: observedIdentity.optional(),
  queueManager: observedIdentity.optional(),
});
export type ObservedIdentities = z.output<typeof observedIdentities>;

export interface Subject {
  kind: string;
  /** Only a resource in a cluster has a UID. */
  metadata: { name: string; namespace: string; uid?: string };
}

const shellWord = (text: string): string => (/^[\w%./=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** Completes a sentence such as "to carry on, ...". */
export function howToAccept({ kind, metadata: { name, namespace, uid } }: Subject, identity: string): string {
  if (uid === undefined) return 'start "lifeline run" again';
  const annotation = shellWord(`${acceptAnnotation}=${identity}`);
  return `run "kubectl annotate --overwrite -n ${namespace} ${kind.toLowerCase()} ${name} ${annotation}"`;
}

export const kafkaChanged = (subject: Subject, stored: string, found: string): Misconfigured =>
  new Misconfigured(
    'KafkaChanged',
    `kafka.bootstrapServers leads to the Kafka cluster ${found}, but this resource's positions and counts are in ` +
      `${stored}. Restore the address or, to carry on in the new cluster, ${howToAccept(subject, found)}`,
  );

export const queueManagerChanged = (subject: Subject, stored: string, found: string): Misconfigured =>
  new Misconfigured(
    'QueueManagerChanged',
    `spec.mq leads to the queue manager or broker ${found}, but this bridge has used ${stored}, where messages may ` +
      `still wait. Restore the address or, to carry on with the new one, ${howToAccept(subject, found)}`,
  );
