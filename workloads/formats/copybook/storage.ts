// How an elementary item is stored, which follows from its picture and its usage.
import type { Entry, Sign, Usage } from './syntax/entries.ts';
import { Mistake } from './syntax/mistake.ts';
import type { Editing, Precision } from './syntax/picture.ts';

export type Zoned = { kind: 'zoned'; point: boolean; blankWhenZero: boolean } & Sign & Precision;
export type Edited = { kind: 'edited'; blankWhenZero: boolean } & Editing & Precision;
export type Packed = { kind: 'packed' } & Precision;
export type Binary = { kind: 'binary' } & Precision;

/** With the usage NATIONAL, each character takes two bytes. */
export type Storage = { usage: Usage; size: number } & (
  { kind: 'text'; justified: boolean } | { kind: 'opaque' } | { kind: 'float' } | Zoned | Edited | Packed | Binary
);

export type NumberStorage = Exclude<Storage, { kind: 'text' | 'opaque' }>;

export const isNumber = (storage: Storage | undefined): storage is NumberStorage =>
  storage !== undefined && storage.kind !== 'text' && storage.kind !== 'opaque';

/** The clauses of the groups around an item. */
export type Inherited = Pick<Entry, 'usage' | 'sign' | 'sync'>;

const withoutPicture: Partial<Record<Usage, Storage>> = {
  'COMP-1': { kind: 'float', usage: 'COMP-1', size: 4 },
  'COMP-2': { kind: 'float', usage: 'COMP-2', size: 8 },
  INDEX: { kind: 'opaque', usage: 'INDEX', size: 4 },
  POINTER: { kind: 'opaque', usage: 'POINTER', size: 4 },
};

/** IBM stops at 18 digits. Past that, a field has the fewest bytes that hold its digits and a sign. */
function binarySize(digits: number): number {
  if (digits > 18) return Math.ceil((digits * Math.log2(10) + 1) / 8);
  return digits > 9 ? 8 : digits > 4 ? 4 : 2;
}

export function storageOf(entry: Entry, inherited: Inherited): Storage {
  const { picture, name, justified = false, blankWhenZero = false } = entry;
  const stated = entry.usage ?? inherited.usage;
  const fixed = stated && withoutPicture[stated];
  if (!picture) {
    if (fixed) return fixed;
    throw new Mistake(entry.at, `${name} has neither a picture nor fields of its own`);
  }
  const usage =
    stated ?? (picture.category === 'national' ? 'NATIONAL' : picture.category === 'dbcs' ? 'DISPLAY-1' : 'DISPLAY');
  const width = usage === 'NATIONAL' ? 2 : 1;
  const printed = usage === 'DISPLAY' || usage === 'NATIONAL';
  switch (picture.category) {
    case 'text':
      if (usage === 'DISPLAY') return { kind: 'text', usage, size: picture.length, justified };
      break;
    case 'national':
    case 'dbcs':
      if (usage === 'DISPLAY-1') return { kind: 'opaque', usage, size: 2 * picture.length };
      if (usage === 'NATIONAL' && picture.category === 'national') {
        return { kind: 'text', usage, size: 2 * picture.length, justified };
      }
      break;
    case 'edited':
      if (!printed) break;
      return {
        ...picture,
        kind: 'edited',
        usage,
        size: width * picture.symbols.replace('V', '').length,
        blankWhenZero,
      };
    case 'number': {
      const { digits, scale, signed, point } = picture;
      if (printed) {
        const { leading = false, separate = false } = entry.sign ?? (signed ? inherited.sign : undefined) ?? {};
        const size = width * (digits + Number(separate) + Number(point));
        return {
          kind: 'zoned',
          usage,
          size,
          digits,
          scale,
          signed: signed || separate,
          leading,
          separate,
          point,
          blankWhenZero,
        };
      }
      if (point) break;
      if (usage === 'COMP-3') return { kind: 'packed', usage, size: (digits >> 1) + 1, digits, scale, signed };
      if (usage === 'COMP' || usage === 'COMP-5')
        return { kind: 'binary', usage, size: binarySize(digits), digits, scale, signed };
    }
  }
  throw new Mistake(entry.at, `${name} has the usage ${usage}, which cannot have the picture ${picture.text}`);
}

/** The multiple at which SYNC puts the item. */
export function boundaryOf({ kind, usage, size }: Storage): number {
  if (kind === 'float') return size;
  return kind === 'binary' || usage === 'INDEX' || usage === 'POINTER' ? Math.min(size, 4) : 1;
}

/** Whether it keeps its meaning when the record is converted to another code page. */
export const isCharacters = ({ usage }: Storage): boolean => usage === 'DISPLAY';
