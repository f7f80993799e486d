// What a resource does and says when its input keeps failing.
import { expect } from 'vitest';
import { lifeline, yamlOf } from '../support/cli.ts';
import { dlqLines } from '../support/dlq-command.ts';
import { categoryRow, clientEvent, standardRows, test } from '../support/flow.ts';
import { eventually } from '../support/eventually.ts';
import { sink } from '../support/sink.ts';

const problemOf = (workload) => async () => (await workload.report())?.problem;
const haltedAt = (place: string) => ({ reason: 'Halted', stalled: true, message: expect.stringContaining(place) });
const keys = async (kafka, topic: string) => (await kafka.consume(topic)).map(({ key }) => key).sort();

test.concurrent(
  'a halted partition waits through a restart, holds up nothing else, and goes on once its event passes',
  async ({ flow, kafka, expect }) => {
    const products = `${flow.name}.products`;
    const pipeline = flow.events({
      haltAfterDeadLetters: 2,
      lookups: [{ name: 'product', topic: products, key: 'event.product' }],
    });
    const send = (partition: number, events: Record<string, string>) =>
      kafka.produce(
        flow.raw,
        Object.entries(events).map(([key, product]) => ({ key, partition, value: JSON.stringify({ product }) })),
      );
    const addProduct = (key: string) => kafka.produce(products, [{ key, value: '{}' }]);
    await kafka.createTopic(flow.raw, { partitions: 2 });
    await kafka.createTopic(products, { partitions: 1, config: { 'cleanup.policy': 'compact' } });
    await addProduct('car');
    await send(0, { a: 'car', b: 'boat', c: 'bike', d: 'van', e: 'car' });

    const halted = haltedAt(`${flow.raw} partition 0 waits at offset 3, which fails with LookupMissed`);
    const first = await flow.start(pipeline);
    await expect.poll(problemOf(first)).toEqual(halted);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 3, deadLetters: 2, lag: 2 });
    await first.terminate();
    const second = await flow.start(pipeline);
    await expect.poll(problemOf(second)).toEqual(halted);

    await Promise.all([send(1, { f: 'car' }), addProduct('boat')]);
    expect(await dlqLines(pipeline, 'replay', '--key', 'b')).toEqual(['b Replayed']);
    expect(await dlqLines(pipeline, 'dismiss', '--key', 'c')).toEqual(['c Dismissed']);
    await expect.poll(() => keys(kafka, flow.a)).toEqual([...'abf']);
    expect([await second.ready(), await second.live()]).toEqual([false, true]);

    await addProduct('van');
    await expect.poll(() => keys(kafka, flow.a)).toEqual([...'abdef']);
    await expect.poll(second.ready).toBe(true);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 6, deadLetters: 2, lag: 0 });
  },
);

test.concurrent(
  'a limit counts the dead letters from before it was set, and raising or unsetting it lets events through',
  async ({ flow, kafka, expect }) => {
    const send = (...ids: string[]) =>
      kafka.produce(
        flow.raw,
        ids.map((key) => ({ key, value: clientEvent(key, 9) })),
      );
    const reaches = (counts) => expect.poll(() => flow.figures(flow.pipeline())).toMatchObject(counts);
    await Promise.all([kafka.createTopic(flow.raw, { partitions: 1 }), kafka.produce(flow.categories, standardRows)]);
    await send(...'abc');
    const unlimited = await flow.start(flow.pipeline());
    await reaches({ deadLetters: 3 });
    await unlimited.terminate();
    await send(...'def');

    for (const [haltAfterDeadLetters, offset] of [
      [2, 3],
      [4, 4],
    ]) {
      const limited = await flow.start(flow.pipeline({ haltAfterDeadLetters }));
      await expect.poll(problemOf(limited)).toEqual(haltedAt(`offset ${offset}, which fails with UnknownCategory`));
      await reaches({ processed: offset, deadLetters: offset });
      await limited.terminate();
    }
    await flow.start(flow.pipeline());
    await expect.poll(() => keys(kafka, flow.dlq)).toEqual([...'abcdef']);
  },
);

/** Each gives a resource, and a function that sends it good or bad input. */
const flows = {
  'an EventPipeline': ({ flow, toTopic }) => [flow.events(), toTopic('{}')],
  'a ClientPipeline': ({ flow, toTopic }) => [flow.pipeline(), toTopic(clientEvent('7', 1))],
  'a bridge from Kafka': ({ flow, toTopic }) => [sink(flow, { body: 'Json' }), toTopic('{}')],
  'a bridge to Kafka': ({ flow, jms }) => [
    flow.bridge({ body: 'Json' }),
    (count: number, good: boolean) => jms.send(flow.queue, Array(count).fill({ text: good ? '{}' : '{' })),
  ],
};

test.concurrent.for(Object.keys(flows))(
  '%s shows MostlyDeadLetters even while it is down, until good input follows',
  async (kind, { flow, kafka, jms, expect }) => {
    // No partition gets ten bad records, and the good ones go to a partition of their own.
    const toTopic = (value: string) => (count: number, good: boolean) =>
      kafka.produce(
        flow.raw,
        Array.from({ length: count }, (_, n) => (good ? { value, partition: 2 } : { value: '{', partition: n % 2 })),
      );
    const [resource, send] = flows[kind]({ flow, jms, toTopic });
    await Promise.all([kafka.createTopic(flow.raw, { partitions: 3 }), kafka.produce(flow.categories, standardRows)]);
    await send(12, false);
    const first = await flow.start(resource);
    await expect.poll(() => flow.figures(resource)).toMatchObject({ deadLetters: 12 });
    await first.terminate();

    await eventually(async () => {
      const { stderr } = await lifeline(['status', '-f', '-'], { input: yamlOf(resource) });
      expect(stderr).toContain(
        'MostlyDeadLetters: 12 of the last 12 inputs became dead letters, 12 of them with the reason MalformedJson',
      );
    });

    await flow.start(resource);
    await send(12, true);
    await eventually(async () => {
      const { processed, forwarded, mostlyDead } = await flow.figures(resource);
      expect([forwarded ?? processed - 12, mostlyDead]).toEqual([12, undefined]);
    });
  },
);

test.concurrent(
  "a route's category that is not in the table is named with the nearest one, until it appears",
  async ({ flow, kafka, expect }) => {
    await kafka.produce(flow.categories, standardRows);
    const routes = [{ name: 'firms', categories: ['vip', 'Busines'], topic: flow.b }];
    const processor = await flow.start(flow.pipeline({ routes }));
    const missing = async () => (await processor.report())?.notices.filter(({ type }) => type === 'MissingCategories');
    const message =
      `route firms: ${flow.categories} has no category Busines; did you mean Business? ` +
      "Correct the route's categories, or add the category to the topic";
    await expect.poll(missing).toEqual([{ type: 'MissingCategories', reason: 'NotInTable', message }]);
    await expect.poll(processor.ready).toBe(true);

    await kafka.produce(flow.categories, [categoryRow(5, 'BUSINES')]);
    await expect.poll(missing).toEqual([]);
  },
);
