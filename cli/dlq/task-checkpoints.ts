import { isPipeline, type Pipeline } from '../../crds/pipeline.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { bridgeCheckpoint, pipelineCheckpoint, type PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import type { LetterCounts } from '../../lib/state/checkpoints.ts';
import type { Request } from '../../lib/state/dead-letters.ts';

export type Address = Pick<Request, 'owner' | 'topic'>;
type Checkpoint = LetterCounts & Pick<PipelineCheckpoint, 'topicIdentity' | 'recreatedAt'>;

/** The checkpoints of the tasks that serve requests under the resource's current spec. */
export class TaskCheckpoints {
  /** By the `topic` of a request, the start of the keys of its tasks' checkpoints. The `owner` completes a key. */
  readonly #prefixes = new Map<string | undefined, string>();
  readonly #format: { decode(bytes: Buffer): Checkpoint } = pipelineCheckpoint;
  readonly #rows = new Map<string, { text: string; decoded?: Checkpoint }>();

  constructor(resource: MqKafkaBridge | Pipeline) {
    const partitionsOf = (topic: string): string => `${pipelineCheckpoint.prefix}${topic}/`;
    if (isPipeline(resource)) {
      this.#prefixes.set(undefined, partitionsOf(resource.spec.inputTopic));
      for (const { name, topic, webhook } of resource.spec.routes) {
        if (webhook) this.#prefixes.set(topic, partitionsOf(`${name}@${topic}`));
      }
    } else if (resource.spec.direction === 'KafkaToMq') {
      this.#prefixes.set(undefined, partitionsOf(resource.spec.topic));
    } else {
      this.#prefixes.set(undefined, bridgeCheckpoint.prefix);
      this.#format = bridgeCheckpoint;
    }
  }

  /** Takes the records of the state topic, in order. */
  receive(key: string, value: Buffer | null): void {
    if (![...this.#prefixes.values()].some((prefix) => key.startsWith(prefix))) return;
    if (value) this.#rows.set(key, { text: value.toString() });
    else this.#rows.delete(key);
  }

  clear(): void {
    this.#rows.clear();
  }

  /** A request to a webhook that has left the spec is never served. */
  serves({ topic }: Address): boolean {
    return this.#prefixes.has(topic);
  }

  get({ owner, topic }: Address): Checkpoint | undefined {
    return this.#decoded(`${this.#prefixes.get(topic) ?? ''}${owner}`);
  }

  all(): Checkpoint[] {
    return [...this.#rows.keys()].flatMap((key) => this.#decoded(key) ?? []);
  }

  #decoded(key: string): Checkpoint | undefined {
    const row = this.#rows.get(key);
    return row && (row.decoded ??= this.#format.decode(Buffer.from(row.text)));
  }
}
