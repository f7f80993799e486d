import { anyShape } from '../../../lib/values/shape.ts';
import { jsonType } from '../cloud-events.ts';
import type { Format } from '../format.ts';
import { readValue } from './read.ts';
import { writeValue } from './write.ts';

/** JSON without a schema does not need ajv, so that is loaded last. */
export const json: Format = {
  async decoder(settings) {
    if (settings.schema === undefined) return { shape: anyShape, decode: readValue, json: {} };
    return (await import('../json-schema/format.ts')).checkedDecoder(settings);
  },
  async encoder(settings) {
    if (settings.schema === undefined) {
      return { contentType: jsonType, encode: (value) => Buffer.from(writeValue(value)) };
    }
    return (await import('../json-schema/format.ts')).checkedEncoder(settings, false);
  },
};
