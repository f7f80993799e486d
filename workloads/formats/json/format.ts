import { anyShape } from '../../../lib/values/shape.ts';
import { jsonType } from '../cloud-events.ts';
import type { Format } from '../format.ts';
import { readValue } from './read.ts';
import { writeValue } from './write.ts';

export const json: Format = {
  decoder: () => ({ shape: anyShape, decode: readValue, json: {} }),
  encoder: () => ({ contentType: jsonType, encode: (value) => Buffer.from(writeValue(value)) }),
};
