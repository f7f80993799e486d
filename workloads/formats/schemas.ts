import type { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** A schema in the form that a Confluent-compatible registry stores. */
export interface Schema {
  schemaType: string;
  schema: string;
  /** The texts of the schemas that it refers to, each after those that it needs. Only `byId` sets it. */
  imports?: readonly string[];
}

export interface Schemas {
  /** Registers the schema, unless the subject already has it. */
  idOf(subject: string, schema: Schema): Promise<number>;
  /** Returns nothing if the registry says that it has no schema with this id. */
  byId(id: number): Promise<Schema | undefined>;
}

export const subjectOf = ({ topic }: { topic: string }): string => `${topic}-value`;
