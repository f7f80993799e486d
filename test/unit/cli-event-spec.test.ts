// What the commands say about an EventPipeline that is valid, but would not do what its author meant.
import { expect, test } from 'vitest';
import { viewWarnings } from '../../cli/check/copybook-findings.ts';
import { leftInClearWarnings } from '../../cli/check/privacy-findings.ts';
import { unreachableRouteWarnings } from '../../cli/check/route-findings.ts';
import { firstRoutes } from '../../cli/init/first-routes.ts';
import { parseDocuments } from '../../cli/resources/documents.ts';

const messages = (findings) => findings.map(({ message }) => message).join('\n');
const parse = (route: string, kind = 'EventPipeline') =>
  parseDocuments({ name: 'p.yaml', bytes: Buffer.from(`kind: ${kind}\nspec:\n  routes:\n    - ${route}\n`) });

test.each([
  ['fields: { note: event.?note }', 'cannot read a ?'],
  ['fields: { no: event.number }', 'reads no as true or false'],
  ['set: { ssn: null }', "write 'null' in quotes"],
  ['set:\n        ssn:', "write 'null' in quotes"],
  ['fields: { 010: event.a }', 'put the name 010 in quotes'],
])('%j is refused, because kubectl would read it otherwise', (route, message) => {
  expect(() => parse(route)).toThrow(message);
  expect(parse(route, 'ClientPipeline')).toHaveLength(1);
});

test.each(["fields: { 'no': 'event.?note', 10: 'null' }", 'when: event.?a.hasValue()', 'when: null'])(
  '%j is read',
  (route) => {
    expect(parse(route)).toHaveLength(1);
  },
);

test.each([
  ['First', [{ name: 'a' }, { name: 'b' }, { name: 'c' }], /^route a takes every event, so none reaches b, c/],
  ['First', [{ name: 'a', when: 'x' }, { name: 'b' }], /^$/],
  ['All', [{ name: 'a' }, { name: 'b' }], /^$/],
  ['All', [{ name: 'a', drop: true }, { name: 'b' }], /none reaches b/],
])('under %s, the routes %j get the warning %s', (routing, routes, warning) => {
  expect(messages(unreachableRouteWarnings({ routing, routes }))).toMatch(warning);
});

test.each([
  [{ set: { ref: 'pseudonym(event.holder.email.trim())' } }, /hides holder\.email in ref/],
  [{ set: { ref: 'pseudonym(event.holder.email)' }, omit: ['holder'] }, /^$/],
  [{ set: { email: 'event.vip ? mask(event.email) : event.email' } }, /^$/],
  [{ set: { note: '"mask(event.email)" + event.id' } }, /^$/],
])('the route %j gets the warning %s', (route, warning) => {
  expect(messages(leftInClearWarnings({ routes: [{ name: 'a', ...route }] }))).toMatch(warning);
});

test('init makes a route for a type in any script', () => {
  const events = ['Rückgabe', 'Größe', '返品'].map((kind) => new Map([['kind', kind]]));
  expect(firstRoutes(events, []).map(({ name }) => name)).toEqual(['ruckgabe', 'grosse', 'type', 'other']);
});

test.each([
  [undefined, /^every record is read as CAR and never as HOME; choose among them with input.copybook.when$/],
  [{ CAR: 'true' }, /^$/],
])('views with the conditions %j get the warning %s', (when, warning) => {
  const schema = { text: '05 CAR PIC XX. 05 HOME REDEFINES CAR PIC 99.' };
  const spec = { input: { format: 'Copybook', schema, copybook: { when } }, routes: [] };
  expect(messages(viewWarnings({ spec }))).toMatch(warning);
});
