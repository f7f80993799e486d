// Nothing here opens a connection or asks a name server.
import { expect, test } from 'vitest';
import { isLinkLocal, urlProblem } from '../../lib/http/link-local.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { keyHistoryOf } from '../../cli/dlq/key-history.ts';
import { guardedLookup } from '../../lib/http/endpoint.ts';
import { classifyResponse } from '../../workloads/processor/webhook/attempt.ts';
import { InFlightRecords, applyAttempt } from '../../workloads/processor/webhook/in-flight-records.ts';
import { RefusalStreak } from '../../workloads/processor/webhook/refusal-streak.ts';
import { signedHeaders, signingKeys } from '../../workloads/processor/webhook/signature.ts';
import { parsedPipeline } from '../support/client-events.ts';
import { Webhook } from 'standardwebhooks';

const secret = { secretKeyRef: { name: 'hook', key: 'key' } };
const hooked = (url, more = {}) => ({ name: 'crm', topic: 'out', webhook: { url, secret, ...more } });

test.each([
  ['169.254.0.1', true],
  ['169.254.255.255', true],
  ['fe80::1%eth0', true],
  ['FEBF::1', true],
  ['::ffff:169.254.0.1', true],
  ['::ffff:a9fe:1', true],
  ['64:ff9b::a9fe:1', true],
  ['fd00:ec2::254', true],
  ['169.255.0.1', false],
  ['10.0.0.1', false],
  ['127.0.0.1', false],
  ['fec0::1', false],
  ['example.com', false],
])('%s is link-local: %s', (address, refused) => expect(isLinkLocal(address)).toBe(refused));

test.each(['169.254.0.1', '169.254.0.1.', '0xa9fe0001', '2851995649', '0251.0376.1', '[::ffff:169.254.0.1]:80'])(
  'a link-local address spelled %s stalls the resource',
  async (host) => {
    expect(await specProblem(parsedPipeline({ routes: [hooked(`http://${host}/path`)] }))).toEqual({
      reason: 'InvalidUrl',
      message: 'route crm: webhook.url is a link-local address, which Lifeline never calls',
      stalled: true,
    });
  },
);

test('a name is refused if any address that it resolves to is link-local', () => {
  const outcome = (found) => {
    let result;
    const lookup = guardedLookup({ server: 'it', field: 'webhook' }, (_host, _options, done) => done(null, found));
    lookup('example.com', {}, (error, addresses) => (result = error?.reason ?? addresses));
    return result;
  };
  expect(outcome('169.254.0.1')).toBe('InvalidUrl');
  expect(outcome([{ address: '10.0.0.1' }, { address: 'fe80::1' }])).toBe('InvalidUrl');
  expect(outcome([{ address: '10.0.0.1' }])).toEqual([{ address: '10.0.0.1' }]);
});

test('a spec is refused for a password in a URL, TLS without https, or a shared topic', () => {
  expect(() => parsedPipeline({ routes: [hooked('https://me:secret@example.com')] })).toThrow('must be http');
  expect(() => parsedPipeline({ routes: [hooked('http://example.com', { tls: {} })] })).toThrow('https');
  const shared = [hooked('https://example.com'), { name: 'other', topic: 'out' }];
  expect(() => parsedPipeline({ routes: shared })).toThrow('a topic of its own');
  expect(urlProblem('https://example.com:99999')).toContain('invalid');
});

test.each([
  ['delivered', [200, 202, 204]],
  ['dead', [400, 413, 415, 422]],
  ['failed', [301, 307, 401, 403, 404, 405, 408, 409, 410, 429, 500, 502, 503]],
])('the outcome is %s for %j', (outcome, statuses) => {
  expect(statuses.map((status) => classifyResponse('crm', status, undefined, 0).outcome)).toEqual(
    statuses.map(() => outcome),
  );
});

test.each([
  ['120', 120_000],
  ['Thu, 01 Jan 1970 00:01:00 GMT', 50_000],
  ['999999999999', 3_600_000],
  ['Thu, 01 Jan 1970 00:00:00 GMT', undefined],
  ['soon', undefined],
])('Retry-After %s means %s ms', (header, ms) =>
  expect(classifyResponse('crm', 503, header, 10_000).retryAfterMs).toBe(ms),
);

test('during a rotation either key verifies, and a weak key is refused without being quoted', () => {
  const keys = ['a', 'b'].map((fill) => `whsec_${Buffer.alloc(24, fill).toString('base64')}`);
  const headers = signedHeaders(signingKeys(`${keys.join(' ')}\n`, 'crm'), 'id', '{"name":"Zoë"}', Date.now());
  for (const key of keys) expect(new Webhook(key).verify('{"name":"Zoë"}', headers)).toEqual({ name: 'Zoë' });
  expect(() => signingKeys('hunter2', 'crm')).toThrow(/^route crm: webhook.secret must be whsec_ [a-z0-9 ]+$/);
});

test('a key stays in one queue, and the offset moves only past completed records', () => {
  const inFlight = new InFlightRecords([...'abcab'].map((key, offset) => ({ key: Buffer.from(key), offset })));
  const queues = inFlight.keyQueues(2);
  expect(queues.map((queue) => queue.map(({ record }) => record.offset))).toEqual([
    [0, 2, 3],
    [1, 4],
  ]);
  for (const one of queues[1]) applyAttempt(one, { outcome: 'delivered' }, 0);
  expect([inFlight.takeCompleted().length, inFlight.first, inFlight.deliveredTo]).toEqual([0, 0, 5]);
  applyAttempt(queues[0][0], { outcome: 'delivered' }, 0);
  expect([inFlight.takeCompleted().length, inFlight.first]).toEqual([2, 2]);
});

test('failures dead-letter a record only after giveUpAfterSeconds', () => {
  const results = (limit) => {
    const one = { record: {} };
    return [0, 59_000, 60_000].map(
      (at) => (applyAttempt(one, classifyResponse('crm', 500, undefined, 0), at, limit), one.result?.reason),
    );
  };
  expect(results(60)).toEqual([undefined, undefined, 'WebhookGaveUp']);
  expect(results(undefined)).toEqual([undefined, undefined, undefined]);
});

test("only a webhook's own dead letters are addressed to it, and only while it exists", () => {
  const address = (routes, reason) => {
    const letter = { reason, origin: { topic: 'out', partition: 2, offset: 0 } };
    return keyHistoryOf(parsedPipeline({ routes }), letter).address(letter);
  };
  expect(address([hooked('https://example.com')], 'WebhookRefused')).toEqual({ owner: 2, topic: 'out' });
  expect(address([hooked('https://example.com')], 'InvalidEvent')).toEqual({ owner: 0 });
  expect(address([{ name: 'crm', topic: 'out' }], 'WebhookRefused')).toEqual({ owner: 0 });
});

test('a held record is condemned only by a request that was sent after an acceptance', () => {
  const streak = new RefusalStreak();
  const refused = (one, before = streak.snapshot) =>
    streak.decides(one, classifyResponse('crm', 400, undefined, 0), before);
  const [held, late] = [{}, {}];
  expect([{}, {}, {}, {}, {}, held, held].map((one) => refused(one))).toEqual([
    true,
    true,
    true,
    true,
    true,
    false,
    false,
  ]);

  const underTheWrongKey = streak.snapshot;
  streak.accepted();
  expect([refused(held, underTheWrongKey), refused(late, underTheWrongKey)]).toEqual([false, false]);
  expect([refused(held), refused(late), refused({})]).toEqual([true, true, true]);
});
