// Selects the dead letters that a command applies to, and decides which of them may be replayed.
import type { Position } from '../../lib/kafka/port.ts';
import type { Request } from '../../lib/state/dead-letters.ts';
import { isReplaced, topicNow, type TopicNow } from '../../lib/state/letter-topics.ts';
import { DeadLetterFinder } from '../../workloads/runtime/dead-letters/dead-letter-finder.ts';
import {
  isFromFormerTopic,
  type KeyHistory,
  type KeyVersion,
  type PlacedLetter,
} from '../../workloads/runtime/dead-letters/key-history.ts';
import { findOvertaken, type Overtaking, type Versioned } from '../../workloads/runtime/dead-letters/overtaking.ts';
import { SortedLetters } from '../../workloads/runtime/dead-letters/sorted-letters.ts';
import type { Span } from '../../workloads/runtime/dead-letters/stored-letters.ts';
import type { DlqClient, Submitted } from './dlq-client.ts';
import { keyOf, matcher, type Criteria, type DlqEntry } from './entry.ts';
import { keyHistoryOf, searchable } from './key-history.ts';
import { Undelivered } from './undelivered.ts';

/** A command holds this many dead letters at a time. Each such part searches the history once. */
const partLetters = 20_000;

export interface SelectOptions extends Criteria {
  action: Request['action'];
  /** Replay even if a newer event has the same key. */
  force?: boolean;
}

/** The request to write for one dead letter, or the reason to write none. */
export interface Choice {
  entry: Pick<DlqEntry, 'id' | 'reason'> & { key?: string };
  request?: Request;
  skipped?: Overtaking;
  /** An identical request that is still waiting. */
  pending?: Submitted;
}

/** A history, and its topic as it was when the command first needed it. */
interface Source extends TopicNow {
  history: KeyHistory;
}

/** What is kept of a selected dead letter. It has none of the original's bytes, which would keep a whole fetch. */
interface Selected extends Versioned, Pick<DlqEntry, 'reason' | 'waiting'> {
  order: number;
  key?: string;
  source: Source;
}

/** Yields the open dead letters that match, in parts, in the order in which they must be sent. */
export async function* choose(dlq: DlqClient, options: SelectOptions): AsyncGenerator<Choice[]> {
  const matches = matcher(options);
  const spans = await dlq.open();
  const selector = new Selector(dlq, spans, options);
  const sorted = new SortedLetters((span) => selector.select(span, matches), partLetters);
  let part = await sorted.survey(spans, options.limit);
  for (let last = part.at(-1); last; last = part.at(-1)) {
    yield await selector.decide(part.splice(0));
    part = await sorted.after(last);
  }
}

class Selector {
  readonly #dlq: DlqClient;
  readonly #spans: readonly Span[];
  readonly #options: SelectOptions;
  readonly #finder: DeadLetterFinder;
  readonly #sources = new Map<string, Source>();
  readonly #undelivered = new Undelivered(() => this.#undeliveredPositions());

  constructor(dlq: DlqClient, spans: readonly Span[], options: SelectOptions) {
    this.#dlq = dlq;
    this.#spans = spans;
    this.#options = options;
    this.#finder = new DeadLetterFinder(dlq.kafka);
  }

  /** Whether the command looks for newer events. Otherwise it works even while the spec does not compile. */
  get #searches(): boolean {
    return this.#options.action === 'Replay' && !this.#options.force;
  }

  async *select(span: Span, matches: (entry: DlqEntry) => boolean): AsyncGenerator<Selected[]> {
    for await (const entries of this.#dlq.read(span)) {
      const selected: Selected[] = [];
      for (const entry of entries.filter(matches)) {
        const source = await this.#sourceOf(entry);
        const former = this.#isFormer(entry, source);
        // A truncated dead letter does not say what it is about, so fetch its original.
        const whole = { ...entry, ...(entry.truncated && (await this.#finder.whole(entry))), former };
        await source.history.prepare?.(whole.original);
        const version = source.history.ofDeadLetter(whole);
        const { id, origin, reason, waiting } = entry;
        selected.push({
          id,
          origin,
          former,
          reason,
          waiting,
          source,
          version,
          order: version?.order ?? this.#orderWithoutKey(whole),
          key: keyOf(whole),
        });
      }
      yield selected;
    }
  }

  async decide(part: readonly Selected[]): Promise<Choice[]> {
    const { action, force } = this.#options;
    const choices: Choice[] = [];
    for (const source of new Set(part.map((letter) => letter.source))) {
      const letters = part.filter((letter) => letter.source === source);
      const { overtaken, ...checked } = this.#searches ? await this.#checkOvertaken(source, letters) : {};
      for (const entry of letters) {
        const skipped = overtaken?.get(entry);
        const { topic, owner: partition } = source.history.address(entry);
        // A recreated topic may have fewer partitions, and no task would serve a request to one that is gone.
        const owner = partition < source.bounds.length ? partition : 0;
        // Compare the address too, because a request to a partition that is no longer read waits forever.
        const same = entry.waiting.find((one) => one.action === action && one.owner === owner && one.topic === topic);
        if (same && !force) choices.push({ entry, pending: { ...same, letter: entry.id } });
        else if (skipped) choices.push({ entry, skipped });
        else choices.push({ entry, request: { action, letter: entry.id, owner, topic, ...checked } });
      }
    }
    return choices;
  }

  /** Searches the topic for newer events, up to its current end. The workload searches the rest before it sends. */
  async #checkOvertaken(
    source: Source,
    letters: Selected[],
  ): Promise<{ overtaken?: Map<Selected, Overtaking> } & Pick<Request, 'checkedTo' | 'checkedTopicId'>> {
    const { kafka, hasWaitingReplays } = this.#dlq;
    const { history, identity } = source;
    const { topic } = history;
    const checkedTo = (await kafka.bounds(topic)).map(({ stable }) => stable);
    // Every later part searches much the same records, so it pays to learn at once which of them can be passed over.
    const origin = letters[0]?.origin;
    if (letters.length === partLetters && origin && 'topic' in origin) await this.#undelivered.has(origin);
    const overtaken = await findOvertaken(kafka, {
      history,
      letters,
      to: checkedTo,
      undelivered: (partition, offset) => this.#undelivered.has({ topic, partition, offset }),
      knownUndelivered: (partition, offset) => this.#undelivered.holds({ topic, partition, offset }),
      underWay: hasWaitingReplays ? this.#underWay(source) : undefined,
    });
    return {
      overtaken,
      checkedTo,
      checkedTopicId: letters.some(({ former }) => former) ? identity?.topicId : undefined,
    };
  }

  /** The dead letters whose replay is requested but not done, and so is not in any topic yet. */
  async *#underWay(source: Source): AsyncGenerator<KeyVersion | undefined> {
    const requested = ({ waiting }: DlqEntry): boolean => waiting.some(({ action }) => action === 'Replay');
    for (const span of this.#spans) {
      for await (const letters of this.select(span, requested)) {
        for (const letter of letters) if (letter.source === source) yield letter.version;
      }
    }
  }

  async *#undeliveredPositions(): AsyncGenerator<Position[]> {
    for (const span of this.#spans) {
      for await (const entries of this.#dlq.read(span, { closed: true })) {
        const positions: Position[] = [];
        for (const entry of entries) {
          if ('queue' in entry.origin || entry.outcome?.result === 'Replayed') continue;
          if (!this.#isFormer(entry, await this.#sourceOf(entry))) positions.push(entry.origin);
        }
        yield positions;
      }
    }
  }

  async #sourceOf(entry: DlqEntry): Promise<Source> {
    const { kafka, resource, scope } = this.#dlq;
    const history = keyHistoryOf(resource, entry);
    const source = this.#sources.get(history.topic) ?? {
      history: this.#searches ? await searchable(history, resource, scope) : history,
      ...(await topicNow(kafka, history.topic)),
    };
    this.#sources.set(history.topic, source);
    return source;
  }

  /** An EventPipeline's events are replayed in the order of their input, even if no key relates them. */
  #orderWithoutKey({ origin, former }: PlacedLetter): number {
    return this.#dlq.resource.kind === 'EventPipeline' && 'topic' in origin && !former ? origin.offset : -1;
  }

  /** If the workload has not yet found that its input was recreated, all of its dead letters are from the former one. */
  #isFormer(entry: DlqEntry, { history, identity }: Source): boolean {
    const { topicIdentity, recreatedAt } = this.#dlq.checkpoints.get(history.address(entry)) ?? {};
    return isReplaced(topicIdentity, identity) === true || isFromFormerTopic(entry, recreatedAt);
  }
}
