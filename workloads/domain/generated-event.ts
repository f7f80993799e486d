import { base, en, Faker, type Randomizer } from '@faker-js/faker';
import { standardCategories } from './categories.ts';
import type { Client, ClientEvent } from './event.ts';

export interface Scenario {
  seed: number;
  clients: number;
  invalidPercent: number;
}

export interface GeneratedEvent {
  clientId: string;
  body: string;
  invalid: boolean;
}

/** Events keep a clock of their own, one second apart, so that they depend on nothing but the seed. */
const firstTimestamp = Date.UTC(2025, 0, 1);
const firstClientId = 100_000;

/** Spreads the bits of a 32-bit number. */
function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** It is seeded afresh for every event, which Faker's own generator is too slow for. */
function counterRandomizer(): Randomizer {
  let state = 0;
  return {
    seed(parts) {
      state = [parts].flat().reduce((mixed, part) => scramble(mixed + part + 1), 0);
    },
    next() {
      state = (state + 0x9e3779b9) >>> 0;
      return scramble(state) / 2 ** 32;
    },
  };
}

const faker = new Faker({ locale: [en, base], randomizer: counterRandomizer() });
const streams = { client: 1, event: 2 };
const categoryIds = [...standardCategories.keys()];

/** Each is a way for an event to become a dead letter. */
const defects: ((event: ClientEvent) => string)[] = [
  (event) => JSON.stringify({ ...event, payload: { ...event.payload, client_category_id: -1 } }),
  (event) => JSON.stringify({ ...event, payload: { ...event.payload, client_category_id: 9999 } }),
  (event) => JSON.stringify({ ...event, payload: { ...event.payload, insuredPerson: undefined } }),
  (event) => JSON.stringify({ ...event, type: 'ClientMerged' }),
  (event) => JSON.stringify(event).slice(0, -20),
];

/** Event `n` of a scenario. The first events create the clients, and each later one moves a client to a new address. */
export function generateEvent({ seed, clients, invalidPercent }: Scenario, n: number): GeneratedEvent {
  faker.seed([seed, streams.event, n]);
  const index = n < clients ? n : faker.number.int(clients - 1);
  // The house number is the event's number, so that no two outputs are alike and a reader can check their order.
  const address = `${n + 1} ${faker.location.street()}`;
  const defect = faker.helpers.arrayElement(defects);

  const payload = generateClient(seed, index, address);
  const type = n < clients ? 'ClientCreated' : 'ClientUpdated';
  const event = { txid: payload.id, type, timestamp: firstTimestamp + n * 1000, payload };
  const invalid = Math.floor(((n + 1) * invalidPercent) / 100) > Math.floor((n * invalidPercent) / 100);
  return { clientId: payload.id, body: invalid ? defect(event) : JSON.stringify(event), invalid };
}

/** Phone numbers and mail domains are those reserved for fiction. */
function generateClient(seed: number, index: number, address: string): Client {
  faker.seed([seed, streams.client, index]);
  const first = faker.person.firstName();
  const last = faker.person.lastName();
  const phone = (): string => `555-0${faker.number.int({ min: 100, max: 199 })}`;
  return {
    id: String(firstClientId + index),
    code: `C${index + 1}`,
    insuredPerson: {
      id: index + 1,
      code: `P${index + 1}`,
      first_name: first,
      last_name: last,
      address,
      phone: phone(),
      mobile: phone(),
      email: `${`${first}.${last}`.toLowerCase().replace(/[^a-z.-]/g, '')}@example.com`,
    },
    client_category_id: faker.helpers.arrayElement(categoryIds),
  };
}
