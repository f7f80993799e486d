// How JMS destinations map onto AMQP: an address, and a kind that travels as a capability or an annotation.
import type { TerminusOptions } from 'rhea';
import type { Destination } from '../port.ts';

/** By the number that stands for each in an annotation. */
const kinds = [
  { capability: 'queue', prefix: 'queue://' },
  { capability: 'topic', prefix: 'topic://' },
  { capability: 'temporary-queue', prefix: 'temp-queue://' },
  { capability: 'temporary-topic', prefix: 'temp-topic://' },
] as const;
export const kindCodes = { queue: 0, topic: 1, temporaryQueue: 2, temporaryTopic: 3 };

export interface Address {
  name: string;
  kind: number;
}

/** Artemis's own clients put the kind in front of the name, and others in an annotation. */
export function parseAddress(text: string, annotated = kindCodes.queue): Address {
  const kind = kinds.findIndex(({ prefix }) => text.startsWith(prefix));
  return kind < 0 ? { name: text, kind: annotated } : { name: text.slice(text.indexOf('://') + 3), kind };
}

/** A queue is its bare name, and anything else has its kind in front. */
export function replyAddress({ name, kind }: Address): string {
  return kind === kindCodes.queue ? name : `${kinds[kind]?.prefix ?? ''}${name}`;
}

/** As IBM's JMS classes show a destination, so that a key made of it is the same on both drivers. */
export function destinationUri({ name, kind }: Address): string {
  return kind === kindCodes.topic || kind === kindCodes.temporaryTopic ? `topic://${name}` : `queue:///${name}`;
}

export function addressOf(destination: Destination): Address {
  if ('queue' in destination) return { name: destination.queue, kind: kindCodes.queue };
  if ('topic' in destination) return { name: destination.topic, kind: kindCodes.topic };
  return parseAddress(destination.replyTo);
}

/** Without the capability, a broker may take a queue's name for a topic's. */
export function terminusOf(destination: Destination): TerminusOptions {
  const { name, kind } = addressOf(destination);
  return { address: name, capabilities: [(kinds[kind] ?? kinds[0]).capability] };
}
