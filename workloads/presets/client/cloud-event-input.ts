import type { Header } from '../../../lib/kafka/port.ts';
import { readDocument, withExactIntegers } from './document.ts';
import { headerText } from '../../formats/headers.ts';
import { isObject, type ReadJson } from '../../formats/json.ts';
import { refuse, type Refusal } from '../../formats/refusal.ts';

type Json = Record<string, unknown>;

/** As in `com.example.client.created` and `com.example.ClientCreated.v1`. */
const knownType = /(?:^|\W)client[._-]?(created|updated)(?:\.v\d+)?$/i;

/** In binary mode, a CloudEvent's attributes are headers. */
export const isAttributeHeader = (name: string): boolean => name.startsWith('ce_');

/**
 * Returns the event inside a CloudEvent, and any other JSON unchanged. The data may be a whole event or just the client.
 * Structured mode is recognised by `specversion`, because not every queue keeps a content type.
 */
export function unwrapCloudEvent(json: Json, headers: readonly Header[]): ReadJson | Refusal {
  const structured = 'specversion' in json;
  const attribute = (name: string): unknown => (structured ? json[name] : headerText({ headers }, `ce_${name}`));
  const version = attribute('specversion');
  if (version === undefined) return { outcome: 'read', json };
  if (version !== '1.0') return refuse('InvalidEvent', 'specversion: must be 1.0');

  const data = structured ? structuredData(json) : { outcome: 'read' as const, json };
  if (data.outcome === 'dead') return data;
  const type = attribute('type');
  const change = typeof type === 'string' ? knownType.exec(type)?.[1] : undefined;
  const envelope = { type: change ? `Client${change}` : type, timestamp: attribute('time') };
  const inner = isObject(data.json) && 'payload' in data.json ? data.json : { payload: data.json };
  return { outcome: 'read', json: { ...envelope, ...inner } };
}

function structuredData({ data, data_base64: base64 }: Json): ReadJson | Refusal {
  const encoded = typeof base64 === 'string' ? Buffer.from(base64, 'base64') : undefined;
  const bytes = typeof data === 'string' ? Buffer.from(data) : encoded;
  if (!bytes) return { outcome: 'read', json: data };
  const body = readDocument(bytes);
  return body.outcome === 'dead' ? body : { outcome: 'read', json: withExactIntegers(body.text) };
}
