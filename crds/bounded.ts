// Strings and numbers with bounds. The API server needs a string's maximum length to estimate the cost of a CEL rule.
import { z } from 'zod';

export const integer = (min: number, max: number): z.ZodInt => z.int().min(min).max(max);

export const nonEmpty = (maxLength: number): z.ZodString => z.string().min(1).max(maxLength);

export const matching = (maxLength: number, pattern: RegExp, message: string): z.ZodString =>
  z.string().max(maxLength).regex(pattern, message);

export const boundedRecord = (value: z.ZodString, max: number): z.ZodRecord<z.ZodString, z.ZodString> =>
  z
    .record(z.string(), value)
    .refine((all) => Object.keys(all).length <= max, `must have at most ${max} entries`)
    .meta({ maxProperties: max });

export const expression = nonEmpty(4096);
