// What --sandbox does: it points a command at the sandbox's brokers, whichever brokers the files name.
import { brokerUrls } from '../../crds/mq.ts';
import type { Resource } from '../../crds/resource.ts';
import { brokerAddress } from '../../lib/mq/amqp/socket.ts';
import { findDetached } from '../../sandbox/detached.ts';
import { Failure, UsageError } from '../errors.ts';
import type { Addresses } from '../flags.ts';
import { nameOf } from '../resources/names.ts';
import { down, startInBackground } from './sandbox.ts';

/** Maps every broker address of the resources, so that a command with --sandbox cannot reach a real broker. */
export async function sandboxAddresses(resources: readonly Resource[]): Promise<Addresses> {
  const ibm = resources.find(({ spec }) => 'mq' in spec && !spec.mq.amqp);
  if (ibm) {
    throw new UsageError(`${nameOf(ibm)} uses IBM MQ, which the sandbox lacks`, 'Use mq.amqp, or leave out --sandbox.');
  }
  const sandbox = await findDetached();
  if (!sandbox) throw new Failure('no sandbox is up', '"lifeline run --sandbox" or "lifeline sandbox up" starts one.');
  const addresses = new Map<string, string>();
  for (const { spec } of resources) {
    for (const server of spec.kafka.bootstrapServers) addresses.set(server, sandbox.bootstrapServers[0] ?? '');
    const amqp = 'mq' in spec ? spec.mq.amqp : undefined;
    if (!amqp) continue;
    for (const url of brokerUrls(amqp)) addresses.set(brokerAddress({ ...amqp, url }), new URL(sandbox.amqpUrl).host);
  }
  return addresses;
}

/** Starts a sandbox for the work, unless one is up already. That one is left running. */
export async function withSandbox(work: () => Promise<void>): Promise<void> {
  if (await findDetached()) return work();
  await startInBackground();
  await work().finally(down);
}
