// Reads and writes dates by a pattern such as CCYYMMDD. Every field has a fixed width.
import type { Decimal } from '../../values/decimal.ts';
import { asKey } from '../runtime/comparison.ts';
import { spend } from '../runtime/cost.ts';
import { Problem } from '../runtime/datum.ts';
import type { Timestamp } from '../runtime/time.ts';
import { fromLocal, monthAndDay, noSuchDay, outOfRange, readOffset, toZoned, utc } from './calendar.ts';
import type { Zone, ZonedTime } from './calendar.ts';
import { decimal, func, nothing, parsed, string, timestamp, type Overload, type Parameter } from './overload.ts';
import { timestampText, timeZone } from './timestamps.ts';

type FieldName = Exclude<keyof ZonedTime, 'dayOfWeek'>;

/** A string stands for itself. */
type Pattern = readonly (string | { name: FieldName; width: number })[];

const symbols: [FieldName, ...string[]][] = [
  ['year', 'CCYY', 'YYYY', 'yyyy', 'YY', 'yy'],
  ['month', 'MM'],
  ['dayOfYear', 'DDD'],
  ['day', 'DD', 'dd'],
  ['hour', 'HH', 'hh'],
  ['minute', 'mm'],
  ['second', 'ss'],
  ['nano', 'S{1,9}'],
  ['offset', 'XXX'],
];

/** Has one group for each row of symbols, then one for text in quotes, and one for any other character but a letter. */
const token = new RegExp(
  `${symbols.map(([, ...forms]) => `(${forms.join('|')})`).join('|')}|'([^']+)'|([^A-Za-z']|T)|.`,
  'gs',
);

/** Without the field before it, each of these is most likely a slip between MM and mm, or SS and ss. */
const needs: Partial<Record<FieldName, FieldName>> = { minute: 'hour', nano: 'second' };

function parsePattern(text: string): Pattern | Problem {
  spend(10 * text.length);
  const pattern: Pattern[number][] = [];
  const seen = new Set<FieldName>();
  for (const [written, ...groups] of text.matchAll(token)) {
    const index = groups.findIndex(Boolean);
    if (index < 0) {
      return new Problem("a pattern has CCYY, YY, MM, DD, DDD, HH, mm, ss, SSS and XXX; put other letters in 'quotes'");
    }
    const name = symbols[index]?.[0];
    if (name) {
      const needed = needs[name];
      if ((needed && !seen.has(needed)) || (name === 'month' && [...seen].at(-1) === 'hour')) {
        return new Problem('in a pattern, MM is the month, and a time is HHmmss, with SSS for its fraction');
      }
      if (seen.has(name)) return new Problem('the pattern has a field twice');
      seen.add(name);
    }
    pattern.push(name ? { name, width: written.length } : (groups[index] ?? ''));
  }
  return seen.size > 0 ? pattern : new Problem('the pattern has no field, such as CCYY');
}

function parseReadablePattern(text: string): Pattern | Problem {
  const pattern = parsePattern(text);
  if (pattern instanceof Problem) return pattern;
  const widthOf = (name: FieldName): number | undefined =>
    pattern.filter((part) => typeof part !== 'string').find((field) => field.name === name)?.width;
  if (widthOf('year') === 2)
    return new Problem('YY does not tell the century; add it, as in "20" + text, and use CCYY');
  if (widthOf('dayOfYear') && (widthOf('month') ?? widthOf('day'))) return new Problem('DDD cannot go with MM or DD');
  return pattern;
}

const misfit = new Problem('the date does not fit the pattern');

/** A number has lost its leading zeros, so it gets them back. A year has none, and one that is short is a mistake. */
function digitsOf(number: Decimal, pattern: Pattern): string {
  const [first] = pattern;
  if (typeof first === 'object' && first.name === 'year') return asKey(number)?.toString() ?? '';
  const width = pattern.reduce((sum, part) => sum + (typeof part === 'string' ? part.length : part.width), 0);
  return asKey(number)?.toString().padStart(width, '0') ?? '';
}

function readDate(date: string | Decimal | null, pattern: Pattern, zone = utc): Timestamp | Problem | null {
  if (date === null) return null;
  spend(4 * pattern.length);
  const text = typeof date === 'string' ? date : digitsOf(date, pattern);
  const read: Partial<ZonedTime> = {};
  let at = 0;
  for (const part of pattern) {
    if (typeof part === 'string') {
      if (!text.startsWith(part, at)) return misfit;
      at += part.length;
    } else if (part.name === 'offset') {
      const written = /^(?:Z|[+-]\d\d:?\d\d)/.exec(text.slice(at))?.[0] ?? '';
      read.offset = readOffset(written);
      if (read.offset === undefined) return misfit;
      at += written.length;
    } else {
      const digits = text.slice(at, (at += part.width));
      if (!/^\d+$/.test(digits)) return misfit;
      read[part.name] = Number(part.name === 'nano' ? digits.padEnd(9, '0') : digits);
    }
  }
  if (at !== text.length) return misfit;

  const { offset, dayOfYear } = read;
  const local = { year: 1970, month: 1, day: 1, hour: 0, minute: 0, second: 0, nano: 0, ...read };
  const day = dayOfYear === undefined ? local : monthAndDay(local.year, dayOfYear);
  return day ? fromLocal({ ...local, ...day }, offset === undefined ? zone : () => offset) : noSuchDay;
}

const padded = (value: number, width: number): string => String(value).padStart(width, '0');

function writeOffset(offset: number): string {
  const seconds = Math.abs(offset);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, ...(seconds % 60 ? [seconds % 60] : [])];
  return offset === 0 ? 'Z' : (offset < 0 ? '-' : '+') + parts.map((part) => padded(part, 2)).join(':');
}

function writeDate(date: Timestamp | null, pattern: Pattern, zone = utc): string | Problem | null {
  if (date === null) return null;
  spend(4 * pattern.length);
  const time = toZoned(date, zone);
  if (time.year < 1 || time.year > 9999) return outOfRange;
  const parts = pattern.map((part) => {
    if (typeof part === 'string') return part;
    const { name, width } = part;
    if (name === 'offset') return writeOffset(time.offset);
    return name === 'nano' ? padded(time.nano, 9).slice(0, width) : padded(time[name], width).slice(-width);
  });
  return parts.join('');
}

const declarations = <T>(
  name: string,
  dates: Parameter<T>[],
  pattern: Parameter<Pattern>,
  result: 'timestamp' | 'string',
  body: (date: T, pattern: Pattern, zone?: Zone) => Timestamp | string | Problem | null,
): Overload[] =>
  dates.flatMap((date) => [
    func<[T, Pattern]>(name, [date, pattern], result, body),
    func<[T, Pattern, Zone]>(name, [date, pattern, timeZone], result, body),
  ]);

export const dateFunctions: Overload[] = [
  ...declarations<string | Decimal | null>(
    'parseDate',
    [string, decimal, nothing],
    parsed(parseReadablePattern),
    'timestamp',
    readDate,
  ),
  ...declarations('formatDate', [timestamp, timestampText, nothing], parsed(parsePattern), 'string', writeDate),
];
