// What code that serves both kinds of pipeline needs to know about them.
import { z } from 'zod';
import { clientPipeline } from './client-pipeline.ts';
import type { EventOutput } from './event-formats.ts';
import { eventPipeline } from './event-pipeline.ts';
import type { RegistryConnection } from './output.ts';
import type { Webhook } from './route.ts';

export const pipeline = z.discriminatedUnion('kind', [clientPipeline, eventPipeline]);
export type Pipeline = z.output<typeof pipeline>;

export const pipelineKinds = pipeline.options.map(({ shape }) => shape.kind.value);

export const isPipeline = <R extends { kind: string }>(
  resource: R,
): resource is Extract<R, { kind: Pipeline['kind'] }> => (pipelineKinds as string[]).includes(resource.kind);

/** A route that writes to a topic. */
export interface TopicRoute {
  name: string;
  topic: string;
  webhook?: Webhook;
  /** The route's own, or else the spec's. */
  output?: EventOutput;
}
export type WebhookRoute = TopicRoute & { webhook: Webhook };

export function topicRoutes({ spec }: Pipeline): TopicRoute[] {
  return spec.routes.flatMap(
    ({ name, topic, webhook, output = spec.output }: Partial<TopicRoute> & { name: string }) =>
      topic === undefined ? [] : { name, topic, webhook, output },
  );
}

export const webhookRoutes = (one: Pipeline): WebhookRoute[] =>
  topicRoutes(one).filter((route): route is WebhookRoute => route.webhook !== undefined);

/** The compacted topics that the processor keeps in memory. */
export const tableTopics = ({ kind, spec }: Pipeline): string[] =>
  kind === 'ClientPipeline' ? [spec.categoriesTopic] : [...new Set(spec.lookups?.map(({ topic }) => topic))];

/** Each schema registry that the spec names, with the field that names it. */
export function registries({ kind, spec }: Pipeline): { field: string; connection: RegistryConnection }[] {
  const users: [string, { registry?: RegistryConnection } | undefined][] = [['output.', spec.output]];
  if (kind === 'EventPipeline') {
    users.push(['input.', spec.input]);
    for (const lookup of spec.lookups ?? []) users.push([`lookup ${lookup.name}: `, lookup]);
    for (const { name, output } of spec.routes) users.push([`route ${name}: output.`, output]);
  }
  return users.flatMap(([at, user]) => (user?.registry ? { field: `${at}registry`, connection: user.registry } : []));
}
