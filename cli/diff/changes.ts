// Compares what two specs make of one event.
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import type { Result, Taken } from '../preview/dry-run.ts';
import type { OutputRecord } from '../preview/output-record.ts';

/** The routes that take an event, or the reason why it is a dead letter. */
export type Fate = { routes: string[] } | { reason: string };

type Part = 'field' | 'key' | 'header' | 'attribute' | 'records' | 'order' | 'bytes' | 'topic' | 'format' | 'schema';

/** A way in which events change. It holds nothing of any one event's values. */
export type Change =
  | { type: 'Moved' | 'NowDeadLetter' | 'NoLongerDeadLetter' | 'ReasonChanged'; from: Fate; to: Fate }
  | { type: 'Added' | 'Removed' | 'Changed'; route: string; part: Part; name?: string };

export interface Difference {
  change: Change;
  before?: Value;
  after?: Value;
}

type Values = Pick<Difference, 'before' | 'after'>;
type PartDifference = Values & { part: Part; name?: string };

const fateOf = (result: Result): Fate =>
  result.outcome === 'dead' ? { reason: result.reason } : { routes: result.routes.map(({ route }) => route) };

const messageOf = (result: Result): string | undefined => (result.outcome === 'dead' ? result.message : undefined);

export function differences(before: Result, after: Result): Difference[] {
  const fates = { from: fateOf(before), to: fateOf(after) };
  if (before.outcome === 'dead' || after.outcome === 'dead') {
    if (JSON.stringify(fates.from) === JSON.stringify(fates.to)) return [];
    const type =
      before.outcome !== 'dead' ? 'NowDeadLetter' : after.outcome === 'dead' ? 'ReasonChanged' : 'NoLongerDeadLetter';
    return [{ change: { type, ...fates }, before: messageOf(before), after: messageOf(after) }];
  }
  const onlyIn = (one: Taken[], other: Taken[]): Taken[] => one.filter((a) => !other.some((b) => a.route === b.route));
  const [left, joined] = [onlyIn(before.routes, after.routes), onlyIn(after.routes, before.routes)];
  const found: Difference[] = left.length + joined.length > 0 ? [{ change: { type: 'Moved', ...fates } }] : [];
  for (const now of after.routes) {
    // If another route now writes the event to the same topic, that topic's subscribers see one replace the other.
    const earlier =
      before.routes.find(({ route }) => route === now.route) ??
      (now.topic && left.find(({ topic }) => topic === now.topic));
    if (!earlier) continue;
    for (const { part, name, ...values } of routeDifferences(earlier, now)) {
      const type = values.before === undefined ? 'Added' : values.after === undefined ? 'Removed' : 'Changed';
      found.push({ change: { type, route: now.route, part, name }, ...values });
    }
  }
  return found;
}

/** Numbers differ if their spellings do, since subscribers get the spelling. */
const differ = (a: Value | undefined, b: Value | undefined): boolean =>
  a !== b && (a === undefined || b === undefined || writeValue(a) !== writeValue(b));

const compared = (part: Part, before: Value | undefined, after: Value | undefined, name?: string): PartDifference[] =>
  differ(before, after) ? [{ part, name, before, after }] : [];

function routeDifferences(before: Taken, after: Taken): PartDifference[] {
  const topic = compared('topic', before.topic, after.topic);
  if (before.topic === undefined || after.topic === undefined) return topic;
  const values = ({ records }: Taken): Value => records.map(({ value }) => value);
  return [
    ...topic,
    ...compared('format', before.format, after.format),
    ...(before.format === after.format ? compared('schema', before.schema, after.schema) : []),
    ...(before.records.length === after.records.length
      ? before.records.flatMap((record, index) => recordDifferences(record, after.records[index] as OutputRecord))
      : compared('records', values(before), values(after))),
  ];
}

function recordDifferences(before: OutputRecord, after: OutputRecord): PartDifference[] {
  const headers = (record: OutputRecord): Map<string, Value> =>
    new Map(record.headers.map(({ name, value }) => [name, value]));
  // A CloudEvent's id is a hash of the value, so it would only repeat each change to a field.
  const attributes = ({ cloudEvent = {} }: OutputRecord): Map<string, Value> =>
    new Map(Object.entries(cloudEvent).flatMap(([name, value]) => (name === 'id' ? [] : [[name, String(value)]])));
  const named = (part: Part, entriesOf: typeof headers): PartDifference[] => {
    const [a, b] = [entriesOf(before), entriesOf(after)];
    return [...new Set([...a.keys(), ...b.keys()])].flatMap((name) => compared(part, a.get(name), b.get(name), name));
  };
  const fields = fieldDifferences(before.value, after.value, '');
  return [
    ...compared('key', before.key ?? undefined, after.key ?? undefined),
    ...named('header', headers),
    ...named('attribute', attributes),
    // A layout can move, widen or recode a field, and leave its value as it is.
    ...(fields.length > 0
      ? fields
      : before.hex !== undefined && after.hex !== undefined
        ? compared('bytes', before.hex, after.hex)
        : compared('order', before.value, after.value)),
  ];
}

/** `lines[].code` is that field in any item of the list. */
function fieldDifferences(before: Value | undefined, after: Value | undefined, path: string): PartDifference[] {
  if (isFields(before) && isFields(after)) {
    return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) =>
      fieldDifferences(before.get(name), after.get(name), path ? `${path}.${name}` : name),
    );
  }
  if (isList(before) && isList(after) && before.length === after.length) {
    return before.flatMap((item, index) => fieldDifferences(item, after[index], `${path}[]`));
  }
  return compared('field', before, after, path || undefined);
}
