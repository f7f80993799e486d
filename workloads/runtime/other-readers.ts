// Finds the other resources that have read a topic, from whatever the ACLs let this one see of their groups and state.
import pLimit from 'p-limit';
import { hasReason } from '../../lib/faults.ts';
import { ifAllowed } from '../../lib/kafka/if-allowed.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { pipelineCheckpoint, type PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { destinations, type Destinations } from '../../lib/state/destinations.ts';
import { applicationId, type Application } from '../../lib/state/identity.ts';

const concurrency = 4;
const stateSuffix = '.state';
/** A default application id is NAMESPACE.KIND.NAME. */
const kindInId = /^[^.]+\.(mqkafkabridge|clientpipeline|eventpipeline|simulatorrun)\./;

export interface Search {
  kafka: Kafka;
  /** The resource that asks. Only resources of its kind are found. */
  resource: Application;
  topic: string;
  signal: AbortSignal;
}

export interface OtherReader {
  id: string;
  /** By partition, the next offset that it would read. */
  positions: ReadonlyMap<number, number>;
  /** These are absent if its state cannot be read. */
  checkpoints?: PipelineCheckpoint[];
  /** These are also absent if it has only run on a release that did not store them. */
  destinations?: Destinations;
}

/** Picks the application ids that may be of this kind. An id that a user chose shows in its state and replay topics. */
export function candidateIds(kind: string, groups: readonly string[], topics: readonly string[]): string[] {
  const visible = new Set(topics);
  const withState = topics
    .filter((name) => name.endsWith(stateSuffix))
    .map((name) => name.slice(0, -stateSuffix.length));
  return [...new Set([...withState, ...groups])].filter((id) => {
    const named = kindInId.exec(id)?.[1];
    return named ? named === kind.toLowerCase() : visible.has(id + stateSuffix) && visible.has(`${id}.replay`);
  });
}

export async function otherIds({ kafka, resource }: Search): Promise<string[]> {
  const [groups = [], topics = []] = await Promise.all([ifAllowed(kafka.groupNames()), ifAllowed(kafka.topicNames())]);
  return candidateIds(resource.kind, groups, topics)
    .filter((id) => id !== applicationId(resource))
    .sort();
}

/** Those of the ids whose group has offsets in the topic. It costs less than `everyReader`. */
export function readersWithOffsets(search: Search, ids: readonly string[]): Promise<OtherReader[]> {
  return lookUpEach(search, ids, async (id) => {
    const positions = await ifAllowed(search.kafka.committed(id, search.topic));
    return positions?.size ? { ...(await readState(search, id)), id, positions } : undefined;
  });
}

/** Those of the ids that have a position in the topic, even if Kafka has expired their group. */
export async function everyReader(search: Search, ids: readonly string[]): Promise<OtherReader[]> {
  const { kafka, topic, signal } = search;
  const now = await kafka.topicIdentity({ topic, partition: 0 }, signal);
  const isOfEarlierTopic = ({ topicIdentity: then }: PipelineCheckpoint): boolean =>
    then !== undefined && then.clusterId === now?.clusterId && then.topicId !== now.topicId;
  return lookUpEach(search, ids, async (id) => {
    const state = await readState(search, id);
    const checkpoints = state?.checkpoints?.filter((each) => !isOfEarlierTopic(each));
    const positions = checkpoints
      ? new Map(checkpoints.map(({ partition, position }) => [partition, position]))
      : await ifAllowed(kafka.committed(id, topic));
    return positions?.size ? { ...state, id, positions } : undefined;
  });
}

async function lookUpEach(
  { signal }: Search,
  ids: readonly string[],
  lookUp: (id: string) => Promise<OtherReader | undefined>,
): Promise<OtherReader[]> {
  const limit = pLimit(concurrency);
  const one = (id: string): Promise<OtherReader | undefined> => {
    signal.throwIfAborted();
    return lookUp(id);
  };
  const found = await Promise.all(ids.map((id) => limit(one, id))).finally(() => limit.clearQueue());
  return found.filter((reader) => reader !== undefined);
}

/** Returns undefined for a state topic that is missing, empty or unreadable, since it is not this resource's to fix. */
async function readState(
  { kafka, topic, signal }: Search,
  id: string,
): Promise<Pick<OtherReader, 'checkpoints' | 'destinations'> | undefined> {
  const [listKey, checkpointPrefix] = [destinations.key(topic), `${pipelineCheckpoint.prefix}${topic}/`];
  const rows = new Map<string, Buffer>();
  let records = 0;
  const reader = kafka.topicReader(id + stateSuffix, ({ key, value }) => {
    const name = key?.toString() ?? '';
    records++;
    if (name !== listKey && !name.startsWith(checkpointPrefix)) return;
    if (value) rows.set(name, Buffer.from(value));
    else rows.delete(name);
  });
  try {
    await reader.catchUp('stable', signal);
    if (records === 0) return undefined;
    const list = rows.get(listKey);
    rows.delete(listKey);
    const checkpoints = [...rows.values()].map((row) => pipelineCheckpoint.decode(row));
    return { checkpoints, destinations: list && destinations.decode(list) };
  } catch (error) {
    if (hasReason(error, 'NotAuthorized', 'UnknownTopic', 'UnreadableBatch', 'DamagedState', 'NewerState'))
      return undefined;
    throw error;
  } finally {
    reader.close();
  }
}
