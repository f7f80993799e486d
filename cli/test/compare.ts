// Finds the differences between what a case expects and what happened.
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import type { Outcome, Output } from './test-file.ts';

/** Each side is JSON or a short phrase. A side that has no such field is left out. */
export interface Difference {
  path: string;
  expected?: string;
  actual?: string;
}

const step = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`);

/** The order of keys does not count, but the spelling of a number does. */
export function valueDifferences(expected: Value | undefined, actual: Value | undefined, path = ''): Difference[] {
  if (isFields(expected) && isFields(actual)) {
    const names = new Set([...expected.keys(), ...actual.keys()]);
    return [...names].flatMap((name) => valueDifferences(expected.get(name), actual.get(name), path + step(name)));
  }
  if (isList(expected) && isList(actual)) {
    const longer = expected.length > actual.length ? expected : actual;
    return longer.flatMap((_, index) => valueDifferences(expected[index], actual[index], `${path}[${index}]`));
  }
  const [wanted, found] = [expected, actual].map((value) => (value === undefined ? undefined : writeValue(value)));
  return wanted === found ? [] : [{ path, expected: wanted, actual: found }];
}

const fields = (texts: Record<string, string | null> = {}): Map<string, Value> => new Map(Object.entries(texts));

function outputDifferences(expected: Output, actual: Output, path: string): Difference[] {
  const attributes = fields(actual.cloudEvent);
  const parts: [name: string, expected: Value | undefined, actual: Value | undefined][] = [
    ['topic', expected.topic, actual.topic],
    ['key', expected.key, actual.key],
    ['headers', expected.headers && fields(expected.headers), fields(actual.headers)],
    ...[...fields(expected.cloudEvent)].map(([name, value]): (typeof parts)[number] => {
      return [`cloudEvent${step(name)}`, value, attributes.get(name)];
    }),
    ['value', expected.value, actual.value],
    ['hex', expected.hex, actual.hex],
  ];
  return parts.flatMap(([name, wanted, found]) =>
    wanted === undefined ? [] : valueDifferences(wanted, found, `${path}.${name}`),
  );
}

/** Two outcomes with the same summary differ at most in their records' content, or in a dead letter's message. */
function summary({ outputs = [], dropped, reason }: Outcome): string {
  if (reason !== undefined) return `the dead letter ${reason}`;
  const written = outputs.length > 0 ? `records of the routes ${outputs.map(({ route }) => route).join(', ')}` : '';
  return [written, dropped && `dropped by the route ${dropped}`].filter(Boolean).join(', and then ') || 'no record';
}

export function differences(expected: Outcome | null | undefined, actual: Outcome): Difference[] {
  const happened = summary(actual) + (actual.message ? `: ${actual.message}` : '');
  if (!expected || Object.keys(expected).length === 0) {
    return [{ path: 'expect', expected: 'nothing yet; write `expect`, or record it with --update', actual: happened }];
  }
  if (summary(expected) !== summary(actual)) return [{ path: 'expect', expected: summary(expected), actual: happened }];
  if (expected.message !== undefined && !actual.message?.includes(expected.message)) {
    return [{ path: 'message', expected: expected.message, actual: actual.message }];
  }
  return (expected.outputs ?? []).flatMap((output, index) =>
    outputDifferences(output, actual.outputs?.[index] ?? { route: '' }, `outputs[${index}]`),
  );
}
