import { Webhook } from 'standardwebhooks';
import { expect } from 'vitest';
import { stateTopic } from '../../lib/state/identity.ts';
import { kindOf } from '../../operator/kinds/catalog.ts';
import { newAuthority } from '../support/certificates.ts';
import { lifeline, yamlOf } from '../support/cli.ts';
import { clientEvent, standardRows, test as base } from '../support/flow.ts';
import { startWebServer } from '../support/web-server.ts';

const key = `whsec_${Buffer.alloc(32, 'key').toString('base64')}`;
const reference = (name) => ({ secretKeyRef: { name: 'hook', key: name } });

/** An event is written "a1": its client, then its number. */
const tagOf = ({ body }) => JSON.parse(body).address;
const tags = (requests) => requests.map(tagOf);
/** A record for a route's topic, as if the pipeline had written it. */
const routed = (address) => ({ key: address[0], value: JSON.stringify({ address }) });
const byClient = (list) => list.toSorted((a, b) => a[0].localeCompare(b[0]));

const test = base.extend({
  async rig({ flow, kafka }, use) {
    await Promise.all([flow.raw, flow.a].map((topic) => kafka.createTopic(topic, { partitions: 1 })));
    await kafka.produce(flow.categories, standardRows);
    const hooked = (name, topic, webhook) => ({ name, topic, webhook: { secret: reference('key'), ...webhook } });
    await use({
      hooked,
      pipeline: (webhook) => flow.pipeline({ routes: [hooked('crm', flow.a, webhook)] }),
      start: (pipeline, more = {}) => flow.start(pipeline, { secrets: { hook: { key, ...more } } }),
      send: (all, category = 1) =>
        kafka.produce(
          flow.raw,
          all.map((tag) => ({ key: tag[0], value: clientEvent(tag[0], category, { address: tag }) })),
        ),
    });
  },
});

test.concurrent(
  'each record arrives signed and in order per client, through failures and a crash',
  async ({ flow, rig, expect, onTestFinished }) => {
    const all = Array.from({ length: 60 }, (_, n) => 'abcdef'[n % 6] + n);
    const accepted = [];
    const troubles = new Map([
      ['b7', (response) => response.writeHead(500).end()],
      ['c20', (response) => response.destroy()],
      ['d27', () => undefined],
      ['e46', () => first.kill()],
    ]);
    const subscriber = await startWebServer({ onTestFinished }, (request, response) => {
      const trouble = troubles.get(tagOf(request));
      if (troubles.delete(tagOf(request))) return trouble(response);
      accepted.push(request);
      response.writeHead(204).end();
    });
    const pipeline = rig.pipeline({ url: `${subscriber.url}/hooks?token=private`, timeoutSeconds: 2 });
    const first = await rig.start(pipeline);
    await rig.send(all);
    await first.exited;
    await rig.start(pipeline);

    const webhooks = [{ name: 'crm', delivered: 60, lag: 0, deadLetters: 0 }];
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 60, webhooks });
    const distinct = [...new Map(accepted.map((request) => [request.headers['webhook-id'], request])).values()];
    expect(byClient(tags(distinct))).toEqual(byClient(all));
    for (const { path, headers, body } of subscriber.requests) {
      expect(new Webhook(key).verify(body, headers)).toMatchObject({ client_category_name: 'Personal' });
      expect([path, headers['idempotency-key']]).toEqual(['/hooks?token=private', headers['webhook-id']]);
    }
    expect(flow.logs()).not.toMatch(/private|whsec/);
  },
);

test.concurrent(
  'a second replica takes over in the middle of requests, and each client stays in order',
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const topic = `${flow.a}2`;
    await kafka.createTopic(topic, { partitions: 2 });
    const all = Array.from({ length: 120 }, (_, n) => 'abcdefgh'[n % 8] + n);
    const accepted = [];
    const held = [];
    const secondHasPosted = () => subscriber.requests.some(({ path }) => path === '/second');
    const subscriber = await startWebServer({ onTestFinished }, (request, response) => {
      if (accepted.length >= 20 && !secondHasPosted()) return held.push(response);
      accepted.push(request);
      for (const each of [...held.splice(0), response]) each.writeHead(each === response ? 204 : 503).end();
    });
    // The path tells the subscriber which replica is calling.
    const replica = (path) =>
      flow.pipeline({ routes: [rig.hooked('crm', topic, { url: subscriber.url + path, timeoutSeconds: 60 })] });
    const settled = (delivered) =>
      expect.poll(() => flow.figures(replica('/'))).toMatchObject({ webhooks: [{ delivered, lag: 0 }] });

    await rig.send(all.slice(0, 80));
    const first = await rig.start(replica('/first'));
    await expect.poll(() => held.length).toBeGreaterThan(0);
    await rig.start(replica('/second'));
    await settled(80);
    expect(await first.terminate()).toBe(0);
    await rig.send(all.slice(80));
    await settled(120);

    const distinct = new Map(accepted.map((request) => [request.headers['webhook-id'], request]));
    expect(byClient(tags([...distinct.values()]))).toEqual(byClient(all));
  },
);

test.concurrent('Retry-After is honoured, over mutual TLS', async ({ flow, rig, expect, onTestFinished }) => {
  const authority = await newAuthority();
  const [own, identity] = await Promise.all([authority.issue('subscriber'), authority.issue('lifeline')]);
  const subscriber = await startWebServer(
    { onTestFinished },
    (_, response) => response.writeHead(subscriber.requests.length === 1 ? 429 : 200, { 'retry-after': '3' }).end(),
    { ...own, ca: authority.cert, requestCert: true },
  );
  const tls = { ca: reference('ca'), cert: reference('cert'), key: reference('private') };
  const pipeline = rig.pipeline({ url: subscriber.url, tls });
  await rig.send(['a1']);
  await rig.start(pipeline, { ca: authority.cert, cert: identity.cert, private: identity.key });

  await expect.poll(() => flow.figures(pipeline)).toMatchObject({ webhooks: [{ delivered: 1 }] });
  const [refused, retried] = subscriber.requests;
  expect(retried.at - refused.at).toBeGreaterThanOrEqual(2990);
});

test.concurrent(
  'a stuck subscriber shows in status and delays nobody, and its redirect is not followed',
  async ({ flow, rig, expect, onTestFinished }) => {
    const good = await startWebServer({ onTestFinished }, (_, response) => response.end());
    const silent = await startWebServer({ onTestFinished }, () => undefined);
    const moved = await startWebServer({ onTestFinished }, (_, response) =>
      response.writeHead(307, { location: good.url }).end(),
    );
    const pipeline = flow.pipeline({
      routes: [
        { ...rig.hooked('silent', flow.a, { url: silent.url, timeoutSeconds: 60 }), categories: ['Personal'] },
        { ...rig.hooked('moved', `${flow.a}2`, { url: moved.url }), categories: ['VIP'] },
        rig.hooked('good', flow.b, { url: good.url }),
      ],
    });
    await rig.send(['a1', 'a2'], 1);
    await rig.send(['b1'], 2);
    const processor = await rig.start(pipeline);
    await expect.poll(() => Math.min(silent.requests.length, moved.requests.length)).toBeGreaterThan(0);
    await rig.send(['c1'], 4);

    await expect
      .poll(() => flow.figures(pipeline))
      .toMatchObject({ lag: 0, deadLetters: 0, webhooks: [{ lag: 2 }, { lag: 1 }, { lag: 0, delivered: 1 }] });
    expect(tags(good.requests)).toEqual(['c1']);
    await expect.poll(processor.ready).toBe(true);
    expect(silent.requests).toHaveLength(1);
    expect((await processor.report()).notices).toMatchObject([
      {
        type: 'WebhookFailing',
        message: expect.stringContaining('route moved answered 307; redirects are not followed'),
      },
    ]);
    expect(await processor.terminate()).toBe(0);
  },
);

test.concurrent(
  'a refusal makes a dead letter, which a replay posts again unless it is overtaken',
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const refusals = new Map([
      ['a1', 422],
      ['b1', 400],
      ['c1', 500],
    ]);
    const subscriber = await startWebServer({ onTestFinished }, (request, response) =>
      response.writeHead(refusals.get(tagOf(request)) ?? 200).end(request.body),
    );
    const pipeline = rig.pipeline({ url: subscriber.url, giveUpAfterSeconds: 1 });
    const dlq = (...args) => lifeline(['dlq', ...args, '-f', '-'], { input: yamlOf(pipeline) });
    await rig.send(['a1', 'b1', 'c1', 'b2']);
    await rig.start(pipeline);
    await expect
      .poll(() => flow.figures(pipeline))
      .toMatchObject({ processed: 4, deadLettersPending: 3, webhooks: [{ delivered: 1, deadLetters: 3, lag: 0 }] });
    await expect
      .poll(async () =>
        (await kafka.consume(flow.dlq)).map(({ key, headers }) => `${key} ${headers['lifeline.message']}`).sort(),
      )
      .toEqual([
        'a the webhook of route crm answered 422',
        'b the webhook of route crm answered 400',
        'c the webhook of route crm answered 500, after 1 s of failures',
      ]);

    refusals.clear();
    const before = subscriber.requests.slice();
    expect((await dlq('replay', '--reason', 'WebhookRefused')).stderr).toMatch(/overtaken/i);
    await expect
      .poll(() => flow.figures(pipeline))
      .toMatchObject({ deadLettersPending: 2, webhooks: [{ delivered: 2 }] });
    expect(await dlq('dismiss', '--all')).toMatchObject({ code: 0 });
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ deadLettersPending: 0, routes: [{ count: 4 }] });

    const replayed = subscriber.requests.slice(before.length);
    expect(tags(replayed)).toEqual(['a1']);
    expect(replayed[0].headers['webhook-id']).toBe(before.find((one) => tagOf(one) === 'a1').headers['webhook-id']);
    expect(await kafka.consume(flow.a)).toHaveLength(4);
  },
);

test.concurrent(
  'records that retention removed unposted are counted',
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.end());
    const pipeline = rig.pipeline({ url: subscriber.url });
    await kafka.produce(
      flow.a,
      ['a1', 'a2', 'a3'].map((address) => ({ key: 'a', value: JSON.stringify({ address }) })),
    );
    await kafka.setGroupOffset(`default.clientpipeline.${flow.name}.webhook.crm`, flow.a, 0, 0);
    await kafka.deleteRecords(flow.a, 0, 2);
    const notices = async () => kindOf(pipeline).infoConditions(await flow.figures(pipeline));
    const told = [{ type: 'WebhookMissedRecords', message: expect.stringMatching(/: 2 of route crm$/) }];
    expect(await notices()).toMatchObject(told);

    await rig.start(pipeline);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ webhooks: [{ delivered: 1, lag: 0 }] });
    expect(tags(subscriber.requests)).toEqual(['a3']);
    expect(await notices()).toMatchObject(told);
    const stored = await kafka.consume(stateTopic(pipeline));
    expect(JSON.parse(stored.findLast(({ key }) => key.includes('crm@')).value).missedAt).toBeGreaterThan(0);
  },
);

const failing = (reason, text) => ({
  notices: [{ type: 'WebhookFailing', reason, message: expect.stringContaining(text) }],
});

test.concurrent.for(['processor', 'subscriber'])(
  'a wrong key makes no dead letter, and the held records arrive in order once the %s has the right one',
  async (corrected, { flow, kafka, rig, expect, onTestFinished }) => {
    const otherKey = `whsec_${Buffer.alloc(32, 'other').toString('base64')}`;
    let verifier = new Webhook(otherKey);
    const accepted = [];
    const subscriber = await startWebServer({ onTestFinished }, (request, response) => {
      try {
        verifier.verify(request.body, request.headers);
        accepted.push(request);
        response.end();
      } catch {
        response.writeHead(400).end();
      }
    });
    const all = Array.from({ length: 40 }, (_, n) => 'abcdefgh'[n % 8] + n);
    await kafka.produce(flow.a, all.map(routed));
    const pipeline = rig.pipeline({ url: subscriber.url, concurrency: 8 });
    let processor = await rig.start(pipeline);
    await expect.poll(processor.report).toMatchObject(failing('SubscriberRefusing', 'webhook.secret'));

    if (corrected === 'subscriber') verifier = new Webhook(key);
    else {
      await processor.terminate();
      processor = await rig.start(pipeline, { key: otherKey });
    }
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ webhooks: [{ lag: 0 }] });
    expect(await flow.figures(pipeline)).toMatchObject({ deadLetters: 0 });
    expect(byClient(tags(accepted))).toEqual(byClient(all));
    await expect.poll(processor.report).toMatchObject({ notices: [] });
  },
);

test.concurrent(
  "a run of bad records is held until a later client's record is accepted, and then becomes dead letters",
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const subscriber = await startWebServer({ onTestFinished }, (request, response) =>
      response.writeHead(['a7', 'b1'].includes(tagOf(request)) ? 200 : 422).end(),
    );
    const pipeline = rig.pipeline({ url: subscriber.url });
    await kafka.produce(flow.a, ['a1', 'a2', 'a3', 'a4', 'a5', 'a6', 'a7'].map(routed));
    const processor = await rig.start(pipeline);
    await expect.poll(processor.report).toMatchObject(failing('SubscriberRefusing', 'answered 422'));

    await kafka.produce(flow.a, [routed('b1')]);
    await expect
      .poll(() => flow.figures(pipeline))
      .toMatchObject({ webhooks: [{ delivered: 2, deadLetters: 6, lag: 0 }] });
    expect(tags(subscriber.requests).indexOf('a7')).toBe(subscriber.requests.length - 1);
    await expect.poll(processor.report).toMatchObject({ notices: [] });
  },
);

test.concurrent(
  'giveUpAfterSeconds also ends the wait of held records',
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.writeHead(400).end());
    const pipeline = rig.pipeline({ url: subscriber.url, giveUpAfterSeconds: 1 });
    await kafka.produce(flow.a, ['a1', 'b1', 'c1', 'd1', 'e1', 'f1'].map(routed));
    const processor = await rig.start(pipeline);

    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ webhooks: [{ deadLetters: 6, lag: 0 }] });
    expect((await kafka.consume(flow.dlq)).map(({ headers }) => headers['lifeline.reason'])).toContain('WebhookGaveUp');
    await expect.poll(processor.report).toMatchObject({ notices: [] });
  },
);

test.concurrent(
  'after a 410 nothing is posted or given up until a restart',
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const subscriber = await startWebServer({ onTestFinished }, (_, response) =>
      response.writeHead(subscriber.requests.length === 2 ? 410 : 200).end(),
    );
    const other = await startWebServer({ onTestFinished }, (_, response) =>
      response.writeHead(other.requests.length <= 2 ? 503 : 200, { 'retry-after': '1' }).end(),
    );
    const routes = [
      { ...rig.hooked('crm', flow.a, { url: subscriber.url, giveUpAfterSeconds: 1 }), categories: ['Personal'] },
      rig.hooked('other', flow.b, { url: other.url }),
    ];
    const pipeline = flow.pipeline({ routes });
    await kafka.produce(flow.a, ['a1', 'a2', 'a3'].map(routed));
    const first = await rig.start(pipeline);
    await expect.poll(first.report).toMatchObject(failing('SubscriberGone', 'route crm answered 410'));

    // By the time that the other route has retried twice, this one would have retried too, or given up.
    await rig.send(['b1'], 4);
    await expect
      .poll(() => flow.figures(pipeline))
      .toMatchObject({ webhooks: [{ delivered: 1, lag: 2, deadLetters: 0 }, { delivered: 1 }] });
    expect(tags(subscriber.requests)).toEqual(['a1', 'a2']);

    await first.terminate();
    await rig.start(pipeline);
    await expect.poll(() => tags(subscriber.requests)).toEqual(['a1', 'a2', 'a2', 'a3']);
  },
);

test.concurrent(
  'XML is posted as it is, or as the text in a CloudEvent',
  async ({ flow, kafka, rig, expect, onTestFinished }) => {
    const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.writeHead(204).end());
    const xml = '<?xml version="1.0" encoding="UTF-8"?><a b="é">1</a>';
    await rig.start(rig.pipeline({ url: subscriber.url }));
    const envelope = { specversion: '1.0', id: '1', datacontenttype: 'application/xml' };
    await kafka.produce(flow.a, [
      { key: 'a', value: xml },
      { key: 'a', value: xml, headers: { ce_specversion: '1.0', ce_id: '1' } },
    ]);
    await expect.poll(() => new Set(subscriber.requests.map(({ body }) => body)).size).toBe(2);
    const posted = subscriber.requests.map(({ headers, body }) => [headers['content-type'], body]);
    expect(posted).toContainEqual(['application/xml', xml]);
    expect(posted).toContainEqual(['application/cloudevents+json', JSON.stringify({ ...envelope, data: xml })]);
  },
);
