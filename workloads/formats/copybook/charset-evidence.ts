// Tells ASCII from EBCDIC by a record's bytes, for when its header and the spec disagree or may both be wrong.
import type { Copybook } from './copybook.ts';
import { lineOf, type Item } from './layout.ts';
import { isCharacters } from './storage.ts';

const isAsciiSpaceOrDigit = (byte: number): boolean => byte === 0x20 || (byte >= 0x30 && byte <= 0x39);
const isAsciiLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
const isAsciiText = (byte: number): boolean => isAsciiSpaceOrDigit(byte) || isAsciiLetter(byte);
/** A space, a capital or a digit. */
const isEbcdicText = (byte: number): boolean => byte === 0x40 || byte >= 0xc1;

export interface CharsetEvidence {
  /** False when in doubt. */
  showsEbcdic(bytes: Buffer): boolean;
  /** False when in doubt. */
  showsAscii(bytes: Buffer): boolean;
}

/** A packed or binary field can hold any byte, so only the places that hold characters in every record are evidence. */
export function charsetEvidence({ items, records }: Copybook): CharsetEvidence {
  const isFixed = (item: Item): boolean =>
    item.anchor === records[0].anchor &&
    lineOf(item).every(
      (one) => !one.table && !one.parent?.areas.some(({ views }) => views.length > 1 && views.includes(one)),
    );
  const fields =
    records.length > 1 ? [] : items.filter((item) => item.storage && isCharacters(item.storage) && isFixed(item));

  function some(bytes: Buffer, test: (byte: number) => boolean): boolean {
    for (const { offset, size } of fields) {
      const end = Math.min(offset + size, bytes.length);
      for (let at = offset; at < end; at++) if (test(bytes[at] as number)) return true;
    }
    return false;
  }

  return {
    showsEbcdic(bytes) {
      if (fields.length === 0) return 2 * bytes.filter(isEbcdicText).length > bytes.length;
      const characters = Buffer.concat(fields.map(({ offset, size }) => bytes.subarray(offset, offset + size)));
      return characters.filter(isEbcdicText).length > characters.filter(isAsciiText).length;
    },
    // In EBCDIC, ASCII's spaces and digits are control characters.
    showsAscii: (bytes) =>
      !some(bytes, (byte) => byte < 0x20 || byte > 0x7e || byte === 0x40) && some(bytes, isAsciiSpaceOrDigit),
  };
}
