// Converts between instants and what a calendar and a clock show in a time zone. The host's zone is never used.
import { spend } from '../runtime/cost.ts';
import { Problem } from '../runtime/datum.ts';
import { nanosOfSecond, nanosPerSecond, Timestamp } from '../runtime/time.ts';

/** Gives the seconds by which the zone's clocks are ahead of UTC, at this many seconds since 1970. */
export type Zone = (seconds: number) => number;

export interface LocalTime {
  year: number;
  /** Months and days count from 1. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  nano: number;
}

export interface ZonedTime extends LocalTime {
  dayOfYear: number;
  /** Sunday is 0. */
  dayOfWeek: number;
  offset: number;
}

const secondsPerDay = 86_400;

export const utc: Zone = () => 0;

/** Days past the end of the month run on into the next. `Date.UTC` would take the year 50 for 1950. */
const midnight = (year: number, month: number, day: number): Date =>
  new Date(new Date(0).setUTCFullYear(year, month - 1, day));

const earliest = BigInt(midnight(1, 1, 1).getTime() / 1000) * nanosPerSecond;
const end = BigInt(midnight(10_000, 1, 1).getTime() / 1000) * nanosPerSecond;

export const outOfRange = new Problem('a timestamp must be within the years 1 to 9999');

export const checkedTimestamp = (nanos: bigint): Timestamp | Problem =>
  nanos >= earliest && nanos < end ? new Timestamp(nanos) : outOfRange;

/** Reads `Z`, `+01:00` or `+0100` as seconds. */
export function readOffset(text: string): number | undefined {
  if (text === 'Z' || text === 'z') return 0;
  const [, sign, hours, minutes, seconds = 0] = /^([+-]?)([01]\d|2[0-3]):?([0-5]\d)(?::(\d\d))?$/.exec(text) ?? [];
  if (hours === undefined) return undefined;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** By their names in lower case. Only real zones get in, so it stays small. */
const namedZones = new Map<string, Zone>([['utc', utc]]);

export function readZone(name: string): Zone | Problem {
  const offset = readOffset(name);
  if (offset !== undefined) return () => offset;
  // The price is the same whether or not the zone is cached, so that a retry has the same outcome.
  spend(400);
  let zone = namedZones.get(name.toLowerCase());
  if (zone) return zone;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    zone = (seconds) => {
      spend(60);
      return readOffset(format.format(seconds * 1000).split('GMT')[1] ?? '') ?? 0;
    };
  } catch {
    return new Problem('the time zone must be a name such as Europe/Berlin, or an offset such as +01:00');
  }
  namedZones.set(name.toLowerCase(), zone);
  return zone;
}

export function toZoned(timestamp: Timestamp, zone: Zone): ZonedTime {
  spend(20);
  const { seconds, nanos } = timestamp;
  const offset = zone(seconds);
  const date = new Date((seconds + offset) * 1000);
  const year = date.getUTCFullYear();
  return {
    year,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    nano: Number(nanosOfSecond(nanos)),
    dayOfYear: Math.floor((date.getTime() - midnight(year, 1, 0).getTime()) / 1000 / secondsPerDay),
    dayOfWeek: date.getUTCDay(),
    offset,
  };
}

export const noSuchDay = new Problem('there is no such day');

/** Returns undefined if the year has no such day. */
export function monthAndDay(year: number, dayOfYear: number): { month: number; day: number } | undefined {
  const date = midnight(year, 1, dayOfYear);
  return date.getUTCFullYear() === year ? { month: date.getUTCMonth() + 1, day: date.getUTCDate() } : undefined;
}

/** A time that the zone's clocks show twice is taken as the first. One that they skip is a problem. */
export function fromLocal(
  { year, month, day, hour, minute, second, nano }: LocalTime,
  zone: Zone,
): Timestamp | Problem {
  spend(20);
  const date = midnight(year, month, day);
  if (date.getUTCMonth() + 1 !== month || date.getUTCDate() !== day) return noSuchDay;
  if (hour > 23 || minute > 59 || second > 59) return new Problem('there is no such time of day');
  const local = date.getTime() / 1000 + hour * 3600 + minute * 60 + second;
  const offset = [zone(local - secondsPerDay), zone(local + secondsPerDay)].find((one) => zone(local - one) === one);
  if (offset === undefined) return new Problem('the clocks of the time zone skip this time');
  return checkedTimestamp(BigInt(local - offset) * nanosPerSecond + BigInt(nano));
}
