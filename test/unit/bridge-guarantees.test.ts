import { expect, test } from 'vitest';
import { infoConditionsOf } from '../../cli/dashboard/diagnosis.ts';
import { detailsOf } from '../../cli/status/status-table.ts';
import { resource } from '../../crds/resource.ts';
import { buildReport } from '../../lib/service/report.ts';
import { batchTimes, currentViolations, violationMs } from '../../lib/state/violations.ts';
import { statusOf } from '../../operator/status/status.ts';
import { mqKafkaBridge } from '../support/manifests.ts';

const bridge = (spec = {}) => resource.parse(mqKafkaBridge(spec));
const after = (before, observation) => resource.parse({ ...before, status: statusOf(before, observation) });
const claims = ({ status: { delivery, order, conditions } }) =>
  [delivery, order, ...conditions.filter(({ type }) => type.endsWith('Weakened')).map(({ reason }) => reason)].join(
    ' ',
  );

const measured = (violations = {}) => ({
  measured: { forwarded: 1, deadLetters: 0, deadLettersPending: 0, violations },
});
const raised = (type, reason = 'Seen') => ({ type, reason, message: 'so' });
const reporting = (...conditions) => [buildReport(undefined, conditions)];
const starting = [buildReport({ reason: 'Starting', message: 'starting', stalled: false }, [])];
const several = { delivery: 'AtLeastOnce', replicas: 2 };
const crowd = Array.from({ length: 20 }, (_, index) => raised(`Another${index}`));

test.for([
  [{}, { withoutId: true }, [], 'AtLeastOnce Kept MessagesWithoutId'],
  [{}, { changed: true }, [], 'AtLeastOnce Kept PossibleRepeat'],
  [{}, { forgotten: true, withoutKey: true }, [], 'AtLeastOnce GivenUp InDoubtForgotten RecordsWithoutKey'],
  [{}, {}, [raised('DeliveryWeakened', 'RemovalsUnconfirmed')], 'AtLeastOnce Kept RemovalsUnconfirmed'],
  [{}, {}, [...crowd, raised('ExclusivityUnknown')], 'ExactlyOnce GivenUp ExclusivityUnknown'],
  [{ direction: 'KafkaToMq' }, {}, [raised('DropsWhenFull')], 'AtMostOnce Kept DropsWhenFull'],
  [several, { withoutId: true }, [raised('OrderWeakened', 'OtherConsumers')], 'AtLeastOnce PerMessageGroup'],
  [several, {}, [raised('OrderWeakened', 'NoMessageGroups')], 'AtLeastOnce GivenUp NoMessageGroups'],
  [several, { withoutKey: true }, [], 'AtLeastOnce GivenUp RecordsWithoutKey'],
])(
  'status claims only what holds, for the spec %j with the violations %j (%#)',
  ([spec, violations, conditions, expected]) => {
    const observation = { measurement: measured(violations), reports: reporting(...conditions) };
    expect(claims(after(bridge(spec), observation))).toBe(expected);
  },
);

test('a claim stays weak through a restart and an outage, and recovers once its cause is seen to be gone', () => {
  const weak = 'AtLeastOnce GivenUp MessagesWithoutId ExclusivityUnknown';
  const steps = [
    [{ measurement: measured({ withoutId: true }), reports: reporting(raised('ExclusivityUnknown')) }, weak],
    [{}, weak],
    [{ reports: starting }, weak],
    [{ reports: reporting(raised('OutsideWindow')) }, weak],
    [{ measurement: measured(), reports: starting }, 'ExactlyOnce GivenUp ExclusivityUnknown'],
    [{ reports: reporting() }, 'ExactlyOnce Kept'],
  ];
  let current = bridge();
  for (const [observation, expected] of steps) {
    current = after(current, observation);
    expect(claims(current)).toBe(expected);
  }
});

test('the command and the dashboard both give the cause', () => {
  const weakened = after(bridge(), { measurement: measured({ withoutId: true }) });
  const [{ type, message }] = infoConditionsOf(weakened);
  expect(type).toBe('DeliveryWeakened');
  expect(detailsOf(weakened, false)).toEqual([`${type}: ${message}`]);
});

test('a message without an id or key counts until a batch comes an hour later, from any task', () => {
  const violated = { withoutId: 1, ...batchTimes({ withoutId: true, withoutKey: true }, 0) };
  const sound = (at) => ({ withoutId: 0, ...batchTimes({ withoutId: false, withoutKey: false }, at) });
  const muchLater = 100 * violationMs;
  expect(currentViolations([violated], muchLater)).toMatchObject({ withoutId: true, withoutKey: true });
  expect(currentViolations([violated, sound(violationMs - 1)], muchLater)).toMatchObject({
    withoutId: true,
    withoutKey: true,
  });
  expect(currentViolations([violated, sound(violationMs)], muchLater)).toMatchObject({
    withoutId: false,
    withoutKey: false,
  });
});

test("an older release's count of messages without an id counts until this release commits a batch", () => {
  const states = [[], [{ withoutId: 0 }], [{ withoutId: 3 }], [{ withoutId: 3, batchAt: 0 }]];
  expect(states.map((tasks) => currentViolations(tasks, 0).withoutId)).toEqual([false, false, true, false]);
});

test('a forgotten entry counts for an hour, even on an idle queue', () => {
  const at = (now) => currentViolations([{ withoutId: 0, forgottenAt: 0 }], now).forgotten;
  expect([at(violationMs - 1), at(violationMs)]).toEqual([true, false]);
});
