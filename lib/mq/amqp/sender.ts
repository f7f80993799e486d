import { Misconfigured } from '../../../crds/faults.ts';
import type { Destination, Sender } from '../port.ts';
import { addressOf, kindCodes } from './address.ts';
import { encodeMessage } from './encode-message.ts';
import type { Broker } from './management.ts';
import { Outbox } from './outbox.ts';

export async function openSender({ connection, management }: Broker, destination: Destination): Promise<Sender> {
  const address = addressOf(destination);

  /** Artemis would create a temporary queue anew that has gone with its owner, and then keep it for ever. */
  async function verifyNotGone(): Promise<void> {
    if (address.kind !== kindCodes.temporaryQueue || !(await management.isMissing(address.name))) return;
    throw new Misconfigured('UnknownQueue', `temporary queue ${address.name} has gone with its owner`);
  }

  await verifyNotGone();
  const outbox = await Outbox.to(connection, destination);
  return {
    get spent() {
      return outbox.spent;
    },
    async send(messages) {
      await verifyNotGone();
      await outbox.send(messages.map((message) => encodeMessage(message, address)));
    },
    close: () => outbox.close(),
  };
}
