import { applicationId, type Application } from '../../lib/state/identity.ts';
import { attributesOf, binaryEvent, structuredEvent } from '../formats/cloud-events.ts';
import { subjectOf } from '../formats/schemas.ts';
import { schemaIdPrefix } from '../formats/wire-format.ts';
import type { Plan, RouteOutput } from '../plan/plan.ts';
import type { PreparedRoute, Routing } from './routing.ts';

/** Registers the schemas of the plan's routes, and gives each route its envelope. */
export async function prepareRouting(pipeline: Application, plan: Plan): Promise<Omit<Routing, 'to'>> {
  const routes: PreparedRoute[] = [];
  // One at a time, because routes that share a topic share a subject, whose versions must be compatible.
  for (const route of plan.routes) {
    const { output } = route;
    routes.push({ ...route, output: output && { ...output, wrap: await envelope(output, applicationId(pipeline)) } });
  }
  return { plan, routes, needsHeader: (name) => plan.carriesHeader(name) || plan.readsHeader(name) };
}

async function envelope(
  output: RouteOutput<unknown>,
  source: string,
): Promise<NonNullable<PreparedRoute['output']>['wrap']> {
  const { registry, registered, cloudEvents } = output;
  const prefix = registry && registered && schemaIdPrefix(await registry.idOf(subjectOf(output), registered));
  // With its prefix a value is no longer JSON, and its content type must not say that it is.
  const contentType = prefix && registered.schemaType === 'JSON' ? 'application/octet-stream' : output.contentType;
  const asEvent = cloudEvents === 'Binary' ? binaryEvent : structuredEvent;
  return ({ value, attributes }) => {
    const bytes = prefix ? Buffer.concat([prefix, value]) : value;
    return attributes
      ? asEvent(attributesOf(attributes, source), { contentType, bytes })
      : { value: bytes, headers: [] };
  };
}
