import { request } from 'node:http';
import { freePort } from '../../runner/ports.ts';
import { openPage } from '../support/browser.ts';
import { manifestFile, startLifeline } from '../support/cli.ts';
import { test as base } from '../support/flow.ts';
import { startProxy } from '../support/proxy.ts';
import { sharedMq } from '../support/servers.ts';
import { apiToken, tokenRef } from '../support/simulator-api.ts';

const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'simulator' }, stringData: { token: apiToken } };

/** `serve` runs each of the commands on the manifests, and gives the dashboard with its address. */
const test = base.extend({
  async serve({ onTestFinished }, use) {
    const started = [];
    await use(async (manifests: object[], ...others: string[]) => {
      const file = manifestFile([secret, ...manifests], onTestFinished);
      started.push(...['dashboard', ...others].map((command) => startLifeline([command, '-f', file])));
      const [url] = await started[0].printed(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\//);
      return { ...started[0], url };
    });
    await Promise.all(started.map(({ kill }) => kill()));
  },
});

test.concurrent(
  'a client is sent, followed, dead-lettered, fixed and replayed from the page',
  async ({ flow, jms, serve, expect, task, skip, onTestFinished }) => {
    await jms.createQueue(flow.queue);
    const simulator = flow.simulator({ events: 0, api: { port: await freePort(), token: tokenRef } });
    const { url } = await serve([simulator, flow.bridge(), flow.pipeline()], 'run');
    const { page, incidents } = await openPage({ task, skip, onTestFinished }, url);
    const trail = page.getByLabel('Where the client went');
    const letters = page.getByRole('region', { name: 'Dead letters of pipeline' });
    const topic = page.getByRole('article', { name: `dead letters ${flow.dlq}` });
    const markup = '<img src=x onerror=alert(1)>';
    async function send(id: string, category: string) {
      await page.getByLabel('Client id').fill(id);
      await page.getByLabel('Category', { exact: true }).fill(category);
      await page.keyboard.press('Enter');
    }
    await page.getByRole('heading', { name: 'Ready, and nothing is moving' }).waitFor();

    await page.getByLabel('First name').fill(markup);
    await send('', '4');
    await trail.getByText(`Arrived in ${flow.b}`).waitFor();
    expect(await trail.innerText()).toContain(`"first_name":"${markup}"`);

    await send(markup, '5');
    await trail.getByText(`Dead letter in ${flow.dlq}`).waitFor();
    await topic.getByText('1 pending').waitFor();
    await letters.getByRole('button', { name: '1 UnknownCategory' }).click();
    await letters.getByText(markup, { exact: true }).click();
    expect(await letters.locator('pre').innerText()).toContain(`"first_name":"${markup}"`);
    await letters.getByRole('button', { name: 'Replay UnknownCategory' }).click();
    await letters.getByText('1 failed again').waitFor();

    await letters.getByLabel('Name of category 5').fill('Student');
    await page.keyboard.press('Enter');
    await letters.getByText('Category 5 is now “Student”').waitFor();
    await letters.getByRole('button', { name: 'Replay UnknownCategory' }).press('Enter');
    await letters.getByText('1 replayed').waitFor();
    await topic.getByText('0 pending').waitFor();
    await trail.getByText(`Arrived in ${flow.a}`).waitFor();
    expect(await trail.innerText()).toContain('"client_category_name":"Student"');

    await send('refused', '-1');
    await letters.getByRole('button', { name: 'Dismiss InvalidCategory' }).click();
    await letters.getByRole('button', { name: 'Dismiss 1 for good' }).click();
    await letters.getByText('1 dismissed').waitFor();
    await expect.poll(() => flow.figures(flow.pipeline())).toMatchObject({ deadLetters: 2, deadLettersPending: 0 });

    expect(await page.locator('main img').count()).toBe(0);
    expect(incidents).toEqual([]);
  },
);

test.concurrent(
  "an EventPipeline's lookup miss is replayed from the page, which says nothing about clients",
  async ({ flow, kafka, serve, expect, task, skip, onTestFinished }) => {
    const products = `${flow.name}.products`;
    const pipeline = flow.events({
      lookups: [{ name: 'product', topic: products, key: 'event.code' }],
      routes: [
        { name: 'trials', when: 'has(event.trial)', drop: true },
        { name: 'lines', forEach: 'event.lines', topic: flow.a, fields: { code: 'item' } },
      ],
    });
    const events = [{ trial: true }, { lines: [] }, { lines: [1, 2] }, { code: 'P2', lines: [3] }];
    await Promise.all([kafka.createTopic(flow.raw), kafka.createTopic(products)]);
    await kafka.produce(products, [{ key: 'P1', value: '{}' }]);
    await kafka.produce(
      flow.raw,
      events.map((event) => ({ value: JSON.stringify({ code: 'P1', ...event }) })),
    );
    const { url } = await serve([pipeline], 'run');
    const { page, incidents } = await openPage({ task, skip, onTestFinished }, url);
    const card = (name: string) => page.getByRole('article', { name });

    await card(`topic ${products}`).getByText('lookup “product”').waitFor();
    await card(`drop ${flow.name}/trials`).getByText('1 dropped').waitFor();
    await card(`topic ${flow.a}`).getByText('1 event with no items').waitFor();
    await page.getByRole('button', { name: '1 LookupMissed' }).click();
    expect(await page.locator('main').innerText()).not.toMatch(/client|categor/i);

    await kafka.produce(products, [{ key: 'P2', value: '{}' }]);
    await page.getByRole('button', { name: 'Replay LookupMissed' }).click();
    await page.getByText('1 replayed').waitFor();
    await card(`topic ${flow.a}`).getByText('3 routed').waitFor();
    expect(incidents).toEqual([]);
  },
);

test.concurrent(
  'a copybook record is shown as its fields, and a faulty one as hex with the field marked',
  async ({ flow, kafka, serve, expect, task, skip, onTestFinished }) => {
    await kafka.produce(
      flow.raw,
      ['c1123a5cc2', 'c112345dc2'].map((hex) => ({ value: Buffer.from(hex, 'hex') })),
    );
    const pipeline = flow.events({
      input: { format: 'Copybook', schema: { text: '01 R. 05 A PIC X. 05 N PIC S999V99 COMP-3. 05 Z PIC X.' } },
      checks: [{ rule: 'event.N > 0', reason: 'Negative' }],
    });
    const { url } = await serve([pipeline], 'run');
    const { page, incidents } = await openPage({ task, skip, onTestFinished }, url);

    await page.getByRole('button', { name: '1 InvalidEvent' }).click();
    expect(await page.locator('pre.hex').textContent()).toBe('c1 12 3a 5c c2');
    expect(await page.locator('pre.hex mark').textContent()).toBe('12 3a 5c');
    await page.getByRole('button', { name: '1 Negative' }).click();
    expect(await page.locator('.dead-letters pre:not(.hex)').textContent()).toContain('"N": -123.45');
    expect(incidents).toEqual([]);
  },
);

test.concurrent(
  'on a phone, an outage marks its stage with the cause, and no figure is made up',
  async ({ flow, serve, expect, task, skip, onTestFinished }) => {
    const proxy = await startProxy(Number(new URL(sharedMq().amqp.url).port));
    await proxy.refuse();
    const dashboard = await serve([flow.bridge({ mq: { amqp: { url: `amqp://${proxy.address}` } } }), flow.pipeline()]);
    const phone = { viewport: { width: 360, height: 740 }, colorScheme: 'dark' };
    const { page, incidents } = await openPage({ task, skip, onTestFinished }, dashboard.url, phone);

    await page.getByRole('heading', { name: 'Stuck at the bridge' }).waitFor();
    expect(await page.locator('.summary').innerText()).toContain(proxy.address);
    expect(await page.getByRole('article', { name: /^bridge/ }).innerText()).toContain('MqUnreachable');
    expect(await page.getByRole('article', { name: /^queue/ }).innerText()).toContain('Lag unknown');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

    expect(await dashboard.interrupt()).toMatchObject({ code: 0 });
    await page.getByRole('heading', { name: 'Nothing is known now' }).waitFor();
    expect(await page.getByRole('article').count()).toBe(0);
    expect(incidents).toEqual([]);
  },
);

test.concurrent(
  'a flow that ends in a webhook runs across a wide window and down a narrower one, with no card cut off',
  async ({ flow, jms, serve, expect, task, skip, onTestFinished }) => {
    await jms.createQueue(flow.queue);
    const routes = [{ name: 'crm', topic: flow.a, webhook: { url: 'http://127.0.0.1:1', secret: tokenRef } }];
    const { url } = await serve([flow.simulator(), flow.bridge(), flow.pipeline({ routes })]);
    const { page } = await openPage({ task, skip, onTestFinished }, url);
    const box = (name: RegExp) => page.getByRole('article', { name }).boundingBox();
    async function seenAt(width: number) {
      await page.setViewportSize({ width, height: 800 });
      const [first, last] = [await box(/^simulator/), await box(/^webhook/)];
      const { x, width: room } = await page.locator('.diagram').boundingBox();
      return { across: first.y === last.y, whole: last.x + last.width <= x + room + 1 };
    }
    await expect.poll(() => seenAt(1280)).toEqual({ across: true, whole: true });
    await expect.poll(() => seenAt(1120)).toEqual({ across: false, whole: true });
  },
);

test.concurrent(
  'it answers only with its token, as localhost, and to its own page',
  async ({ flow, serve, expect }) => {
    const { url } = await serve([flow.pipeline()]);
    const ask = (address: string | URL, options = {}) =>
      new Promise((resolve, reject) =>
        request(address, options, (answer) => resolve(answer.resume()))
          .on('error', reject)
          .end(),
      );

    const { statusCode, headers } = await ask(url);
    expect(statusCode).toBe(200);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(await ask(url.slice(0, -1))).toMatchObject({ statusCode: 302 });
    const refused = await Promise.all([
      ask(new URL('/', url)),
      ask(new URL('/api/flows', url)),
      ask(new URL(`/${'0'.repeat(32)}/api/flows`, url)),
      ask(`${url}api/flows`, { headers: { host: 'example.com' } }),
      ask(`${url}api/letters`, { method: 'POST', headers: { origin: 'http://127.0.0.1:1' } }),
    ]);
    expect(refused.map((answer) => answer.statusCode)).toEqual([403, 403, 403, 403, 403]);
  },
);
