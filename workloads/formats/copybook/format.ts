import type { Format } from '../format.ts';
import { readCopybook } from './copybook.ts';
import { copybookDecoder } from './decoder.ts';
import { copybookEncoder } from './encoder.ts';

export const copybook: Format = {
  decoder: (settings) => copybookDecoder(readCopybook(settings)),
  encoder: (settings) => copybookEncoder(readCopybook(settings)),
};
