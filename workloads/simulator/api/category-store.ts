import { applicationId } from '../../../lib/state/identity.ts';
import type { SimulatorRun } from '../../../crds/simulator-run.ts';
import type { TopicReader, Kafka } from '../../../lib/kafka/port.ts';
import { Categories, categoryRecord } from '../../presets/client/categories.ts';
import { topicNeeds } from '../../../lib/state/topic-needs.ts';
import { maxCategoryId, HttpError, type Category } from './bodies.ts';
import { KeyedMutex } from './keyed-mutex.ts';

/** The table is limited because every processor holds all of it in memory. */
const maxCategories = 10_000;

/** Reads and writes the category topic directly, so it shows what a pipeline sees, whoever wrote the records. */
export class CategoryStore {
  readonly #run: SimulatorRun;
  readonly #kafka: Kafka;
  readonly #table = new Categories();
  readonly #reader: TopicReader;
  readonly #mutex = new KeyedMutex();

  constructor(run: SimulatorRun, kafka: Kafka) {
    this.#run = run;
    this.#kafka = kafka;
    this.#reader = kafka.topicReader(run.spec.categoriesTopic, (record, at) => this.#table.apply(record, at));
  }

  async list(): Promise<Category[]> {
    await this.#reader.catchUp('end');
    return this.#table.list().map(({ id, name, timestamp }) => ({ id, category_name: name, updatedTime: timestamp }));
  }

  /** Resolves once Kafka has committed the category. Without an id, the category gets the highest id plus one. */
  save(id: number | undefined, name: string): Promise<Category> {
    return this.#mutex.run('table', async () => {
      await this.#kafka.ensureTopics(topicNeeds(this.#run));
      const all = await this.list();
      const next = (all.at(-1)?.id ?? 0) + 1;
      const category = { id: id ?? next, category_name: name, updatedTime: Date.now() };
      if (category.id > maxCategoryId) throw new HttpError(409, 'NoNextId', 'no higher id is free; set id', 'id');
      if (!this.#table.has(category.id) && all.length >= maxCategories) {
        throw new HttpError(409, 'TooManyCategories', `the table is full, with ${maxCategories} categories`);
      }
      await this.#write(category);
      return category;
    });
  }

  close(): void {
    this.#reader.close();
  }

  async #write({ id, category_name, updatedTime }: Category): Promise<void> {
    const record = { topic: this.#run.spec.categoriesTopic, ...categoryRecord(id, category_name, updatedTime) };
    const producer = await this.#kafka.producer(`${applicationId(this.#run)}.categories`);
    await producer.commit({ records: [record] }).finally(() => producer.close());
  }
}
