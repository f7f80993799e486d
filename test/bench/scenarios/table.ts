import assert from 'node:assert/strict';
import { eventPipeline } from '../../support/manifests.ts';
import { unique } from '../../support/servers.ts';
import { processorOf } from '../contenders.ts';
import { alternate, sum, until, type Effort } from '../measure.ts';
import { figure, printTable, printTarget, ratio } from '../report.ts';
import { usual, type Rig } from '../rig.ts';
import { peakMb } from '../usage.ts';

const rowBytes = 200;
const [loaded, busy, seconds] = ['peak MB once loaded', 'after updates and lookups', 'ready after s'];

/** Loads a table, writes half of its rows again, and then looks up rows from all over it. */
async function measure(rig: Rig, rows: number) {
  const name = unique('table');
  const topics = ['rows', 'input', 'output'].map((part) => `${name}.${part}`);
  const [topic, inputTopic, output] = topics;
  await rig.createTopics(topics, usual.partitions);
  await rig.loadRows({ topic, from: 0, to: rows, rowBytes, version: 0 });
  const spec = {
    kafka: rig.spec.kafka,
    applicationId: name,
    inputTopic,
    lookups: [{ name: 'product', topic, key: 'event.code' }],
    routes: [{ name: 'all', topic: output, fields: { row: 'product' } }],
  };

  const began = performance.now();
  const processor = await processorOf(eventPipeline(spec, { name }));
  const handled = (count: number) =>
    until([processor], async () => sum((await rig.kafka.committed(name, inputTopic)).values()) >= count);
  try {
    await until([processor], processor.ready, 20);
    const figures = { [seconds]: (performance.now() - began) / 1000, [loaded]: peakMb(processor.pid) };

    const updated = Math.floor(rows / 2);
    await rig.loadRows({ topic, from: 0, to: updated, rowBytes, version: 1 });
    // This event's row does not exist, so the processor reads every update before it goes on.
    await rig.loadRows({ topic: inputTopic, from: rows, to: rows + 1, rowBytes, version: 0 });
    await handled(1);
    const expected = await rig.loadLookups({ topic: inputTopic, count: Math.ceil(rows / 5), rows, updated, rowBytes });
    await handled(1 + expected.count);
    assert.deepEqual(await rig.digest([output]), [expected], 'the lookups gave wrong rows');
    return { ...figures, [busy]: peakMb(processor.pid) };
  } finally {
    await processor.kill();
    await rig.deleteTopics(topics);
  }
}

export async function table(rig: Rig, { scale, repeats }: Effort) {
  const sizes = [250_000, 500_000, 1_000_000].map((rows) => Math.ceil(rows * scale));
  const names = sizes.map((rows) => `${rows} rows`);
  const [quarter, half, full] = names;
  const runs = sizes.map((rows, index) => [names[index], () => measure(rig, rows)]);
  const results = await alternate(repeats, Object.fromEntries(runs));
  printTable(`A lookup table with rows of ${rowBytes} bytes`, results);
  for (const peak of [loaded, busy]) printTarget(`${full}, ${peak}`, figure(results, full, peak), { atMost: 400 });

  // Differences leave out what the process takes without a table.
  const [small, middle, large] = [quarter, half, full].map((name) => figure(results, name, loaded));
  const growth = large.map((mb, round) => (mb - middle[round]) / 2 / (middle[round] - small[round]));
  printTarget('memory for each row of the last half, over the second quarter', growth, { atMost: 1.25 });
  const slowdown = ratio(results, full, half, seconds).map((times) => times / 2);
  printTarget(`load time for each of ${full}, over ${half}`, slowdown, { atMost: 1.25 });
}
