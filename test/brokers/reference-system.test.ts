import { test } from '../support/flow.ts';

const insuredPerson = {
  id: 2,
  code: 'P02',
  first_name: 'Test',
  last_name: 'Person',
  address: '1 Example Street',
  phone: '555-0100',
  mobile: '',
  email: null,
};

const demoEvent = (type, id, category) => ({
  correlationId: id,
  text: JSON.stringify({
    txid: id,
    type,
    timestamp: 1700000000000,
    payload: { id, code: 'C02', client_category_id: category, insuredPerson },
  }),
});

const output = (id, category, name) =>
  `{"client_id":"${id}","client_code":"C02","client_category_id":${category},"client_category_name":"${name}",` +
  '"first_name":"Test","last_name":"Person","address":"1 Example Street","phone":"555-0100","mobile":"","email":null}';

test("the reference system's demo events go from Java's JMS client to Java's Kafka consumer", async ({
  flow,
  jms,
  kafka,
  expect,
}) => {
  const newId = '7b0c6f0e-5d0a-4f0b-9f55-0d6c1c1d2a10';
  const events = [
    demoEvent('ClientCreated', newId, 1),
    demoEvent('ClientUpdated', '101012', -1),
    demoEvent('ClientUpdated', '101012', 4),
  ];
  await jms.send(flow.queue, events);
  await Promise.all([flow.simulator({ events: 0 }), flow.bridge(), flow.pipeline()].map((one) => flow.start(one)));

  await expect.poll(() => flow.figures(flow.pipeline())).toMatchObject({ processed: 3, deadLetters: 1, lag: 0 });
  expect(await kafka.consume(flow.a)).toMatchObject([{ key: newId, value: output(newId, 1, 'Personal') }]);
  expect(await kafka.consume(flow.b)).toMatchObject([{ key: '101012', value: output('101012', 4, 'Business') }]);
  expect(await kafka.consume(flow.dlq)).toMatchObject([
    {
      key: '101012',
      value: events[1].text,
      headers: { 'lifeline.reason': 'InvalidCategory', 'lifeline.source.topic': flow.raw },
    },
  ]);
  await expect.poll(() => jms.depth(flow.queue)).toBe(0);
});
