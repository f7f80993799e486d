import { z } from 'zod';
import { mqKafkaBridge } from './mq-kafka-bridge.ts';
import { pipeline } from './pipeline.ts';
import { simulatorRun } from './simulator-run.ts';

export const resource = z.discriminatedUnion('kind', [simulatorRun, mqKafkaBridge, ...pipeline.options]);
export type Resource = z.output<typeof resource>;
export type KindName = Resource['kind'];
export type ResourceOf<K extends KindName> = Extract<Resource, { kind: K }>;
