import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resource as schema } from '../../crds/resource.ts';
import { resourceFromEnv, secretsFromEnv } from '../../lib/service/settings.ts';
import { secretEnvName } from '../../lib/service/workload-contract.ts';
import { deployment } from '../../operator/children/deployment.ts';
import { resourceFile, resourceFileName } from '../../operator/children/resource-file.ts';
import { readSettings } from '../../operator/settings.ts';
import { prepareLaunch } from '../../runner/pod/launch.ts';
import { testFolder } from '../support/cli.ts';
import { mqKafkaBridge } from '../support/manifests.ts';

const { workloads } = readSettings({ LIFELINE_CONNECTOR_IMAGE: 'new:1', LIFELINE_CURRENT_IMAGES: 'new:1' });
const ca = { secretKeyRef: { name: 'brokers', key: 'ca.crt' } };
const queue = '$(LIFELINE_PORT)$$\\$';
const older = { pod: { image: 'old:1' } };

/** Prepares a bridge's process as the local runner does. Both of its brokers trust the same Secret key. */
async function launch(value: Buffer, spec = {}, options = {}) {
  const kafka = { bootstrapServers: ['kafka:9093'], tls: { ca } };
  const mq = { amqp: { url: 'amqps://artemis', tls: { ca } } };
  const resource = schema.parse(mqKafkaBridge({ kafka, mq, queue, ...spec }));
  const secrets = { get: () => value, hash: 'hash' };
  const pod = deployment(resource, workloads, { replicas: 1, secrets, ...options }).spec.template;
  const file = resourceFile(resource);
  const objects = {
    secret: async () => ({ 'ca.crt': value, unused: Buffer.from('not for this pod') }),
    configMap: async (name) => (name === file.configMap ? { [resourceFileName]: Buffer.from(file.json) } : undefined),
  };
  const directory = testFolder();
  const placement = { pod, objects, directory, ip: '127.0.0.1', address: { host: '127.0.0.1', port: 9090 } };
  const { env } = await prepareLaunch(pod.spec.containers[0], placement);
  return { env, pod, directory, secrets: () => secretsFromEnv(env, resource.spec) };
}

test.each([
  ['text', Buffer.from('a password\n')],
  ['nothing', Buffer.alloc(0)],
  ['bytes that are no text', Buffer.from([0, 0xff, 0xfe, 0x80])],
  ['300 KB', Buffer.alloc(300_000, 'a')],
])('a Secret of %s reaches the workload exactly, and no variable holds it or the spec', async (_, value) => {
  const { env, secrets } = await launch(value);
  expect(secrets()(ca).equals(value)).toBe(true);
  expect(resourceFromEnv(schema, env).spec.queue).toBe(queue);
  expect([env.LIFELINE_RESOURCE, env[secretEnvName(ca)]]).toEqual([undefined, undefined]);
});

test('a pod mounts each key once, and no key that its spec does not name', async () => {
  const { pod } = await launch(Buffer.from('pem'));
  const { sources } = pod.spec.volumes.find(({ projected }) => projected).projected;
  expect(sources.flatMap(({ secret }) => secret?.items ?? [])).toEqual([
    { key: 'ca.crt', path: 'secrets/brokers/ca.crt' },
  ]);
});

test('only the user can read the files of a local process', async () => {
  const root = join((await launch(Buffer.from('pem'))).directory, 'volumes');
  const paths = readdirSync(root, { recursive: true });
  expect(paths).toContain('lifeline-files/secrets/brokers/ca.crt');
  expect(paths.filter((path) => statSync(join(root, path)).mode & 0o077)).toEqual([]);
});

test('a workload keeps the Secrets that it started with, although the files change', async () => {
  const { env, secrets } = await launch(Buffer.from('first'));
  const atStart = secrets();
  writeFileSync(join(env.LIFELINE_SECRET_DIRECTORY, 'brokers/ca.crt'), 'second');
  expect(atStart(ca).toString()).toBe('first');
});

test('a workload refuses a spec that is not the one in its pod template', async () => {
  const { env } = await launch(Buffer.from('pem'));
  writeFileSync(env.LIFELINE_RESOURCE_FILE, JSON.stringify(mqKafkaBridge()));
  expect(() => resourceFromEnv(schema, env)).toThrow('is not the file that the operator wrote');
});

test('an image that may be older also gets variables, with nothing for the kubelet to expand', async () => {
  const { env } = await launch(Buffer.from('pem'), older);
  expect(JSON.parse(env.LIFELINE_RESOURCE).spec.queue).toBe(queue);
  expect(env[secretEnvName(ca)]).toBe('pem');
});

const longestValue = 128 * 1024 - `${secretEnvName(ca)}=\0`.length;

test.each([
  ['the longest value that Linux allows', Buffer.alloc(longestValue, 'a'), true],
  ['one byte more', Buffer.alloc(longestValue + 1, 'a'), false],
  ['a NUL', Buffer.from('a\0b'), false],
  ['invalid UTF-8', Buffer.from([0xff]), false],
])('variables never keep a pinned image from starting: %s', async (_, value, asVariable) => {
  const { env, secrets } = await launch(value, older);
  expect(secretEnvName(ca) in env).toBe(asVariable);
  expect(secrets()(ca).equals(value)).toBe(true);
});

test('without a ConfigMap the spec is a variable, and the Secrets are still files', async () => {
  const { env, secrets } = await launch(Buffer.from('pem'), {}, { withoutConfigMap: true });
  expect(resourceFromEnv(schema, env).spec.queue).toBe(queue);
  expect([env[secretEnvName(ca)], secrets()(ca).toString()]).toEqual([undefined, 'pem']);
});
