import type { ClientPipeline } from '../../../crds/client-pipeline.ts';
import type { Route } from '../../../crds/route.ts';
import type { Position } from '../../../lib/kafka/port.ts';
import type { EventAttributes } from '../../formats/cloud-events.ts';
import type { OpenSchemas } from '../../formats/open-schemas.ts';
import { recordId } from '../../formats/record-id.ts';
import { refuse } from '../../formats/refusal.ts';
import { isTraceHeader, type Plan, type PlanRoute } from '../../plan/plan.ts';
import { categoryFilter, type CategoryNames } from './categories.ts';
import { CategoryTable } from './category-table.ts';
import { clientEncoder } from './client-encoder.ts';
import { isAttributeHeader } from './cloud-event-input.ts';
import { epochMs } from './event-schema.ts';
import { clientIdOf } from './event.ts';
import { createFastPath } from './fast-path.ts';
import { readClient, type MappedClient } from './mapping.ts';
import { cloudEventTypes } from './output-schemas.ts';
import { routeView } from './route-view.ts';

interface Options {
  openSchemas?: OpenSchemas;
  /** If they are given, the plan has no table to load. */
  categories?: CategoryNames;
}

/** The plan of a ClientPipeline. Throws `Misconfigured` if a route's `when` does not compile. */
export async function clientPreset(spec: ClientPipeline['spec'], options: Options): Promise<Plan<MappedClient>> {
  const { routes, categoriesTopic } = spec;
  const { cloudEvents = 'None', format = 'Json', registry: connection } = spec.output ?? {};
  const registry = connection && (await options.openSchemas?.(connection, 'output.registry'));
  const table = new CategoryTable(categoriesTopic, routes);
  const categories = options.categories ?? table;
  // CEL takes memory, so it is loaded only for a spec that uses it.
  const cel = routes.some(({ when }) => when)
    ? await import('../../../lib/expressions/client-condition.ts')
    : undefined;

  async function compileRoute(route: Route): Promise<PlanRoute<MappedClient>> {
    const { name, topic } = route;
    const takes = categoryFilter(route.categories);
    const when = route.when ? cel?.compileClientCondition(route) : undefined;
    const view = routeView(route);
    const { encode, ...encoding } = await clientEncoder(format, route);
    return {
      name,
      matches(mapped) {
        const result = takes(mapped.category) && (when?.(mapped) ?? true);
        return typeof result === 'boolean'
          ? result
          : refuse('ExpressionFailed', `route ${name}: when: ${result.failure}`);
      },
      output: {
        ...encoding,
        topic,
        cloudEvents,
        registry,
        records(mapped, origin) {
          const output = view(mapped);
          const value = encode(output);
          if (!Buffer.isBuffer(value)) return value;
          const attributes = cloudEvents === 'None' ? undefined : cloudEvent(mapped, output, origin);
          return [{ key: Buffer.from(mapped.client.client_id), value, headers: [], attributes }];
        },
      },
    };
  }

  return {
    tables: options.categories ? [] : [table],
    readsHeader: isAttributeHeader,
    carriesHeader: (name) => isTraceHeader(name) || name === 'mq.userId',
    usesTimestamp: false,
    read: (input) => readClient(input, categories),
    routing: 'First',
    routes: await Promise.all(routes.map(compileRoute)),
    noRoute: refuse('NoRoute', 'no route takes the client'),
    entityKey: clientIdOf,
    fastPath: cloudEvents === 'None' && format === 'Json' ? createFastPath(routes, categories) : undefined,
  };
}

/**
 * The attributes reveal no more about the client than the route's output does. If the id were a hash of the whole
 * input, a subscriber could use it to test guesses at a masked field.
 */
function cloudEvent({ event }: MappedClient, output: object, origin: Position): EventAttributes {
  const time = epochMs(event.timestamp ?? NaN);
  return {
    id: recordId(origin, JSON.stringify([event.type, time, output])),
    type: event.type === 'ClientCreated' ? cloudEventTypes.created : cloudEventTypes.updated,
    subject: 'client_id' in output ? event.payload.id : undefined,
    time,
  };
}
