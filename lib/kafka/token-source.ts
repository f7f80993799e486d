import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { z } from 'zod';
import { tlsFault, tlsOptions } from '../../crds/certificates.ts';
import { Fault, Misconfigured, Unavailable } from '../../crds/faults.ts';
import type { OauthClient } from '../../crds/kafka.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { Call } from './call.ts';

const FETCH_MS = 10_000;
const ANSWER_BYTES = 64 * 1024;
/** A token is replaced when this much of its life has passed. */
const LIFE_SHARE = 0.75;
const FIELD = 'kafka.sasl.oauth';

const grant = z.object({
  access_token: z.string().regex(/^[\w.~+/-]+=*$/),
  expires_in: z.coerce.number().positive().catch(60),
});

/** The codes of RFC 6749, section 5.2. Nothing else in an answer is repeated, since the URL may lead anywhere. */
const denial = z.object({
  error: z.enum([
    'invalid_request',
    'invalid_client',
    'invalid_grant',
    'unauthorized_client',
    'unsupported_grant_type',
    'invalid_scope',
  ]),
});

async function readJson(response: IncomingMessage): Promise<unknown> {
  let text = '';
  for await (const chunk of response.setEncoding('utf8') as AsyncIterable<string>) {
    if ((text += chunk).length > ANSWER_BYTES) return undefined;
  }
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Access tokens by the client credentials grant. All sockets share one, and redirects are not followed. */
export class TokenSource {
  readonly #client: OauthClient;
  readonly #secrets: Secrets;
  readonly #server: string;
  #held: { token: string; renewAt: number } | undefined;
  #fetching: { token: Promise<string>; stop: AbortController } | undefined;

  constructor(client: OauthClient, secrets: Secrets) {
    this.#client = client;
    this.#secrets = secrets;
    this.#server = `the token endpoint at ${client.tokenUrl.split('/')[2] ?? ''}`;
  }

  async token(call: Call): Promise<string> {
    if (this.#held && performance.now() < this.#held.renewAt) return this.#held.token;
    const token = await call.within(FETCH_MS, (this.#fetching ??= this.#begin()).token);
    if (token === undefined) throw this.#unreachable('no answer in time');
    return token;
  }

  forget(): void {
    this.#held = undefined;
  }

  close(): void {
    this.#fetching?.stop.abort();
  }

  #begin(): { token: Promise<string>; stop: AbortController } {
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(), FETCH_MS);
    const token = this.#fetch(stop.signal)
      .catch((error: unknown) => {
        if (error instanceof Fault) throw error;
        const cause = stop.signal.aborted ? 'no answer in time' : (error as NodeJS.ErrnoException).code;
        throw tlsFault(error, this.#server, `${FIELD}.tls`) ?? this.#unreachable(cause ?? 'the request failed');
      })
      .finally(() => {
        clearTimeout(timer);
        this.#fetching = undefined;
      });
    return { token, stop };
  }

  async #fetch(signal: AbortSignal): Promise<string> {
    const askedAt = performance.now();
    const response = await this.#post(signal);
    const answer = await readJson(response);
    const { statusCode = 0 } = response;
    const { data } = grant.safeParse(answer);
    if (statusCode === 200 && data) {
      this.#held = { token: data.access_token, renewAt: askedAt + data.expires_in * 1000 * LIFE_SHARE };
      return data.access_token;
    }
    if (statusCode >= 500 || statusCode === 429) throw this.#unreachable(`HTTP ${statusCode}`);
    const cause = denial.safeParse(answer).data?.error ?? `HTTP ${statusCode}`;
    throw new Misconfigured('AuthenticationFailed', `${this.#server} gave no token (${cause}): check ${FIELD}`);
  }

  async #post(signal: AbortSignal): Promise<IncomingMessage> {
    const { tokenUrl, clientId, clientSecret, scope, audience, tls = {} } = this.#client;
    const form = { grant_type: 'client_credentials', ...(scope && { scope }), ...(audience && { audience }) };
    const sent = request(tokenUrl, {
      ...tlsOptions(tls, this.#secrets, `${FIELD}.tls`),
      method: 'POST',
      auth: [clientId, this.#secrets(clientSecret)].map(encodeURIComponent).join(':'),
      headers: { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/json' },
      agent: false,
      signal,
    });
    // A failure after the head has come is reported by the body.
    sent.on('error', () => undefined).end(new URLSearchParams(form).toString());
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    return response;
  }

  #unreachable(cause: string): Unavailable {
    return new Unavailable('TokenUnavailable', `cannot get a token from ${this.#server} (${cause})`);
  }
}
