// The servers that all tests of a run share. Never stop or reconfigure them: start private ones for that.
import { randomBytes } from 'node:crypto';

export function fromSetup(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: this test belongs in test/brokers or test/cluster`);
  return value;
}

/** A resource's `spec.kafka`. */
export const sharedKafka = () => ({ bootstrapServers: fromSetup('LIFELINE_KAFKA').split(',') });

/** A resource's `spec.mq`. */
export const sharedMq = () => ({ amqp: { url: fromSetup('LIFELINE_AMQP_URL') } });

/** A name that no other test or run uses, fit for a topic, queue, group, resource or namespace. */
export const unique = (prefix: string) => `${prefix}-${randomBytes(5).toString('hex')}`;
