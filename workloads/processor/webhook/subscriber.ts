import { Fault } from '../../../lib/faults.ts';
import type { WebhookRoute } from '../../../crds/pipeline.ts';
import type { Secrets } from '../../../crds/secret.ts';
import { Endpoint, type ServerLabels } from '../../../lib/http/endpoint.ts';
import type { Content, Position } from '../../../lib/kafka/port.ts';
import { jsonEvent, jsonType, structuredType, xmlType } from '../../formats/cloud-events.ts';
import { recordId } from '../../formats/record-id.ts';
import { refuse } from '../../formats/refusal.ts';
import { decodeOutput } from '../../formats/decode-output.ts';
import { writeValue } from '../../formats/json/write.ts';
import type { Schemas } from '../../formats/schemas.ts';
import { classifyResponse, type Attempt, type RetriableFailure } from './attempt.ts';
import { RefusalStreak } from './refusal-streak.ts';
import { signedHeaders, signingKeys } from './signature.ts';

export const webhookLabels = ({ name }: WebhookRoute): ServerLabels => ({
  server: `the webhook of route ${name}`,
  field: 'webhook',
  unreachable: 'SubscriberUnavailable',
});

/** The server behind a route's webhook. All of the route's tasks in this process share it. */
export class Subscriber {
  readonly route: WebhookRoute;
  readonly streak = new RefusalStreak();
  readonly #endpoint: Endpoint;
  readonly #keys: Buffer[];
  readonly #schemas: Schemas | undefined;
  #retryAt = 0;
  #gone: RetriableFailure | undefined;

  constructor(route: WebhookRoute, secrets: Secrets, schemas: Schemas | undefined) {
    this.route = route;
    this.#endpoint = new Endpoint(route.webhook, webhookLabels(route), secrets);
    this.#keys = signingKeys(secrets(route.webhook.secret).toString(), route.name);
    this.#schemas = schemas;
  }

  /** How much of the subscriber's last Retry-After is left. */
  get retryAfterMs(): number {
    return Math.max(0, this.#retryAt - performance.now());
  }

  /** Set once the subscriber has answered 410. This process then sends it no more requests. */
  get gone(): RetriableFailure | undefined {
    return this.#gone;
  }

  /** Makes one attempt. It rejects only if the schema registry is needed to decode the record, and fails. */
  async post(record: Content, position: Position, signal: AbortSignal): Promise<Attempt> {
    const decoded = await decodeOutput(record, this.#schemas);
    if (decoded.outcome === 'dead') return refuse('WebhookUnreadable', decoded.message);
    if (this.#gone) return this.#gone;
    // CloudEvents are posted in structured mode, so that the signature covers their attributes and no header quotes them.
    const { value, xml, attributes } = decoded;
    const dataType = xml === undefined ? jsonType : xmlType;
    const body = attributes ? jsonEvent(attributes, writeValue(xml ?? value), dataType) : (xml ?? writeValue(value));
    const id = recordId(position, record.value);
    const headers = {
      'content-type': attributes ? structuredType : dataType,
      'idempotency-key': id,
      ...signedHeaders(this.#keys, id, body, Date.now()),
    };
    try {
      const timeoutMs = this.route.webhook.timeoutSeconds * 1000;
      const answer = await this.#endpoint.send({ method: 'POST', headers, body, timeoutMs, signal });
      const attempt = classifyResponse(this.route.name, answer.status, answer.headers['retry-after'], Date.now());
      if (attempt.outcome === 'delivered') this.streak.accepted();
      if (attempt.outcome === 'failed' && attempt.reason === 'SubscriberGone') this.#gone = attempt;
      if (attempt.outcome === 'failed' && attempt.retryAfterMs) {
        this.#retryAt = Math.max(this.#retryAt, performance.now() + attempt.retryAfterMs);
      }
      return attempt;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return { outcome: 'failed', reason: error.reason, message: error.message };
    }
  }
}
