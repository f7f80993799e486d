import type { Decimal } from '../../../../lib/values/decimal.ts';
import type { Coding, Source } from '../coding.ts';

/** Why bytes or a value do not fit a field. It follows the field's name in a sentence, and never quotes a value. */
export class Misfit {
  readonly why: string;

  constructor(why: string) {
    this.why = why;
  }
}

/** Reads and writes one field. The caller has made sure that the bytes are there. */
export interface Codec<V = string | Decimal> {
  read: (source: Source, at: number) => V | null | Misfit;
  /** Gives the same `Misfit` as `read`, without the cost of making the value. Any other result means nothing. */
  check: (source: Source, at: number) => unknown;
  write(value: V | null, bytes: Buffer, at: number, coding: Coding): Misfit | undefined;
}

/** Whether a field holds only spaces, low-values or high-values, as one that was never set does. */
export function isUnset({ bytes, coding }: Source, at: number, size: number): boolean {
  const first = bytes[at];
  // Conversion from EBCDIC turns a high-value into U+009F.
  const isHigh = first === 0xff || (first === 0x9f && coding.conversion !== undefined);
  if (first !== coding.charset.space && first !== 0 && !isHigh) return false;
  for (let index = at + 1; index < at + size; index++) if (bytes[index] !== first) return false;
  return true;
}
