import { z } from 'zod';
import { clientPipeline } from './client-pipeline.ts';
import { mqKafkaBridge } from './mq-kafka-bridge.ts';
import { simulatorRun } from './simulator-run.ts';

export const resource = z.discriminatedUnion('kind', [simulatorRun, mqKafkaBridge, clientPipeline]);
export type Resource = z.output<typeof resource>;
export type KindName = Resource['kind'];
export type ResourceOf<K extends KindName> = Extract<Resource, { kind: K }>;
