// CEL's timestamps and durations.
import type { Decimal } from '../../values/decimal.ts';
import { spend } from '../runtime/cost.ts';
import { isInt, Problem } from '../runtime/datum.ts';
import { Duration, nanosPerMilli, nanosPerSecond, type Timestamp } from '../runtime/time.ts';
import { checkedTimestamp, fromLocal, readOffset, readZone, toZoned, utc, type ZonedTime } from './calendar.ts';
import { decimal, duration, func, method, parsed, timestamp, type Overload } from './overload.ts';

const rfc3339 = /^(\d{4})-(\d\d)-(\d\d)[Tt](\d\d):(\d\d):(\d\d)(?:\.(\d{1,9}))?([Zz]|[+-]\d\d:\d\d)$/;

function readTimestamp(text: string): Timestamp | Problem {
  const [, ...parts] = rfc3339.exec(text) ?? [];
  const offset = readOffset(parts[7] ?? '');
  if (offset === undefined) {
    return new Problem('the string is not a time such as 2024-01-31T09:30:00Z; parseDate() reads other forms');
  }
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = parts.map(Number);
  const nano = Number((parts[6] ?? '').padEnd(9, '0'));
  return fromLocal({ year, month, day, hour, minute, second, nano }, () => offset);
}

function fromSeconds(seconds: Decimal): Timestamp | Problem {
  spend(20 + seconds.width);
  const nanos = seconds.round(9, 'Down');
  if (nanos.compare(seconds) !== 0) return tooFine;
  const time = checkedTimestamp(nanos.unscaled);
  return time instanceof Problem ? new Problem(`${time.why}; timestamp() takes seconds, not milliseconds`) : time;
}

const tooFine = new Problem('a time cannot be finer than a nanosecond');

const checkedDuration = (nanos: bigint): Duration | Problem =>
  isInt(nanos) ? new Duration(nanos) : new Problem('a duration must be shorter than 292 years');

const nanosPer = {
  h: 3600n * nanosPerSecond,
  m: 60n * nanosPerSecond,
  s: nanosPerSecond,
  ms: nanosPerMilli,
  us: 1000n,
  µs: 1000n,
  ns: 1n,
};

function readDuration(text: string): Duration | Problem {
  spend(10 + 4 * text.length);
  const unsigned = text.replace(/^[+-]/, '');
  if (unsigned === '0') return new Duration(0n);
  const part = /(?=\.?\d)(\d{0,20})(?:\.(\d{0,20}))?(h|ms|m|s|us|µs|ns)/y;
  let nanos = 0n;
  do {
    const [, whole = '', fraction = '', unit] = part.exec(unsigned) ?? [];
    if (!unit) return new Problem('the string is not a duration such as 1h30m; the units are h, m, s, ms, us and ns');
    const scaled = BigInt(whole + fraction) * nanosPer[unit as keyof typeof nanosPer];
    const scale = 10n ** BigInt(fraction.length);
    if (scaled % scale !== 0n) return tooFine;
    nanos += scaled / scale;
  } while (part.lastIndex < unsigned.length);
  return checkedDuration(text.startsWith('-') ? -nanos : nanos);
}

export const timestampText = parsed(readTimestamp);
export const timeZone = parsed(readZone);

/** CEL counts months and days from 0, except in `getDate`. */
const timestampParts: Record<string, (time: ZonedTime) => number> = {
  getFullYear: ({ year }) => year,
  getMonth: ({ month }) => month - 1,
  getDate: ({ day }) => day,
  getDayOfMonth: ({ day }) => day - 1,
  getDayOfYear: ({ dayOfYear }) => dayOfYear - 1,
  getDayOfWeek: ({ dayOfWeek }) => dayOfWeek,
  getHours: ({ hour }) => hour,
  getMinutes: ({ minute }) => minute,
  getSeconds: ({ second }) => second,
  getMilliseconds: ({ nano }) => Math.floor(nano / 1e6),
};

export const timestampFunctions: Overload[] = [
  func('timestamp', [timestamp], 'timestamp', (value) => value),
  func('timestamp', [timestampText], 'timestamp', (value) => value),
  func('timestamp', [decimal], 'timestamp', fromSeconds),
  func('duration', [duration], 'duration', (value) => value),
  func('duration', [parsed(readDuration)], 'duration', (value) => value),

  func('+', [timestamp, duration], 'timestamp', (a, b) => checkedTimestamp(a.nanos + b.nanos)),
  func('+', [duration, timestamp], 'timestamp', (a, b) => checkedTimestamp(a.nanos + b.nanos)),
  func('+', [duration, duration], 'duration', (a, b) => checkedDuration(a.nanos + b.nanos)),
  func('-', [timestamp, duration], 'timestamp', (a, b) => checkedTimestamp(a.nanos - b.nanos)),
  func('-', [timestamp, timestamp], 'duration', (a, b) => checkedDuration(a.nanos - b.nanos)),
  func('-', [duration, duration], 'duration', (a, b) => checkedDuration(a.nanos - b.nanos)),

  ...Object.entries(timestampParts).flatMap(([name, part]) => [
    method(name, [timestamp], 'int', (time) => BigInt(part(toZoned(time, utc)))),
    method(name, [timestamp, timeZone], 'int', (time, zone) => BigInt(part(toZoned(time, zone)))),
  ]),
  method('getHours', [duration], 'int', ({ nanos }) => nanos / nanosPer.h),
  method('getMinutes', [duration], 'int', ({ nanos }) => nanos / nanosPer.m),
  method('getSeconds', [duration], 'int', ({ nanos }) => nanos / nanosPer.s),
  method('getMilliseconds', [duration], 'int', ({ nanos }) => (nanos % nanosPer.s) / nanosPer.ms),
];
