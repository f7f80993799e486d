// Chooses a field's codec, and adapts it to the values of events.
import { Decimal } from '../../../../lib/values/decimal.ts';
import type { Value } from '../../../../lib/values/value.ts';
import { charsetOf, type Charset } from '../charset.ts';
import type { Source } from '../coding.ts';
import type { NumberStorage, Storage } from '../storage.ts';
import type { Precision } from '../syntax/picture.ts';
import { binaryCodec } from './binary.ts';
import { Misfit, type Codec } from './codec.ts';
import { badDigit } from './digits.ts';
import { editedCodec } from './edited.ts';
import { floatCodec } from './float.ts';
import { packedCodec } from './packed.ts';
import { nationalCodec, opaqueCodec, textCodec } from './text.ts';
import { zonedCodec } from './zoned.ts';

const needsText = new Misfit('must be text; convert it with string()');
const needsNumber = new Misfit('must be a number; convert text with decimal()');

const latin1 = charsetOf(819) as Charset;

/** A printed number with the usage NATIONAL has the same characters, in UTF-16. */
function inUtf16(narrow: Codec<Decimal>, size: number): Codec<Decimal> {
  function read({ bytes, coding }: Source, at: number): Decimal | null | Misfit {
    const units = Array.from({ length: size / 2 }, (_, index) => bytes.readUInt16BE(at + 2 * index));
    if (units.some((unit) => unit > 0xff && unit !== 0xffff)) return badDigit;
    return narrow.read({ bytes: Buffer.from(units), coding: { ...coding, charset: latin1 }, text: undefined }, 0);
  }
  return {
    read,
    check: read,
    write(value, bytes, at, coding) {
      const own = Buffer.alloc(size / 2);
      const misfit = narrow.write(value, own, 0, { ...coding, charset: latin1 });
      own.forEach((byte, index) => bytes.writeUInt16BE(byte, at + 2 * index));
      return misfit;
    },
  };
}

function numberCodec(storage: NumberStorage): Codec<Decimal> {
  const { size, usage } = storage;
  if (storage.kind === 'float') return floatCodec(size);
  if (storage.kind === 'packed') return packedCodec(storage, size);
  if (storage.kind === 'binary') return binaryCodec(storage, size, usage === 'COMP-5');
  const printed = storage.kind === 'zoned' ? zonedCodec(storage) : editedCodec(storage);
  return usage === 'NATIONAL' ? inUtf16(printed, size) : printed;
}

function ofText(codec: Codec<string>): Codec<Value> {
  return {
    ...codec,
    write: (value, bytes, at, coding) =>
      value === null || typeof value === 'string' ? codec.write(value, bytes, at, coding) : needsText,
  };
}

/** A code such as `00123` may be written to a numeric field as it is. */
function ofNumbers(codec: Codec<Decimal>, code: RegExp): Codec<Value> {
  return {
    ...codec,
    write(value, bytes, at, coding) {
      if (value === null || value instanceof Decimal) return codec.write(value, bytes, at, coding);
      if (typeof value !== 'string' || !code.test(value)) return needsNumber;
      return codec.write(new Decimal(value.replace(/^(-?)0+(?=\d)/, '$1')), bytes, at, coding);
    },
  };
}

function withZeros(codec: Codec<Decimal>, { digits, scale }: Precision): Codec<Value> {
  return {
    ...ofNumbers(codec, /^-?\d{1,40}(\.\d{1,40})?$/),
    read(source, at) {
      const value = codec.read(source, at);
      if (!(value instanceof Decimal)) return value;
      return value.toString().replace(/\d+/, (whole) => whole.padStart(digits - scale, '0'));
    },
  };
}

export function codecOf(storage: Storage, asText = false): Codec<Value> {
  const { size, usage } = storage;
  if (storage.kind === 'opaque') return ofText(opaqueCodec(size, usage === 'DISPLAY-1'));
  if (storage.kind === 'text' || (storage.kind === 'edited' && asText)) {
    return ofText(
      (usage === 'NATIONAL' ? nationalCodec : textCodec)(size, storage.kind === 'text' && storage.justified),
    );
  }
  const codec = numberCodec(storage);
  return asText && storage.kind !== 'float' ? withZeros(codec, storage) : ofNumbers(codec, /^\d{1,40}$/);
}
