import { z } from 'zod';

const amqpConnection = z
  .strictObject({
    url: z
      .string()
      .max(300)
      .regex(/^amqp:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?\/?$/, 'must be amqp://HOST[:PORT]')
      .describe('The broker, as amqp://HOST[:PORT].'),
  })
  .describe('An AMQP 1.0 broker, such as ActiveMQ Artemis.');
export type AmqpConnection = z.output<typeof amqpConnection>;

export const mqConnection = z.strictObject({ amqp: amqpConnection }).describe('How to reach the queue.');
export type MqConnection = z.output<typeof mqConnection>;
