import { z } from 'zod';
import { Misconfigured, Unavailable } from '../../faults.ts';
import type { OauthClient } from '../../../crds/kafka.ts';
import type { Secrets } from '../../../crds/secret.ts';
import { Endpoint, type HttpResponse } from '../../http/endpoint.ts';
import type { Call } from './call.ts';

const FETCH_MS = 10_000;
/** We renew a token at the first fraction of its lifetime, and stop using it at the second. */
const RENEW_FACTOR = 0.5;
const EXPIRY_FACTOR = 0.9;

const labels = { server: 'the token endpoint', field: 'kafka.sasl.oauth', unreachable: 'TokenUnavailable' } as const;

const tokenResponse = z.object({
  access_token: z.string().regex(/^[\w.~+/-]+=*$/),
  expires_in: z.coerce.number().positive().catch(60),
});

/** The codes of RFC 6749, section 5.2. Faults quote nothing else from a response, since the URL may lead anywhere. */
const errorResponse = z.object({
  error: z.enum([
    'invalid_request',
    'invalid_client',
    'invalid_grant',
    'unauthorized_client',
    'unsupported_grant_type',
    'invalid_scope',
  ]),
});

function parseToken({ status, body }: HttpResponse): z.output<typeof tokenResponse> {
  let json: unknown;
  try {
    json = JSON.parse(body);
  } catch {
    // The body is not JSON, so the fault reports only the status.
  }
  const { data } = tokenResponse.safeParse(json);
  if (status === 200 && data) return data;
  const message = `${labels.server} gave no token (${errorResponse.safeParse(json).data?.error ?? `HTTP ${status}`})`;
  if (status >= 500 || status === 429) throw new Unavailable(labels.unreachable, message);
  throw new Misconfigured('AuthenticationFailed', `${message}: check ${labels.field}`);
}

/** Gets access tokens with the OAuth client credentials grant. All connections share one token. */
export class TokenSource {
  readonly #client: OauthClient;
  readonly #secrets: Secrets;
  readonly #closing = new AbortController();
  #endpoint: Endpoint | undefined;
  #cached: { token: string; renewAt: number; expiresAt: number } | undefined;
  #fetching: Promise<string> | undefined;

  constructor(client: OauthClient, secrets: Secrets) {
    this.#client = client;
    this.#secrets = secrets;
  }

  async token(call: Call): Promise<string> {
    const cached = this.#cached;
    if (cached && performance.now() < cached.renewAt) return cached.token;
    this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined));
    if (cached && performance.now() < cached.expiresAt) {
      // Keep using the old token during the renewal, so that a short outage of the endpoint does no harm.
      this.#fetching.catch(() => undefined);
      return cached.token;
    }
    const token = await call.within(Infinity, this.#fetching);
    if (token === undefined) throw new Unavailable(labels.unreachable, `${labels.server} did not respond in time`);
    return token;
  }

  forget(): void {
    this.#cached = undefined;
  }

  close(): void {
    this.#closing.abort();
  }

  async #fetch(): Promise<string> {
    const { tokenUrl, tls, useProxy, clientId, clientSecret, scope, audience } = this.#client;
    const basic = Buffer.from([clientId, this.#secrets(clientSecret).toString()].map(encodeURIComponent).join(':'));
    const form = { grant_type: 'client_credentials', ...(scope && { scope }), ...(audience && { audience }) };
    const requestedAt = performance.now();
    this.#endpoint ??= new Endpoint({ url: tokenUrl, tls, useProxy }, labels, this.#secrets);
    const response = await this.#endpoint.send({
      method: 'POST',
      headers: {
        authorization: `Basic ${basic.toString('base64')}`,
        'content-type': 'application/x-www-form-urlencoded',
        accept: 'application/json',
      },
      body: new URLSearchParams(form).toString(),
      timeoutMs: FETCH_MS,
      signal: this.#closing.signal,
    });
    const { access_token: token, expires_in: seconds } = parseToken(response);
    const after = (factor: number): number => requestedAt + seconds * 1000 * factor;
    this.#cached = { token, renewAt: after(RENEW_FACTOR), expiresAt: after(EXPIRY_FACTOR) };
    return token;
  }
}
