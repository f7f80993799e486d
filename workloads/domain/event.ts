import { z } from 'zod';
import { readJson } from './json.ts';
import { refuse, type Refusal } from './refusal.ts';

const text = z.string().nullish();

const person = z.object({
  id: z.int().nullish(),
  code: text,
  first_name: text,
  last_name: text,
  address: text,
  phone: text,
  mobile: text,
  email: text,
});
export type Person = z.output<typeof person>;

const client = z.object({
  id: z.string().min(1),
  code: text,
  insuredPerson: person,
  client_category_id: z.int32(),
});
export type Client = z.output<typeof client>;

export const eventTypes = ['ClientCreated', 'ClientUpdated'];

const clientEvent = z.object({ txid: text, type: z.string(), timestamp: z.number().nullish(), payload: client });
export type ClientEvent = z.output<typeof clientEvent>;

export function readEvent(bytes: Buffer | null): { outcome: 'read'; event: ClientEvent } | Refusal {
  const body = readJson(bytes);
  if (body.outcome === 'dead') return body;
  const { success, data: event, error } = clientEvent.safeParse(body.json);
  if (!success) {
    const faults = error.issues.map(({ path, message }) => `${path.join('.') || 'the event'}: ${message}`);
    return refuse('InvalidEvent', faults.join('; '));
  }
  if (!eventTypes.includes(event.type)) return refuse('UnknownType', `type is not ${eventTypes.join(' or ')}`);
  return { outcome: 'read', event };
}
