import { z } from 'zod';

export const kafkaConnection = z
  .strictObject({
    bootstrapServers: z
      .array(
        z
          .string()
          .max(270)
          .regex(/^([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\]):[0-9]{1,5}$/, 'must be HOST:PORT'),
      )
      .min(1)
      .max(32)
      .describe('Brokers to ask for the rest of the cluster, each as HOST:PORT.'),
    createTopics: z.boolean().default(true).describe('Whether missing topics are created.'),
  })
  .describe('How to reach Kafka.');
export type KafkaConnection = z.output<typeof kafkaConnection>;
