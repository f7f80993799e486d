import { expect, test } from 'vitest';
import { differences } from '../../cli/diff/changes.ts';
import { Summary } from '../../cli/diff/summary.ts';
import { parseValue } from '../../workloads/formats/json/parser.ts';

const record = (json: string, more = {}) => ({ key: null, headers: [], value: parseValue(json, 10), ...more });
const taken = (records: object[], more = {}) => ({ route: 'all', topic: 'out', format: 'Json', records, ...more });
const routed = (...routes: object[]) => ({ outcome: 'routed', routes });
const only = (json: string, more?: object) => routed(taken([record(json, more)]));
const dead = (reason: string, message = '') => ({ outcome: 'dead', reason, message });

const changes = (before: object, after: object) =>
  differences(before, after).map(({ change: { type, part, name } }) => [type, part, name].join(' ').trim());

test.for([
  ['a spelling', only('{"n":1.0}'), only('{"n":1.00}'), ['Changed field n']],
  ['a number that becomes text', only('{"n":1}'), only('{"n":"1"}'), ['Changed field n']],
  ['null, unlike absence', only('{"a":null}'), only('{"b":null}'), ['Removed field a', 'Added field b']],
  ['a field of the items', only('{"l":[{"a":1,"b":1}]}'), only('{"l":[{"a":1}]}'), ['Removed field l[].b']],
  ['a shorter list', only('{"l":[1,2]}'), only('{"l":[1]}'), ['Changed field l']],
  ['only the order', only('{"a":1,"b":2}'), only('{"b":2,"a":1}'), ['Changed order']],
  ['a key', only('1'), only('1', { key: 'k' }), ['Added key']],
  [
    'an attribute, but not the id',
    only('1', { cloudEvent: { id: 'a', type: 'a' } }),
    only('1', { cloudEvent: { id: 'b', type: 'b' } }),
    ['Changed attribute type'],
  ],
  ['the number of records', only('1'), routed(taken([])), ['Changed records']],
  ['a route that now drops', only('1'), routed(taken([], { topic: undefined })), ['Removed topic']],
  ['a schema', routed(taken([], { schema: 'a' })), routed(taken([], { schema: 'b' })), ['Changed schema']],
  [
    "a renamed route's fields",
    only('{"a":1}'),
    routed(taken([record('{}')], { route: 'new' })),
    ['Moved', 'Removed field a'],
  ],
  ['another reason', dead('NoRoute'), dead('NoAmount'), ['ReasonChanged']],
  ["nothing in a dead letter's message", dead('NoRoute', 'a'), dead('NoRoute', 'b'), []],
] as const)('a comparison reports %s', ([, before, after, expected]) => {
  expect(changes(before, after)).toEqual(expected);
});

test('an event counts once for a change, however many of its items have it', () => {
  const summary = new Summary(false);
  for (let offset = 0; offset < 5; offset++)
    summary.add({ partition: 0, offset }, differences(only('[1,1]'), only('[2,2]')));
  expect(summary.changes).toMatchObject([
    { name: '[]', events: 5, examples: [{ offset: 0 }, { offset: 1 }, { offset: 2 }] },
  ]);
});

test('field names that are data fill the summary only up to its limit, and hide no move', () => {
  const summary = new Summary(false);
  for (let offset = 0; offset < 600; offset++)
    summary.add({ partition: 0, offset }, differences(only(`{"${offset}":1}`), only('{}')));
  summary.add({ partition: 0, offset: 600 }, differences(only('1'), dead('NoRoute')));
  expect(summary).toMatchObject({
    changed: 601,
    truncated: true,
    changes: { length: 501, 0: { type: 'NowDeadLetter' } },
  });
});
