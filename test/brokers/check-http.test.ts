// The registry and the subscribers are stand-ins, which record what they are asked.
import { test } from 'vitest';
import { freePort, loopback } from '../../runner/ports.ts';
import { newAuthority } from '../support/certificates.ts';
import { lifeline, yamlOf } from '../support/cli.ts';
import { clientPipeline, eventPipeline } from '../support/manifests.ts';
import { sharedKafka, unique } from '../support/servers.ts';
import { startWebServer } from '../support/web-server.ts';

const ref = (key: string) => ({ secretKeyRef: { name: 'web', key } });
const values = { right: 'right-password', wrong: 'wrong-password', signing: `whsec_${'k'.repeat(32)}` };

/** The findings of one area as lines, for each of these specs. */
async function check(area: string, specs: object[], moreValues = {}, flags: string[] = []) {
  const secret = {
    apiVersion: 'v1',
    kind: 'Secret',
    metadata: { name: 'web' },
    stringData: { ...values, ...moreValues },
  };
  const pipelines = specs.map((spec, index) =>
    clientPipeline({ kafka: sharedKafka(), applicationId: unique('check'), ...spec }, { name: `p${index}` }),
  );
  const input = yamlOf(secret, ...pipelines);
  const { code, stdout } = await lifeline(['check', '-f', '-', '-o', 'json', ...flags], { input });
  const lines = JSON.parse(stdout).items.map(({ findings }) =>
    findings.filter((each) => each.area === area).map(({ reason = 'ok', message }) => `${reason}: ${message}`),
  );
  return { code, lines };
}

test.concurrent('check logs in to the schema registry, and only reads', async (context) => {
  const { expect } = context;
  const authority = await newAuthority();
  const registry = await startWebServer(
    context,
    ({ path, headers }, response) => {
      if (headers.authorization !== `Basic ${btoa(`app:${values.right}`)}`) response.writeHead(401).end();
      else if (path === '/subjects/known-value/versions') response.end('[1]');
      else if (path.startsWith('/subjects/')) response.writeHead(404).end('{"error_code":40401,"message":"none"}');
      else response.end('<html>');
    },
    await authority.issue('registry', { hosts: ['registry.test'] }),
  );
  const routes = ['known', 'new'].map((name) => ({ name, topic: name }));
  const using = (url: string, password = 'right') => ({
    routes,
    output: { format: 'Avro', registry: { url, username: 'app', password: ref(password), tls: { ca: ref('ca') } } },
  });
  const url = 'https://registry.test';
  const specs = [using(url), using(url, 'wrong'), using(`${url}/ui`), using(registry.url)];
  const forwarded = ['--address', `registry.test:443=${new URL(registry.url).host}`];
  expect(await check('registry', specs, { ca: authority.cert }, forwarded)).toEqual({
    code: 1,
    lines: [
      ['ok: subject known-value exists', 'ok: subject new-value has no schema yet'],
      [expect.stringMatching(/^AuthenticationFailed: .*output.registry.username and password/)],
      [expect.stringMatching(/^InvalidUrl: .*not the root/)],
      [expect.stringMatching(/^UntrustedCertificate: .*another name/)],
    ],
  });
  expect(new Set(registry.requests.map(({ method, headers }) => `${method} ${headers.host}`))).toEqual(
    new Set(['GET registry.test']),
  );
});

test.concurrent("check asks each of an EventPipeline's registries about its own subjects", async (context) => {
  const registry = await startWebServer(context, ({ path }, response) =>
    path.startsWith('/locked/') ? response.writeHead(401).end() : response.end('[1]'),
  );
  const avro = (path: string) => ({
    format: 'Avro',
    registry: { url: `${registry.url}/${path}` },
    schema: { text: '"string"' },
  });
  const pipeline = eventPipeline({
    kafka: sharedKafka(),
    applicationId: unique('check'),
    input: avro('input'),
    lookups: [{ name: 'product', topic: 'products', key: '"P1"', ...avro('locked') }],
    output: avro('usual'),
    routes: [
      { name: 'own', topic: 'own', output: avro('own') },
      { name: 'usual', topic: 'usual' },
    ],
  });
  const { code, stdout } = await lifeline(['check', '-f', '-'], { input: yamlOf(pipeline) });
  context.expect(stdout).toMatch(/FAIL +registry +AuthenticationFailed: .*lookup product: registry\.username/);
  context.expect({ code, paths: registry.requests.map(({ path }) => path).sort() }).toEqual({
    code: 1,
    paths: [
      '/input/subjects/raw-value/versions',
      '/locked/subjects/products-value/versions',
      '/own/subjects/own-value/versions',
      '/usual/subjects/usual-value/versions',
    ],
  });
});

test.concurrent('check connects to each webhook, and sends it no request', async (context) => {
  const { expect } = context;
  const authority = await newAuthority();
  const [identity, client] = await Promise.all([authority.issue('subscriber'), authority.issue('lifeline')]);
  const serve = (tls?: object) => startWebServer(context, (_, response) => response.end(), tls);
  const plain = await serve();
  const mutual = await serve({ ...identity, ca: authority.cert, requestCert: true });
  const webhooks = {
    plain: { url: plain.url },
    mutual: { url: mutual.url, tls: { ca: ref('ca'), cert: ref('cert'), key: ref('key') } },
    nameless: { url: mutual.url, tls: { ca: ref('ca') } },
    untrusted: { url: mutual.url },
    down: { url: `http://${loopback}:${await freePort()}` },
    unsigned: { url: plain.url, secret: ref('wrong') },
  };
  const routes = Object.entries(webhooks).map(([name, webhook]) => ({
    name,
    topic: name,
    webhook: { secret: ref('signing'), ...webhook },
  }));
  const { code, lines } = await check('webhook', [{ routes }], { ca: authority.cert, ...client });
  expect(lines.flat()).toEqual([
    'ok: connects to the webhook of route plain',
    'ok: connects to the webhook of route mutual',
    expect.stringMatching(/^AuthenticationFailed: the webhook of route nameless wants a client certificate/),
    expect.stringMatching(/^UntrustedCertificate: the webhook of route untrusted/),
    'SubscriberUnavailable: cannot reach the webhook of route down (ECONNREFUSED)',
    expect.stringMatching(/^InvalidSigningKey: route unsigned/),
  ]);
  expect({ code, requests: [...plain.requests, ...mutual.requests] }).toEqual({ code: 1, requests: [] });
});
