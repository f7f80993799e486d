// Compiles a pipeline's plan and fills its tables outside the processor, without writing to Kafka or a registry.
import { totalmem } from 'node:os';
import { pino } from 'pino';
import type { Pipeline } from '../../crds/pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { hasReason } from '../../lib/faults.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { Health } from '../../lib/service/health.ts';
import { openSchemas, type OpenSchemas } from '../../workloads/formats/open-schemas.ts';
import type { Schema, Schemas } from '../../workloads/formats/schemas.ts';
import { compilePlan, type PlanOptions } from '../../workloads/plan/compile.ts';
import type { Plan } from '../../workloads/plan/plan.ts';
import type { Table } from '../../workloads/plan/tables/table.ts';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import { TableLoader } from '../../workloads/processor/table-loader.ts';
import type { Addresses } from '../flags.ts';

/** A command ends by closing its connections, which interrupts whatever still uses them. */
const never = new AbortController().signal;

/** The ids of schemas that exist only in memory count down from here, far from any that a registry has given out. */
const highestSchemaId = 2 ** 31 - 1;

export function planOf({ kind, spec }: Pipeline, options: PlanOptions): Promise<Plan> {
  return kind === 'EventPipeline' ? compilePlan(spec, options) : clientPreset(spec, options);
}

/** Registers schemas in memory, and asks `fetch` for any other. */
export function readOnlySchemas(fetch: (...registry: Parameters<OpenSchemas>) => Schemas['byId']): OpenSchemas {
  const registered: Schema[] = [];
  return (connection, field) => {
    const byId = fetch(connection, field);
    return Promise.resolve({
      idOf: (_subject, schema) => Promise.resolve(highestSchemaId - (registered.push(schema) - 1)),
      byId: async (id) => registered[highestSchemaId - id] ?? byId(id),
    });
  };
}

/** The spec's real registries, to read from. Each is opened when it is first asked, and only then needs its Secrets. */
export const realSchemas = (secrets: Secrets, addresses: Addresses): OpenSchemas =>
  readOnlySchemas((connection, field) => {
    let registry: Promise<Schemas> | undefined;
    return async (id) => (await (registry ??= openSchemas(secrets, never, addresses)(connection, field))).byId(id);
  });

/** Whether the spec has a `pseudonymKey` that is not among the Secrets. */
export function lacksPseudonymKey({ kind, spec }: Pipeline, secrets: Secrets): boolean {
  try {
    if (kind === 'EventPipeline' && spec.pseudonymKey) secrets(spec.pseudonymKey);
    return false;
  } catch (error) {
    if (hasReason(error, 'MissingSecret')) return true;
    throw error;
  }
}

/** Reads each table to the end of its topic. It fails as the processor would wait, such as for a table without rows. */
export async function loadTables(tables: readonly Table[], kafka: Kafka): Promise<void> {
  const loaders = TableLoader.forTables(tables, kafka, new Health(pino({ enabled: false })), totalmem());
  try {
    await Promise.all(loaders.map((loader) => loader.catchUp(never)));
  } finally {
    for (const loader of loaders) loader.close();
  }
}
