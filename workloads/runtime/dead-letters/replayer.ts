import { isDeepStrictEqual } from 'node:util';
import type { Kafka, OutgoingRecord } from '../../../lib/kafka/port.ts';
import { recordBytes } from '../../../lib/kafka/records/record-size.ts';
import type { Health } from '../../../lib/service/health.ts';
import type { LetterCounts, PipelineCheckpoint } from '../../../lib/state/checkpoints.ts';
import { isClosed, letterOutcome, type Outcome } from '../../../lib/state/dead-letters.ts';
import { replayTopic, type Application } from '../../../lib/state/identity.ts';
import { isServed, type LetterTally, type RequestPosition } from '../../../lib/state/letter-topics.ts';
import type { StateTable } from '../../../lib/state/state-table.ts';
import type { Outputs } from '../outputs.ts';
import { DeadLetterFinder } from './dead-letter-finder.ts';
import { isFromFormerTopic, type KeyHistory, type StoredDeadLetter } from './key-history.ts';
import { findOvertaken } from './overtaking.ts';
import type { Replay, Sent } from './replay.ts';
import { RequestLog, type StoredRequest } from './request-log.ts';

const roundBytes = 4 << 20;

export interface ReplayOptions {
  /** Only the requests with this `owner` and `topic` are served. */
  owner: number;
  topic?: string;
  replay: Replay;
  /** By partition of the key history, the offset below which the caller has handled every record. */
  handledTo: ReadonlyMap<number, number>;
  signal: AbortSignal;
}

type Checkpoint = LetterCounts & Pick<PipelineCheckpoint, 'topicIdentity' | 'recreatedAt'>;
type ReplayCounts = RequestPosition & LetterTally;

/** The effect of some requests. The caller commits `records` with a checkpoint that has `counts`. */
export interface ReplayRound {
  records: OutgoingRecord[];
  counts: ReplayCounts;
  /** How many dead letters were replayed. */
  delivered: number;
  /** Those of them that go to Kafka, as part of `records`. */
  sent: Sent[];
}

interface Pending {
  request: StoredRequest;
  /** Absent for a dismissal, and if the dead letter or its original is no longer in Kafka. */
  deadLetter?: StoredDeadLetter;
  /** The dead letter went with an earlier dead-letter topic, and was counted as closed then. */
  gone?: boolean;
  /** The offset of the last request that left the dead letter open. */
  earlierRequest?: number;
}

/** Turns requests to replay or dismiss dead letters into records for the workload's own transaction. */
export class Replayer {
  /** The replayers of one process share it, because it decides a condition of the whole process. */
  readonly requests: RequestLog;
  readonly #kafka: Kafka;
  readonly #state: StateTable;
  readonly #outputs: Outputs;
  readonly #history: KeyHistory;
  /** Once a broker has shown that it has no topic ids, an idle task no longer asks for them. */
  #hasTopicIds = true;

  constructor(
    resource: Application,
    { kafka, state, outputs, health }: { kafka: Kafka; state: StateTable; outputs: Outputs; health: Health },
    history: KeyHistory,
    requests = new RequestLog(kafka, replayTopic(resource), health),
  ) {
    this.requests = requests;
    this.#kafka = kafka;
    this.#state = state;
    this.#outputs = outputs;
    this.#history = history;
  }

  /** Returns nothing if there is nothing to commit, which is cheap enough to ask after every batch. */
  async prepare(checkpoint: Checkpoint, getOptions: () => Promise<ReplayOptions>): Promise<ReplayRound | undefined> {
    const position = await this.requests.locate(checkpoint);
    const waiting = this.requests.hasFrom(position.nextRequest);
    if (!waiting && !this.#needsIdentities(checkpoint, position)) return undefined;
    const counts = { ...position, ...(await this.#outputs.letterTally(checkpoint)) };
    this.#hasTopicIds = !!counts.deadLetterTopic;
    const round: ReplayRound = { records: [], counts, delivered: 0, sent: [] };
    if (!waiting) return round;

    const options = await getOptions();
    await Promise.all([this.#state.outcomes.catchUp('end', options.signal), this.#outputs.loadLimits()]);
    const { pending, nextRequest } = await this.#readRequests({ ...checkpoint, ...counts }, options);
    counts.nextRequest = nextRequest;
    const overtaken = await this.#findOvertaken(pending, checkpoint, options);
    for (const one of pending) {
      const { sent, ...result } = await serve(one, overtaken.has(one), options.replay);
      const outcome: Outcome = { ...result, request: one.request.offset };
      if (!isClosed(outcome)) outcome.replayTopicId = position.replayTopic?.identity?.topicId;
      else if (!one.gone) counts.deadLettersClosed++;
      round.records.push(this.#state.record(letterOutcome, letterOutcome.key(one.request.letter), outcome));
      if (outcome.result === 'Replayed') round.delivered++;
      if (sent) round.sent.push(sent);
    }
    round.records.push(...round.sent.flatMap(({ records }) => records));
    return round;
  }

  /** Whether the checkpoint has counts that do not yet say which topic they belong to, or that name a former one. */
  #needsIdentities(checkpoint: Checkpoint, position: RequestPosition): boolean {
    const { nextRequest, replayTopic, deadLetters, deadLettersClosed, deadLetterTopic } = checkpoint;
    if (nextRequest !== position.nextRequest) return true;
    if (nextRequest > 0 && !isDeepStrictEqual(replayTopic, position.replayTopic)) return true;
    return this.#hasTopicIds && !deadLetterTopic && deadLetters !== deadLettersClosed;
  }

  /** A round stops before a second request for the same dead letter, which must see the outcome of the first. */
  async #readRequests(from: Checkpoint, options: ReplayOptions): Promise<{ pending: Pending[]; nextRequest: number }> {
    const { requests, next } = await this.requests.read(from, options.signal);
    const own = requests.filter(({ owner, topic }) => owner === options.owner && topic === options.topic);
    const letters = own.map(({ letter }) => letter);
    const outcomes = await this.#state.outcomes.get(letters, options.signal);
    const finder = new DeadLetterFinder(this.#kafka);
    const byKey = new Map<string, Pending>();
    let bytes = 0;
    for (const [index, request] of own.entries()) {
      const key = letterOutcome.key(request.letter);
      if (bytes >= roundBytes || byKey.has(key)) return { pending: [...byKey.values()], nextRequest: request.offset };
      if (isServed(request.offset, outcomes[index], from)) continue;
      if (request.action === 'Dismiss') {
        const { recreated, name } = from.deadLetterTopic ?? {};
        const mayBeGone = recreated && name === request.letter.topic;
        byKey.set(key, { request, gone: mayBeGone && !(await finder.find(request.letter)) });
        continue;
      }
      const stored = await finder.find(request.letter);
      const deadLetter =
        stored && (await finder.whole({ ...stored, former: isFromFormerTopic(stored, from.recreatedAt) }));
      byKey.set(key, { request, deadLetter, earlierRequest: outcomes[index]?.request });
      if (!deadLetter) continue;
      bytes += recordBytes(deadLetter.original);
      await this.#history.prepare?.(deadLetter.original);
    }
    return { pending: [...byKey.values()], nextRequest: next };
  }

  /** The requester has searched up to `checkedTo` for newer events. This searches what was handled since. */
  async #findOvertaken(pending: Pending[], checkpoint: Checkpoint, options: ReplayOptions): Promise<Set<Pending>> {
    const history = this.#history;
    const overtaken = new Set<Pending>();
    const checked = pending.flatMap((one) => {
      const { request, deadLetter } = one;
      if (!request.checkedTo || !deadLetter) return [];
      // A request may be older than the input topic. Its offsets then say nothing about what has been searched.
      const sameTopic = request.checkedTopicId && request.checkedTopicId === checkpoint.topicIdentity?.topicId;
      const checkedTo = deadLetter.former && !sameTopic ? undefined : request.checkedTo;
      return { ...deadLetter, version: history.ofDeadLetter(deadLetter), checkedTo, one };
    });
    for (const letters of [checked.filter((one) => one.checkedTo), checked.filter((one) => !one.checkedTo)]) {
      if (letters.length === 0) continue;
      const [from, to]: [number[], number[]] = [[], []];
      for (const [partition, offset] of options.handledTo) {
        from[partition] = letters.reduce((low, { checkedTo }) => Math.min(low, checkedTo?.[partition] ?? 0), Infinity);
        to[partition] = offset;
      }
      const found = await findOvertaken(this.#kafka, { history, letters, from, to, signal: options.signal });
      for (const { one } of found.keys()) overtaken.add(one);
    }
    return overtaken;
  }
}

async function serve(
  { request, deadLetter, earlierRequest }: Pending,
  overtaken: boolean,
  replay: Replay,
): Promise<Omit<Outcome, 'request'> & { sent?: Sent }> {
  if (request.action === 'Dismiss') return { result: 'Dismissed' };
  if (!deadLetter) return { result: 'Refused', message: 'the dead letter or its original is no longer in Kafka' };
  if (overtaken) return { result: 'Overtaken' };
  const result = await replay(deadLetter, earlierRequest);
  if (result.outcome === 'dead') return { result: 'Refused', message: `${result.reason}: ${result.message}` };
  return { result: 'Replayed', sent: result.outcome === 'sent' ? result : undefined };
}
