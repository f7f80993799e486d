import { expect, test } from 'vitest';
import { resource } from '../../crds/resource.ts';
import { namingConfigMap, withConfigMapTexts } from '../../operator/children/config-map-texts.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { eventPipeline } from '../support/manifests.ts';

const schema = (key = 'claim.json') => ({ schema: { configMapKeyRef: { name: 'claims', key } } });
const pipeline = (spec) => resource.parse(eventPipeline(spec));
const inlined = (subject, data) => withConfigMapTexts(subject, (name) => (name === 'claims' ? data : undefined));
const text = '{\r\n  "description": "Schadensf\u00e4lle"\r\n}\r\n';

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16 with a byte-order mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 without one', Buffer.from(text, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a schema saved as %s gives the same spec', (_, bytes) => {
  expect(inlined(pipeline({ input: schema() }), { 'claim.json': bytes })).toEqual(
    pipeline({ input: { schema: { text } } }),
  );
});

test.each([
  [undefined, 'MissingConfigMap', 'create the ConfigMap claims in default, with the key claim.json'],
  [{ 'claims.json': Buffer.from(text) }, 'MissingConfigMap', 'has no key claim.json; did you mean claims.json?'],
  [{ 'claim.json': Buffer.alloc(0) }, 'InvalidConfigMap', 'the key claim.json of the ConfigMap claims is empty'],
  [{ 'claim.json': Buffer.from(text, 'latin1') }, 'InvalidConfigMap', 'save it as UTF-8'],
])('a text that cannot be read names its field and the cause (%#)', (data, reason, cause) => {
  const read = () => inlined(pipeline({ input: schema() }), data);
  expect(read).toThrow(expect.objectContaining({ reason, message: expect.stringMatching(/^input\.schema: /) }));
  expect(read).toThrow(cause);
});

test.each(['input', 'lookup', 'output', 'route'])('a mistake in the schema of the %s names its key', async (broken) => {
  const subject = pipeline({
    input: schema('input'),
    lookups: [{ name: 'product', topic: 'products', key: '"a"', ...schema('lookup') }],
    output: schema('output'),
    routes: [{ name: 'all', topic: 'routed', output: schema('route') }],
  });
  const sound = Buffer.from('{"type": "object"}');
  const data = { input: sound, lookup: sound, output: sound, route: sound, [broken]: Buffer.from('{\n  "type": }') };
  const { message } = namingConfigMap(await specProblem(inlined(subject, data)), subject);
  expect(message).toMatch(new RegExp(`^in the key ${broken} of the ConfigMap claims: .*line 2, column 11`));
});

test('a mistake elsewhere blames no ConfigMap', async () => {
  const subject = pipeline({ input: schema(), key: 'event.' });
  const problem = await specProblem(inlined(subject, { 'claim.json': Buffer.from('{"type": "object"}') }));
  expect(namingConfigMap(problem, subject).message).toMatch(/^key/);
});

test('a spec that no ConfigMap could hold stalls, and says by how much', async () => {
  const large = { schema: { text: JSON.stringify({ description: 'a'.repeat(600_000) }) } };
  expect(await specProblem(pipeline({ input: large, output: large }))).toEqual({
    reason: 'SpecTooLarge',
    message: expect.stringMatching(/takes 1200\d{3} bytes as JSON, and a pod can be given at most 1048576/),
    stalled: true,
  });
});
