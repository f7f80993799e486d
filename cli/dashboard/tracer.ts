// Sends a test client with a new trace id, and follows it through the topics. The bridge and the pipeline copy the
// traceparent header, so every record of that client carries the id.
import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { Resource } from '../../crds/resource.ts';
import type { SimulatorRun } from '../../crds/simulator-run.ts';
import type { Bounds, Kafka, KafkaRecord } from '../../lib/kafka/port.ts';
import { deadLetterTopic } from '../../lib/state/identity.ts';
import { outputTopics } from '../../lib/state/topic-needs.ts';
import { headerText } from '../../workloads/formats/headers.ts';
import { readDeadLetter } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { Failure } from '../errors.ts';
import type { Scope } from '../resources/scope.ts';
import { follow, type TailedRecord } from '../tail/topic-tail.ts';
import { nodeId } from './graph.ts';
import { callSimulator } from './simulator-client.ts';
import { excerpt, errorText } from './text.ts';
import type { Trace, TraceStep } from './view.ts';

/** Each trace reads every topic of its flow, so only a few run at once. */
const maxTraces = 3;
/** Long enough for the user to fix the cause of a dead letter and replay it. */
const followMs = 300_000;
const boundsMs = 10_000;

interface TracedTopic {
  node: string;
  topic: string;
  kafka: Kafka;
  bounds: Bounds[];
  /** The resource that writes to the topic. Not set for a dead-letter topic. */
  deliveredBy?: Resource;
}

async function topicsOf(scope: Scope, resource: Resource): Promise<TracedTopic[]> {
  if (resource.kind === 'SimulatorRun') return [];
  const kafka = await scope.kafka(resource);
  const dead = deadLetterTopic(resource);
  const outputs = outputTopics(resource).map((topic) => {
    return { topic, node: nodeId(resource, 'topic', topic), deliveredBy: resource };
  });
  const places = [{ topic: dead, node: nodeId(resource, 'dead letters', dead) }, ...outputs];
  return Promise.all(places.map(async (place) => ({ ...place, kafka, bounds: await kafka.bounds(place.topic) })));
}

/** Reads each topic's offsets before the send. The topics are in the order in which a client can reach them. */
async function tracedTopics(scope: Scope, resources: readonly Resource[]): Promise<TracedTopic[]> {
  const all = Promise.all(resources.map((resource) => topicsOf(scope, resource)));
  const found = await Promise.race([all, delay(boundsMs, undefined, { ref: false })]);
  if (!found) throw new Failure('Kafka did not respond in time');
  return [...new Map(found.flat().map((traced) => [traced.node, traced])).values()];
}

function stepOf({ node, deliveredBy }: TracedTopic, found: TailedRecord, sentAt: number): TraceStep {
  const { topic, partition, record } = found;
  const deadLetter = deliveredBy ? undefined : readDeadLetter(record);
  return {
    node,
    topic,
    partition,
    offset: record.offset,
    afterMs: Math.round(performance.now() - sentAt),
    dead: deadLetter && { reason: deadLetter.reason, message: deadLetter.message },
    value: excerpt(record.value, record.headers),
  };
}

export class Tracer {
  readonly #scope: Scope;
  readonly #recent = new Map<string, { trace: Trace; end: () => void }>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Resolves once the client is on the queue. It is sent even if the topics cannot be read. */
  async begin(run: SimulatorRun, client: object, downstream: readonly Resource[]): Promise<Trace> {
    const id = randomBytes(16).toString('hex');
    const trace: Trace = { id, clientId: '', queue: run.spec.queue, sightings: [], following: true };
    const topics = await tracedTopics(this.#scope, downstream).catch((error: unknown) => {
      trace.failure = errorText(error);
      return [];
    });
    const sentAt = performance.now();
    const headers = { traceparent: `00-${id}-${id.slice(0, 16)}-01` };
    const call = { method: 'POST', path: '/api/v1/clients', body: client, headers } as const;
    const sent = await callSimulator(this.#scope, run, call);
    trace.clientId = (sent as { id: string }).id;

    for (const [earlier, { end }] of [...this.#recent].slice(0, 1 - maxTraces)) {
      end();
      this.#recent.delete(earlier);
    }
    this.#recent.set(id, { trace, end: this.#follow(trace, topics, sentAt) });
    return trace;
  }

  get(id: string): Trace {
    const found = this.#recent.get(id);
    if (!found) throw new Failure('the dashboard is following newer clients instead of this one');
    return found.trace;
  }

  close(): void {
    for (const { end } of this.#recent.values()) end();
  }

  /** Follows the client until every resource on its way has delivered it. Returns a function that stops early. */
  #follow(trace: Trace, topics: readonly TracedTopic[], sentAt: number): () => void {
    const controller = new AbortController();
    const { signal } = controller;
    setMaxListeners(0, signal);
    const end = (failure?: string): void => {
      if (trace.following) Object.assign(trace, { following: false, failure: trace.failure ?? failure });
      clearTimeout(timer);
      controller.abort();
    };
    const timer = setTimeout(end, followMs, `a client is followed for only ${followMs / 60_000} minutes`);
    const wanted = (record: KafkaRecord): boolean => headerText(record, 'traceparent')?.includes(trace.id) ?? false;
    const awaited = new Set(topics.flatMap(({ deliveredBy }) => deliveredBy ?? []));
    // The topics are read concurrently, so the record can be found in a later topic first.
    const rank = ({ node }: TraceStep): number => topics.findIndex((traced) => traced.node === node);

    for (const traced of topics) {
      follow({ ...traced, wanted, signal }, (found) => {
        trace.sightings.push(stepOf(traced, found, sentAt));
        trace.sightings.sort((a, b) => rank(a) - rank(b));
        if (traced.deliveredBy) awaited.delete(traced.deliveredBy);
        if (awaited.size === 0) end();
        return Promise.resolve();
      }).catch((error: unknown) => end(errorText(error)));
    }
    if (awaited.size === 0) end();
    return end;
  }
}
