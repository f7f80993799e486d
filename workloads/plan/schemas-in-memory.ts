import type { OpenSchemas } from '../formats/open-schemas.ts';
import type { Schema, Schemas } from '../formats/schemas.ts';

/** One registry in memory in place of all that a spec names, for running a plan without servers. */
export function schemasInMemory(): OpenSchemas {
  const all: Schema[] = [];
  const registry: Schemas = {
    idOf: (_subject, schema) => Promise.resolve(all.push(schema) - 1),
    byId: (id) => Promise.resolve(all[id]),
  };
  return () => Promise.resolve(registry);
}
