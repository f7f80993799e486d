import { z } from 'zod';
import { Misconfigured, Unavailable, type Fault } from '../../lib/faults.ts';
import type { RegistryConnection } from '../../crds/output.ts';
import type { Secrets } from '../../crds/secret.ts';
import { parseJson } from './json.ts';
import { Endpoint, type HttpResponse, type Server } from '../../lib/http/endpoint.ts';
import type { Schema, Schemas } from './schemas.ts';

const labels = { server: 'the schema registry', unreachable: 'RegistryUnavailable' } as const;
const mediaType = 'application/vnd.schemaregistry.v1+json';
const timeoutMs = 30_000;
const maxReasonLength = 2_000;
const maxId = 2 ** 31 - 1;

const withId = z.object({ id: z.uint32() });
const reference = z.object({ subject: z.string(), version: z.int() });
const withSchema = z.object({
  schema: z.string(),
  schemaType: z.string().default('AVRO'),
  references: z.array(reference).nullish(),
});
const versions = z.array(z.int());
const refusal = z.object({ error_code: z.int(), message: z.string() });

const subjectPath = (subject: string): string => `/subjects/${encodeURIComponent(subject)}`;

function bodyOf<T>(schema: z.ZodType<T>, { body }: HttpResponse): T | undefined {
  const read = parseJson(body);
  return read.outcome === 'read' ? schema.safeParse(read.json).data : undefined;
}

/** A proxy in front of a registry that is down may answer 404 too, but not with the registry's own error. */
const isAbsent = (response: HttpResponse): boolean =>
  response.status === 404 && bodyOf(refusal, response) !== undefined;

/** A Confluent-compatible schema registry. Schemas are cached by id for the life of the process. */
export class Registry implements Schemas {
  readonly #endpoint: Endpoint;
  readonly #headers: Record<string, string> = { accept: `${mediaType}, application/json` };
  readonly #field: string;
  readonly #signal: AbortSignal;
  readonly #known = new Map<number, Schema>();

  constructor(
    connection: RegistryConnection & Server,
    secrets: Secrets,
    signal: AbortSignal,
    field = 'output.registry',
  ) {
    const { username = '', password } = connection;
    this.#endpoint = new Endpoint(connection, { ...labels, field }, secrets);
    this.#field = field;
    this.#signal = signal;
    if (password)
      this.#headers.authorization = `Basic ${Buffer.from(`${username}:${secrets(password).toString()}`).toString('base64')}`;
  }

  /** Looks the schema up before registering it, so a read-only account is enough if schemas are registered in advance. */
  async idOf(subject: string, schema: Schema): Promise<number> {
    const path = subjectPath(subject);
    let response = await this.#request(path, schema);
    if (response.status === 404) response = await this.#register(path, schema);
    const id = response.status === 200 ? bodyOf(withId, response)?.id : undefined;
    if (id === undefined) throw faultOf(response, this.#field, `the schema for the subject ${subject}`);
    this.#known.set(id, schema);
    return id;
  }

  async byId(id: number): Promise<Schema | undefined> {
    const known = this.#known.get(id);
    if (known) return known;
    // A registry cannot parse a larger id, and its answer could pass for an outage.
    const found = id > maxId ? undefined : await this.#fetch(`/schemas/ids/${id}`, id);
    if (!found) return undefined;
    const { references, ...own } = found;
    const schema = references?.length ? { ...own, imports: await this.#imports(references, id, new Set()) } : own;
    this.#known.set(id, schema);
    return schema;
  }

  async #imports(references: z.output<typeof reference>[], id: number, seen: Set<string>): Promise<string[]> {
    const texts: string[] = [];
    for (const { subject, version } of references) {
      const path = `${subjectPath(subject)}/versions/${version}`;
      if (seen.has(path)) continue;
      seen.add(path);
      const found = await this.#fetch(path, id);
      if (found) texts.push(...(await this.#imports(found.references ?? [], id, seen)), found.schema);
    }
    return texts;
  }

  async #fetch(path: string, id: number): Promise<z.output<typeof withSchema> | undefined> {
    let response = await this.#request(path);
    if (isAbsent(response)) {
      // A code such as 40403 says what is missing. Any other may be the answer to a wrong URL, which is no dead letter.
      if ((bodyOf(refusal, response)?.error_code ?? 0) > 40400) return undefined;
      response = await this.#request('/schemas/types');
      if (response.status === 200) return undefined;
    }
    const schema = response.status === 200 ? bodyOf(withSchema, response) : undefined;
    if (!schema) throw faultOf(response, this.#field, `the request for schema ${id}`);
    return schema;
  }

  /** Whether any schema is registered under the subject. It only reads. */
  async has(subject: string): Promise<boolean> {
    const response = await this.#request(`${subjectPath(subject)}/versions`);
    if (isAbsent(response)) return false;
    if (response.status === 200 && bodyOf(versions, response)) return true;
    throw faultOf(response, this.#field, `the request for the subject ${subject}`);
  }

  /** If several replicas create a subject at once, Apicurio gives all but one the same 409 as for an incompatible schema. */
  async #register(path: string, schema: Schema): Promise<HttpResponse> {
    const response = await this.#request(`${path}/versions`, schema);
    if (response.status !== 409) return response;
    const again = await this.#request(path, schema);
    return again.status === 404 ? response : again;
  }

  #request(path: string, schema?: Schema): Promise<HttpResponse> {
    const exchange = { path, timeoutMs, signal: this.#signal };
    if (!schema) return this.#endpoint.send({ ...exchange, method: 'GET', headers: this.#headers });
    const headers = { ...this.#headers, 'content-type': mediaType };
    return this.#endpoint.send({ ...exchange, method: 'POST', headers, body: JSON.stringify(schema) });
  }
}

function faultOf(response: HttpResponse, field: string, what: string): Fault {
  const { status } = response;
  const why = bodyOf(refusal, response)?.message.slice(0, maxReasonLength) ?? `status ${status}`;
  const refused = `${labels.server} refused ${what}`;
  if (status === 409) return new Misconfigured('IncompatibleSchema', `${refused}: ${why}`);
  if (status === 422) return new Misconfigured('SchemaRefused', `${refused}: ${why}`);
  if (status === 403) return new Misconfigured('NotAuthorized', `${refused}: ${why}`);
  if (status === 401) {
    return new Misconfigured('AuthenticationFailed', `${refused}: check ${field}.username and password`);
  }
  if (status >= 500 || status === 408 || status === 429) {
    return new Unavailable(labels.unreachable, `${labels.server} answered ${status} to ${what}`);
  }
  return new Misconfigured('InvalidUrl', `${field}.url is not the root of a registry's API: it answered ${status}`);
}
