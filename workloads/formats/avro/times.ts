// Avro counts days, or fractions of a second, from 1970 or from midnight. An event has them as ISO 8601 text.
import { Misfit } from './misfit.ts';
import type { TimeType } from './types.ts';

const secondsPerDay = 86_400;

const date = String.raw`(?<date>(?:\d{4}|[+-]\d{6})-\d\d-\d\d)`;
const time = String.raw`(?<time>\d\d:\d\d:\d\d)(?:\.(?<fraction>\d{1,30}))?`;
const offset = String.raw`(?:[Zz]|(?<sign>[+-])(?<hours>[01]\d|2[0-3]):(?<minutes>[0-5]\d))`;

const spellings = {
  date: { pattern: new RegExp(`^${date}$`), example: '2024-01-31' },
  time: { pattern: new RegExp(`^${time}$`), example: '13:45:00' },
  timestamp: { pattern: new RegExp(`^${date}[Tt]${time}${offset}$`), example: '2024-01-31T13:45:00Z' },
  'local-timestamp': { pattern: new RegExp(`^${date}[Tt]${time}$`), example: '2024-01-31T13:45:00' },
};

/** To the second, without a zone. */
function isoText(seconds: number): string | undefined {
  const instant = new Date(seconds * 1000);
  return Number.isNaN(instant.getTime()) ? undefined : instant.toISOString().slice(0, -'.000Z'.length);
}

export function timeText(count: bigint, { kind, digits }: TimeType): string {
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((count % perSecond) + perSecond) % perSecond;
  const seconds = Number((count - fraction) / perSecond) * (kind === 'date' ? secondsPerDay : 1);
  const text = isoText(seconds);
  if (!text || (kind === 'time' && (seconds < 0 || seconds >= secondsPerDay))) {
    throw new Misfit(`is outside the range of a ${kind}`);
  }
  if (kind === 'date') return text.slice(0, text.indexOf('T'));
  const precise = `${text}.${String(fraction).padStart(digits, '0')}`;
  if (kind === 'time') return precise.slice(text.indexOf('T') + 1);
  return kind === 'timestamp' ? `${precise}Z` : precise;
}

export function timeCount(text: string, { kind, digits }: TimeType): bigint {
  const { pattern, example } = spellings[kind];
  const parts: Partial<Record<string, string>> | undefined = pattern.exec(text)?.groups;
  const local = `${parts?.date ?? '1970-01-01'}T${parts?.time ?? '00:00:00'}`;
  const seconds = Date.parse(`${local}Z`) / 1000;
  // `Date.parse` would take 30 February for a day in March.
  if (!parts || isoText(seconds) !== local) throw new Misfit(`must be a valid ${kind}, such as ${example}`);
  if (kind === 'date') return BigInt(seconds / secondsPerDay);
  const { fraction = '', sign, hours = '0', minutes = '0' } = parts;
  if (/[1-9]/.test(fraction.slice(digits))) throw new Misfit(`has more than ${digits} digits after its seconds`);
  const ahead = (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
  return BigInt(seconds - ahead) * 10n ** BigInt(digits) + BigInt(fraction.slice(0, digits).padEnd(digits, '0'));
}
