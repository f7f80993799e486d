import { logger, sasl } from '../kafkajs.ts';
import { Fault, Misconfigured } from '../../faults.ts';
import type { Sasl } from '../../../crds/kafka.ts';
import type { Secrets } from '../../../crds/secret.ts';
import type { Call } from './call.ts';
import type { Connection } from './connection.ts';
import { saslAuthenticate, saslHandshake } from '../protocol/requests.ts';
import { CODE } from '../protocol/errors.ts';
import { TokenSource } from './token-source.ts';

const STEP_MS = 10_000;
/** We stop using a connection at this fraction of its SASL session, before the broker would disconnect it. */
const SESSION_FACTOR = 0.8;
const LENGTH_BYTES = 4;

const listed = (names: string[]): string => names.filter((name) => /^[\w-]{1,20}$/.test(name)).join(' or ');

/** Lists a listener's SASL mechanisms, or returns undefined if it has none. The connection is unusable afterwards. */
export async function requiredMechanisms(connection: Connection, call: Call): Promise<string | undefined> {
  const { errorCode, enabledMechanisms } = await connection.send(saslHandshake({ mechanism: '' }), call, STEP_MS);
  return errorCode === CODE.unsupportedMechanism ? listed(enabledMechanisms) : undefined;
}

/** Logs in over SASL, with kafkajs computing each step. Its faults never quote the broker's error message. */
export class Login {
  readonly #sasl: Sasl;
  readonly #secrets: Secrets;
  readonly #tokens: TokenSource | undefined;

  constructor(settings: Sasl, secrets: Secrets) {
    this.#sasl = settings;
    this.#secrets = secrets;
    this.#tokens = settings.oauth && new TokenSource(settings.oauth, secrets);
  }

  async perform(connection: Connection, call: Call): Promise<void> {
    const mechanism = sasl[this.#sasl.mechanism](await this.#credentials(call));
    await this.#handshake(connection, call);
    // kafkajs replaces whatever a step throws with an error of its own.
    let failure: unknown;
    const exchange = mechanism({
      logger,
      saslAuthenticate: async ({ request, response }) => {
        const reply = await this.#step(connection, await request.encode(), call).catch((error: unknown) => {
          failure = error;
          throw error;
        });
        return response?.parse(await response.decode(reply));
      },
    });
    try {
      await exchange.authenticate();
    } catch {
      if (failure instanceof Fault) throw failure;
      throw new Misconfigured('AuthenticationFailed', `${connection.broker} did not prove that it knows the password`);
    }
  }

  close(): void {
    this.#tokens?.close();
  }

  async #credentials(call: Call): Promise<object> {
    const { username, password, token, extensions = [] } = this.#sasl;
    if (password) return { username, password: this.#secrets(password).toString() };
    const bearer = {
      value: token ? this.#secrets(token).toString().trim() : await this.#tokens?.token(call),
      extensions: Object.fromEntries(extensions.map(({ name, value }) => [name, value])),
    };
    return { oauthBearerProvider: () => bearer };
  }

  async #handshake(connection: Connection, call: Call): Promise<void> {
    const { mechanism } = this.#sasl;
    const { errorCode, enabledMechanisms } = await connection.send(saslHandshake({ mechanism }), call, STEP_MS);
    if (errorCode === CODE.none) return;
    const advice =
      errorCode === CODE.unsupportedMechanism
        ? `does not offer ${mechanism}: set kafka.sasl.mechanism to ${listed(enabledMechanisms)}`
        : 'does not use SASL on this port: remove kafka.sasl, or use another port';
    throw new Misconfigured('AuthenticationFailed', `${connection.broker} ${advice}`);
  }

  async #step(connection: Connection, authBytes: Buffer, call: Call): Promise<Buffer> {
    const sentAt = performance.now();
    const reply = await connection.send(saslAuthenticate({ authBytes }), call, STEP_MS);
    // The broker rejects a token with a challenge instead of an error code, and kafkajs mistakes that for success.
    const challenged = this.#sasl.mechanism === 'OAUTHBEARER' && reply.authBytes.length > LENGTH_BYTES;
    if (reply.errorCode !== CODE.none || challenged) {
      this.#tokens?.forget();
      throw new Misconfigured('AuthenticationFailed', `${connection.broker} refused ${this.#advice()}`);
    }
    const sessionMs = Number(reply.sessionLifetimeMs);
    if (sessionMs > 0) connection.expiresAt = sentAt + sessionMs * SESSION_FACTOR;
    return reply.authBytes;
  }

  #advice(): string {
    const { password, token } = this.#sasl;
    if (token) return 'the token: check that kafka.sasl.token is meant for it and has not expired';
    if (!password) return 'the token: check that it trusts the issuer, and the scope and audience in kafka.sasl.oauth';
    const hint = this.#secrets(password).toString().endsWith('\n') ? ', which ends in a line break' : '';
    return `the login: check kafka.sasl.username and kafka.sasl.password${hint}`;
  }
}
