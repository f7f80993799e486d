import { join } from 'node:path';
import { expect, test } from 'vitest';
import { queueMessage } from '../../cli/send/queue-message.ts';
import { resource } from '../../crds/resource.ts';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { folderOf, yamlOf } from '../support/cli.ts';
import { eventPipeline, mqKafkaBridge } from '../support/manifests.ts';

const messageFor = (spec: object) =>
  queueMessage(resource.parse(mqKafkaBridge(spec)).spec, Buffer.from('é'), { key: 'K', header: [['id', 'other']] });

test('the key and the body take the form that the bridge reads', () => {
  expect(messageFor({})).toMatchObject({ correlationId: 'K', body: Buffer.from('é') });
  expect(messageFor({ key: { from: 'GroupId' }, body: 'Text' })).toMatchObject({ groupId: 'K', body: 'é' });
  expect(messageFor({ key: { from: 'Property', property: 'id' } }).properties).toEqual([['id', 'K']]);
  expect(() => messageFor({ key: { from: 'MessageId' } })).toThrow('which --key cannot set');
});

const ibm = { queueManager: 'QM1', connectionName: '127.0.0.1(1)', channel: 'APP' };

test.each([
  [['rows.json', 'gone.json'], 'gone.json: there is no such file'],
  [['rows.json', '--lookup', 'prodcut'], 'has no lookup prodcut; did you mean product?'],
  [['rows.json', '--lookup', 'product'], 'row 2 of the lookup product is invalid'],
  [['list.json', '--lookup', 'product'], 'list.json does not map keys to rows'],
  [['rows.json', '--sandbox'], 'mqkafkabridge/clients uses IBM MQ, which the sandbox lacks'],
])('%j is refused before any broker is asked', async (args, message) => {
  const lookups = [{ name: 'product', topic: 'p', key: 'event.p', schema: { text: '{"required":["name"]}' } }];
  const folder = folderOf({
    'flow.yaml': yamlOf(mqKafkaBridge({ mq: { ibm } }), eventPipeline({ lookups })),
    'rows.json': '{"A":{"name":"a"},"B":{}}',
    'list.json': '[{"name":"a"}]',
  });
  const paths = args.map((arg) => (arg.endsWith('.json') ? join(folder, arg) : arg));
  const { code, stderr } = await lifelineInProcess('send', 'clients', ...paths, '-f', folder);
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});
