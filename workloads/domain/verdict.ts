import type { Route } from '../../crds/client-pipeline.ts';
import type { Categories } from './categories.ts';
import { readEvent, type Client, type Message } from './event.ts';
import { refuse, type Refusal } from './refusal.ts';

export interface ClientOutput {
  client_id: string;
  client_code: string | null;
  client_category_id: number;
  client_category_name: string;
  first_name: string | null;
  last_name: string | null;
  address: string | null;
  phone: string | null;
  mobile: string | null;
  email: string | null;
}

export type Verdict = { outcome: 'routed'; route: Route; client: ClientOutput } | Refusal;

export function decide(message: Message, categories: Pick<Categories, 'name'>, routes: readonly Route[]): Verdict {
  const read = readEvent(message);
  if (read.outcome === 'dead') return read;
  const client = read.event.payload;
  if (client.client_category_id <= 0) return refuse('InvalidCategory', 'payload.client_category_id is zero or less');
  const category = categories.name(client.client_category_id);
  if (category === undefined) {
    return refuse('UnknownCategory', 'payload.client_category_id is not in the category table');
  }
  const route = routes.find((candidate) => takes(candidate, category));
  if (!route) return refuse('NoRoute', 'no route takes the client');
  return { outcome: 'routed', route, client: flatten(client, category) };
}

function takes({ categories }: Route, category: string): boolean {
  return categories?.some((name) => name.toLowerCase() === category.toLowerCase()) ?? true;
}

function flatten({ id, code, client_category_id, insuredPerson: person }: Client, category: string): ClientOutput {
  return {
    client_id: id,
    client_code: code ?? null,
    client_category_id,
    client_category_name: category,
    first_name: person.first_name ?? null,
    last_name: person.last_name ?? null,
    address: person.address ?? null,
    phone: person.phone ?? null,
    mobile: person.mobile ?? null,
    email: person.email ?? null,
  };
}
