// Makes up copybooks, each with one record's values. It shares no code with the format that it tests.
export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  /** From 0 up to, but not including, the limit. */
  below(limit: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: ArrayLike<T>): T {
    return choices[this.below(choices.length)];
  }

  text(alphabet: string, length: number): string {
    return Array.from({ length }, () => this.pick(alphabet)).join('');
  }
}

/** One occurrence of an elementary item. */
export interface Assignment {
  /** With its subscripts. */
  name: string;
  literal: string;
  clauses: string;
  kind: 'text' | 'zoned' | 'edited' | 'bits';
  isCounter?: boolean;
}

export interface Generated {
  name: string;
  copybook: string;
  when: Record<string, string>;
  json: string;
  /** In the order of their places. */
  assignments: Assignment[];
  /** Each level 88 outside a table or a view, as its path in the event. */
  conditions: string[][];
}

interface Kind {
  clauses: string;
  kind: Assignment['kind'];
  value(): string;
}

const nines = (count: number): string => (count > 0 ? `9(${count})` : '');

function numberOf(dice: Dice, digits: number, scale: number, signed: boolean): string {
  const stored = BigInt(dice.text('0123456789', dice.oneIn(3) ? digits : dice.below(digits + 1)));
  const text = String(stored * 10n ** BigInt(Math.max(-scale, 0))).padStart(scale + 1, '0');
  const sign = signed && stored > 0n && dice.oneIn(2) ? '-' : '';
  return sign + (scale > 0 ? `${text.slice(0, -scale)}.${text.slice(-scale)}` : text);
}

function numeric(dice: Dice, usage: string, maxDigits: number, mayScale: boolean): Kind {
  // GnuCOBOL gives COMP-5 a single byte if that is enough, and IBM gives it two.
  const digits = Math.max(1 + dice.below(dice.oneIn(3) ? maxDigits : 9), usage.includes('COMP-5') ? 3 : 1);
  const signed = dice.oneIn(2);
  const zeros = mayScale && digits < 15 && dice.oneIn(6) ? 1 + dice.below(3) : 0;
  const scale = zeros ? dice.pick([-zeros, digits + zeros]) : dice.oneIn(2) ? 0 : dice.below(digits + 1);
  const plain = nines(digits - scale) + (scale ? `V${nines(scale)}` : '');
  const picture = !zeros ? plain : scale < 0 ? `${nines(digits)}P(${zeros})` : `VP(${zeros})${nines(digits)}`;
  const sign = signed && !usage ? dice.pick(['', '', 'SIGN LEADING', 'LEADING SEPARATE', 'TRAILING SEPARATE']) : '';
  return {
    clauses: `PIC ${signed ? 'S' : ''}${picture} ${usage}${sign}`,
    kind: usage ? 'bits' : 'zoned',
    value: () => numberOf(dice, digits, scale, signed),
  };
}

/** Each with its digits and scale. */
const editedPictures: [string, number, number][] = [
  ['Z,ZZ9.99CR', 6, 2],
  ['ZZZ,ZZZ.ZZ', 8, 2],
  ['$$,$$9.99DB', 6, 2],
  ['$**,**9.99', 7, 2],
  ['***.**', 5, 2],
  ['+9(5).9(3)', 8, 3],
  ['-(6)9', 6, 0],
  ['++,+++.99', 6, 2],
  ['$$$$.$$', 5, 2],
  ['Z(4)9-', 5, 0],
  ['ZZ9V99+', 5, 2],
  ['99/99/9999', 8, 0],
  ['99B990', 4, 0],
  ['-ZZ9.9 BLANK WHEN ZERO', 4, 1],
];

function elementary(dice: Dice, maySync: boolean): Kind {
  const choice = dice.below(12);
  if (choice < 2) {
    const length = 1 + dice.below(12);
    const value = () => JSON.stringify(dice.text('ABCXYZabcxyz0189 .,-+$/*', dice.below(length + 1)).trimEnd());
    return { clauses: `PIC X(${length})`, kind: 'text', value };
  }
  if (choice < 5) return numeric(dice, '', 31, true);
  // GnuCOBOL stores the wrong digits for COMP-3 with P, and aligns 8 bytes to 8.
  if (choice < 7) return numeric(dice, dice.pick(['COMP-3', 'PACKED-DECIMAL']), 31, false);
  if (choice < 9) {
    const usage = dice.pick(['COMP', 'BINARY', 'COMP-4', 'COMP-5']);
    return maySync && dice.oneIn(2) ? numeric(dice, `${usage} SYNC`, 9, false) : numeric(dice, usage, 18, false);
  }
  if (choice < 10) {
    const clauses = dice.pick(['COMP-1', 'COMP-2']) + (maySync && dice.oneIn(2) ? ' SYNC' : '');
    return { clauses, kind: 'bits', value: () => String((dice.below(8000) - 4000) / 8) };
  }
  const [picture, digits, scale] = dice.pick(editedPictures);
  const signed = /[+-]|CR|DB/.test(picture);
  return { clauses: `PIC ${picture}`, kind: 'edited', value: () => numberOf(dice, digits, scale, signed) };
}

interface Place {
  level: number;
  path: string[];
  inTable: boolean;
  inView: boolean;
}

/** Makes the JSON members of one occurrence. */
type Members = (subscripts: number[]) => string[];

/**
 * Every name has the seed in it, so that many copybooks can share one program. GnuCOBOL miscounts REDEFINES and slack
 * in a record whose fields slide, and misses some sliding tables within groups, so only a `mixed` copybook has those.
 */
export function generateCopybook(seed: number, mixed = false): Generated {
  const dice = new Dice(seed);
  const name = `R${seed}`;
  const result: Generated = { name, copybook: `01 ${name}.\n`, when: {}, json: '', assignments: [], conditions: [] };
  const [maySlide, mayOverlay] = [mixed || seed % 2 === 0, mixed || seed % 2 === 1];
  let count = 0;
  const nextName = (): string => `${name}F${++count}`;
  const entry = (level: number, text: string) => (result.copybook += `${' '.repeat(level)}${level} ${text}.\n`);
  const subscripted = (field: string, subscripts: number[]) =>
    field + (subscripts.length ? `(${subscripts.join(' ')})` : '');

  function field(place: Place, own: string, extra: string, { clauses, kind, value }: Kind, isCounter?: boolean) {
    entry(place.level, `${own} ${extra} ${clauses}`);
    if (!place.inTable && !place.inView && !extra && kind !== 'edited' && clauses.startsWith('PIC') && dice.oneIn(3)) {
      const [condition, literal] = [nextName(), () => value().replace('""', 'SPACES')];
      entry(88, `${condition} VALUE ${literal()} ${literal()} THRU ${literal()} ZERO`);
      result.conditions.push([...place.path, condition]);
    }
    return (subscripts: number[]): string => {
      const json = value();
      const literal = json.replace('""', 'SPACES');
      result.assignments.push({ name: subscripted(own, subscripts), literal, clauses, kind, isCounter });
      return json;
    };
  }

  /** A field or a group, which makes the JSON of one occurrence. */
  function item(place: Place, own: string, extra: string): (subscripts: number[]) => string {
    const maySync = !place.inTable && !place.inView && mayOverlay;
    if (place.level > 15 || !dice.oneIn(3)) return field(place, own, extra, elementary(dice, maySync));
    entry(place.level, `${own} ${extra}`);
    const members = items({ ...place, level: place.level + 5, path: [...place.path, own] }, 1 + dice.below(3));
    return (subscripts) => `{${members(subscripts).join(',')}}`;
  }

  function table(place: Place, extra: string, length: number): Members {
    const own = nextName();
    const element = item({ ...place, inTable: true }, own, extra);
    return (subscripts) => [`"${own}":[${Array.from({ length }, (_, index) => element([...subscripts, index + 1]))}]`];
  }

  function single(own: string, make: (subscripts: number[]) => string): Members {
    return (subscripts) => [`"${own}":${make(subscripts)}`];
  }

  function one(place: Place): Members {
    const [choice, own] = [dice.below(10), nextName()];
    if (choice === 0) {
      const length = 1 + dice.below(3);
      return table(place, `OCCURS ${length}`, length);
    }
    if (choice === 1 && maySlide && (mixed || place.level === 5) && !place.inTable && !place.inView) {
      const length = dice.below(4);
      const usage = dice.pick(['', 'COMP', 'COMP-3']);
      const kind: Kind = { clauses: `PIC 99 ${usage}`, kind: usage ? 'bits' : 'zoned', value: () => String(length) };
      const counter = single(own, field(place, own, '', kind, true));
      const elements = table(place, `OCCURS 0 TO 3 DEPENDING ON ${own}`, length);
      return (subscripts) => [...counter(subscripts), ...elements(subscripts)];
    }
    if (choice === 2 && mayOverlay && !place.inView) {
      const view = nextName();
      entry(place.level, `${own} PIC X(100)`);
      result.when[view] = 'true';
      return single(view, item({ ...place, inView: true }, view, `REDEFINES ${own}`));
    }
    return single(own, item(place, own, ''));
  }

  function items(place: Place, length: number): Members {
    const all = Array.from({ length }, () => one(place));
    return (subscripts) => all.flatMap((members) => members(subscripts));
  }

  const top: Place = { level: 5, path: [], inTable: false, inView: false };
  // With a packed field, the bytes that belong to no field are low-values.
  const first = nextName();
  const packed = single(first, field(top, first, '', numeric(dice, 'COMP-3', 9, false)));
  const rest = items(top, 3 + dice.below(6));
  result.json = `{${[...packed([]), ...rest([])].join(',')}}`;
  return result;
}
