import type { Format } from './format.ts';

/** Each is imported lazily, so that a format's libraries take no memory unless a spec uses it. */
const formats = {
  Json: async () => (await import('./json/format.ts')).json,
  JsonSchema: async () => (await import('./json-schema/format.ts')).jsonSchema,
  Avro: async () => (await import('./avro/format.ts')).avro,
  Copybook: async () => (await import('./copybook/format.ts')).copybook,
  Xml: async () => (await import('./xml/format.ts')).xml,
} satisfies Record<string, () => Promise<Format>>;

export type FormatName = keyof typeof formats;

export const loadFormat = (name: FormatName): Promise<Format> => formats[name]();
