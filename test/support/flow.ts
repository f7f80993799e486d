// A `test` whose fixtures are the Java clients, one of each a file, and a flow with names of its own on the shared brokers.
import { test as base } from 'vitest';
import { createFlow, type Flow } from './create-flow.ts';
import { startJmsPeer, type JmsPeer } from './jms-peer.ts';
import { startKafkaPeer, type KafkaPeer } from './kafka-peer.ts';

export { createFlow, type Flow };

/** A client event in the reference system's format. */
export function clientEvent(id: string, category: number, person: object = {}): string {
  const insuredPerson = { id: 2, code: 'P02', first_name: 'Test', last_name: 'Person', ...person };
  const payload = { id, code: 'C02', client_category_id: category, insuredPerson };
  return JSON.stringify({ txid: id, type: 'ClientUpdated', timestamp: 1700000000000, payload });
}

/** A record of the category topic. */
export function categoryRow(id: number, name: string | null) {
  const key = Buffer.alloc(4);
  key.writeInt32BE(id);
  return { key, value: name && JSON.stringify({ id, category_name: name, updatedTime: 1 }) };
}

export const standardRows = ['Personal', 'VIP', 'Employee', 'Business'].map((name, i) => categoryRow(i + 1, name));

const perFile = (start: () => Promise<{ stop(): Promise<void> }>) => [
  // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern
  async ({}, use) => {
    const peer = await start();
    await use(peer);
    await peer.stop();
  },
  { scope: 'file' },
];

export const test = base.extend<{ kafka: KafkaPeer; jms: JmsPeer; flow: Flow }>({
  kafka: perFile(startKafkaPeer),
  jms: perFile(startJmsPeer),
  async flow({ onTestFailed }, use) {
    const flow = createFlow();
    onTestFailed(() => console.error(flow.logs()));
    await use(flow);
    await flow.stop();
  },
});
