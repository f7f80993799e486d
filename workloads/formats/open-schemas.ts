import type { RegistryConnection } from '../../crds/output.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { Schemas } from './schemas.ts';

/** Opens the registry that a field of the spec names. It sends no request yet. */
export type OpenSchemas = (connection: RegistryConnection, field: string) => Promise<Schemas>;

/** The registry's client is loaded only once a spec needs it. */
export const openSchemas =
  (secrets: Secrets, signal: AbortSignal, addresses?: ReadonlyMap<string, string>): OpenSchemas =>
  async (connection, field) => {
    const { Registry } = await import('./schema-registry.ts');
    return new Registry({ ...connection, addresses }, secrets, signal, field);
  };
