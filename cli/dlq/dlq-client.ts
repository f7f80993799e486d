import { randomUUID } from 'node:crypto';
import { pipelineKinds, type Pipeline } from '../../crds/pipeline.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { isClosed, replayRequest } from '../../lib/state/dead-letters.ts';
import type { LetterId, Outcome, Request } from '../../lib/state/dead-letters.ts';
import { applicationId, deadLetterTopic, replayTopic, stateTopic } from '../../lib/state/identity.ts';
import { LetterOutcomes } from '../../lib/state/letter-outcomes.ts';
import { isServed, requestPosition, topicNow } from '../../lib/state/letter-topics.ts';
import type { RequestPosition, TopicNow } from '../../lib/state/letter-topics.ts';
import { scanPacked, type ScanOptions } from '../../workloads/runtime/dead-letters/scan.ts';
import { letterId, ownLetter, spansOf, type Span } from '../../workloads/runtime/dead-letters/stored-letters.ts';
import type { Selection } from '../flags.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import type { Criteria, DlqEntry } from './entry.ts';
import { TaskCheckpoints, type Address } from './task-checkpoints.ts';
import { WaitingRequests } from './waiting-requests.ts';

const requestsPerCommit = 1000;
/** Jumping over a shorter run of closed dead letters would cost more than reading it. */
const longRun = 64;

export interface Submitted extends Address {
  letter: LetterId;
  offset: number;
}

/**
 * Reads one resource's dead letters from Kafka, with the requests about them and the outcomes of those requests. It
 * also writes new requests, which the resource's workload carries out.
 */
export class DlqClient {
  readonly resource: MqKafkaBridge | Pipeline;
  readonly scope: Scope;
  readonly kafka: Kafka;
  readonly checkpoints: TaskCheckpoints;
  readonly #topic: string;
  readonly #outcomes: LetterOutcomes;
  #replayTopic: TopicNow = { bounds: [] };
  #waiting: WaitingRequests | undefined;

  static async connect(
    scope: Scope,
    resource: MqKafkaBridge | Pipeline,
    topic = deadLetterTopic(resource),
  ): Promise<DlqClient> {
    return new DlqClient(resource, scope, await scope.kafka(resource), topic);
  }

  private constructor(resource: MqKafkaBridge | Pipeline, scope: Scope, kafka: Kafka, topic: string) {
    this.resource = resource;
    this.scope = scope;
    this.kafka = kafka;
    this.checkpoints = new TaskCheckpoints(resource);
    this.#topic = topic;
    this.#outcomes = new LetterOutcomes(kafka, stateTopic(resource), this.checkpoints);
  }

  /** Whether a replay was waiting when `open` was called. */
  get hasWaitingReplays(): boolean {
    return this.#waiting?.hasReplays ?? false;
  }

  /** Reads the state and the waiting requests, and returns what the dead-letter topic holds now. */
  async open(): Promise<Span[]> {
    await this.refresh();
    const { start = 0, stable = 0 } = this.#replayTopic.bounds[0] ?? {};
    const positions = this.checkpoints.all().map((each) => requestPosition(each, this.#replayTopic).nextRequest);
    const from = Math.max(start, positions.length > 0 ? Math.min(...positions) : 0);
    this.#waiting = new WaitingRequests(
      this.kafka,
      { topic: replayTopic(this.resource), partition: 0, from, to: stable },
      (request, offset) => this.checkpoints.serves(request) && offset >= this.#positionOf(request).nextRequest,
    );
    await this.#waiting.get([]);
    return spansOf(this.kafka, this.#topic, 'stable');
  }

  /** Yields the resource's dead letters by partition and then oldest first, one fetch at a time. */
  async *entries(options?: { closed?: boolean }): AsyncGenerator<DlqEntry[]> {
    for (const span of await this.open()) yield* this.read(span, options);
  }

  /** Yields the open dead letters in a span, and with `closed` the others too. Call `open` first. */
  async *read(span: Span, { closed = false } = {}): AsyncGenerator<DlqEntry[]> {
    const owner = applicationId(this.resource);
    let since: number | undefined;
    const steer: ScanOptions['steer'] = (from) =>
      closed || since === undefined ? { from } : this.#skipClosed(span, from, since);
    for await (const records of scanPacked(this.kafka, span, span, { steer })) {
      since ??= records[0]?.timestamp;
      const outcomes = await this.#outcomes.get(records.map((record) => letterId(span, record)));
      const letters = records.flatMap((record, index) => {
        const outcome = outcomes[index];
        const letter = (closed || !isClosed(outcome)) && ownLetter(record.unpack(), letterId(span, record), owner);
        return letter ? Object.assign(letter, { outcome }) : [];
      });
      const requests = (await this.#waiting?.get(letters.map(({ id }) => id))) ?? [];
      yield letters.map((letter, index) => {
        const waiting = requests[index]?.filter((one) => !isServed(one.offset, letter.outcome, this.#positionOf(one)));
        return Object.assign(letter, { waiting: waiting ?? [] });
      });
    }
  }

  /** Writes the requests in order, and returns the offset of each. */
  async submit(requests: readonly Request[]): Promise<number[]> {
    if (requests.length === 0) return [];
    const place = { topic: replayTopic(this.resource), partition: 0, key: null, headers: [] };
    // Use a unique transactional id, so that two users who run this at the same time do not fence each other.
    const producer = await this.kafka.producer(`${applicationId(this.resource)}.requests.${randomUUID()}`);
    const offsets: number[] = [];
    try {
      while (offsets.length < requests.length) {
        const part = requests.slice(offsets.length, offsets.length + requestsPerCommit);
        const written = await producer.commit({
          records: part.map((request) => ({ ...place, value: replayRequest.encode(request) })),
        });
        offsets.push(...written.map(({ offset }) => offset));
      }
      return offsets;
    } finally {
      producer.close();
    }
  }

  /** Reads the outcomes that were committed since the last call. */
  async refresh(): Promise<void> {
    await this.#outcomes.catchUp('stable');
    this.#replayTopic = await topicNow(this.kafka, replayTopic(this.resource));
  }

  /** For each request that has been served, its outcome or a later one. */
  async outcomesOf(requests: readonly Submitted[]): Promise<(Outcome | undefined)[]> {
    const outcomes = await this.#outcomes.get(requests.map(({ letter }) => letter));
    return requests.map((request, index) =>
      isServed(request.offset, outcomes[index], this.#positionOf(request)) ? outcomes[index] : undefined,
    );
  }

  close(): void {
    this.#outcomes.close();
  }

  #positionOf(address: Address): RequestPosition {
    return requestPosition(this.checkpoints.get(address) ?? { nextRequest: 0 }, this.#replayTopic);
  }

  /** What lies between two runs of closed dead letters is usually a transaction marker, so only that is fetched. */
  #skipClosed({ topic, partition }: Span, position: number, since: number): { from: number; maxBytes?: number } {
    const from = this.#outcomes.closedUntil({ topic, partition, offset: position }, since);
    const next = this.#outcomes.closedUntil({ topic, partition, offset: from + 1 }, since);
    return { from, maxBytes: next - from > longRun ? 1 : undefined };
  }
}

/** The flags that every `lifeline dlq` command has. */
export type DlqFlags = Selection & Criteria & { topic?: string };

export function withDlq(
  name: string | undefined,
  flags: DlqFlags,
  work: (dlq: DlqClient) => Promise<void>,
): Promise<void> {
  return withScope(name, flags, async (scope) => {
    const resource = await scope.one(['MqKafkaBridge', ...pipelineKinds]);
    await work(await DlqClient.connect(scope, resource, flags.topic));
  });
}
