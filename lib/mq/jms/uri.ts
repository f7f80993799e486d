// Destinations as IBM's JMS client writes them: queue://QUEUE_MANAGER/QUEUE and topic://TOPIC, with options after "?".
export type Address = { queue: string; queueManager?: string } | { topic: string };

const objectName = '[a-zA-Z0-9._/%]{1,48}';
const queueUri = new RegExp(`^queue://([a-zA-Z0-9._%]{0,48})/(${objectName})(?:\\?|$)`);
/** The binding takes a topic string of up to 10,240 bytes. */
const topicUri = /^topic:\/\/([^?\p{Cc}]{1,2048})(?:\?|$)/u;

export const isObjectName = (name: string): boolean => new RegExp(`^${objectName}$`).test(name);

export const uriOf = (address: Address): string =>
  'topic' in address ? `topic://${address.topic}` : `queue://${address.queueManager ?? ''}/${address.queue}`;

export function parseUri(uri: string): Address | undefined {
  const [, queueManager, queue] = queueUri.exec(uri) ?? [];
  if (queue !== undefined) return { queue, queueManager };
  const topic = topicUri.exec(uri)?.[1];
  return topic === undefined ? undefined : { topic };
}
