import { unique } from '../../support/servers.ts';
import { connector, jmsLoop, kafkaStreams, outputsOf, processor, type PipelineRun } from '../contenders.ts';
import { alternate, quantile, type Effort } from '../measure.ts';
import { figure, printTable, printTarget, ratio } from '../report.ts';
import { usual, type Program, type Rig } from '../rig.ts';

const perSecond = 1000;
/** The events of the first seconds are not counted: they wait for the programs to start and warm up. */
const warmUp = 25 * perSecond;

export async function latency(rig: Rig, { scale, repeats }: Effort) {
  const count = Math.ceil(20 * perSecond * scale);
  const categories = await rig.categoryTopic(usual.categories);

  async function run(start: (run: PipelineRun) => (Program | Promise<Program>)[]) {
    const [input, name] = [unique('bridge'), unique('pipeline')];
    const topics = outputsOf(name);
    await rig.createTopics([input, ...topics], usual.partitions);
    const programs = await Promise.all(start({ name, input, categories }));
    try {
      const load = { ...usual, count: warmUp + count, perSecond, url: rig.amqpUrl, queue: input, topics };
      const millis = (await rig.latencies(load)).slice(warmUp);
      return { 'p50 ms': quantile(millis, 0.5), 'p99 ms': quantile(millis, 0.99), 'worst ms': quantile(millis, 1) };
    } finally {
      await Promise.all(programs.map((program) => program.kill()));
    }
  }

  const lifeline = () => run((flow) => [connector(rig, flow.input), processor(rig, flow)]);
  // Kafka compiles its handling of transactions only after thousands, which no backlog gives it.
  await lifeline();
  const results = await alternate(repeats, {
    Lifeline: lifeline,
    Java: () => run((flow) => [jmsLoop(rig, flow.input, rig.amqpUrl, 'latency'), kafkaStreams(rig, flow, 'latency')]),
  });
  printTable(`Latency from queue to routed topic: ${count} events at ${perSecond} a second`, results);
  printTarget('p99 in ms', figure(results, 'Lifeline', 'p99 ms'), { atMost: 100 });
  printTarget('p99 over that of the Java loop and Streams', ratio(results, 'Lifeline', 'Java', 'p99 ms'), {
    atMost: 1,
  });
}
