// A `test` whose fixtures are the AMQP driver, connected to the shared Artemis through a proxy, and names of its own.
import type { Mq } from '../../lib/mq/port.ts';
import { test as base } from './flow.ts';
import { openMq } from './mq-client.ts';
import { type Proxy, startProxy } from './proxy.ts';
import { sharedMq, unique } from './servers.ts';

export const test = base.extend<{ proxy: Proxy; mq: Mq; queue: string; topic: string }>({
  async proxy({ onTestFinished }, use) {
    const proxy = await startProxy(Number(new URL(sharedMq().amqp.url).port));
    onTestFinished(proxy.stop);
    await use(proxy);
  },
  async mq({ proxy }, use) {
    const mq = openMq({ amqp: { url: `amqp://${proxy.address}` } });
    await use(mq);
    await mq.close();
  },
  queue: ({ task }, use) => use(unique(`queue-${task.id}`)),
  topic: ({ task }, use) => use(unique(`topic-${task.id}`)),
});
