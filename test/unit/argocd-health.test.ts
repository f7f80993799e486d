import { readFile } from 'node:fs/promises';
import { afterAll, expect, test } from 'vitest';
import { LuaFactory } from 'wasmoon';
import { parse } from 'yaml';
import { definitions } from '../../crds/definitions.ts';
import { resource } from '../../crds/resource.ts';
import { statusOf } from '../../operator/status/status.ts';
import { simulatorRun } from '../support/manifests.ts';

const { data } = parse(await readFile('examples/argocd/health.yaml', 'utf8'));
const lua = await new LuaFactory().createEngine({ enableProxy: false });
afterAll(() => lua.global.close());

const run = resource.parse(simulatorRun({}, { generation: 1, uid: 'u1' }));
const measurement = { measured: { sent: 1, sentInvalid: 0, completed: false } };
const seen = (fields) => ({
  ...run,
  status: statusOf(run, { measurement, rollout: { pods: 1, done: true }, ...fields }),
});
const problem = (stalled) => ({ problem: { reason: 'Cause', message: 'the cause', stalled } });

test.each([
  ['a new resource', { ...run, status: { observedGeneration: -1 } }, { status: 'Progressing' }],
  ['a rollout', seen({ rollout: { pods: 1, done: false } }), { status: 'Progressing' }],
  ['a running resource', seen({}), { status: 'Healthy' }],
  ['an edit not yet seen', { ...seen({}), metadata: { generation: 2 } }, { status: 'Progressing' }],
  ['an outage', seen(problem(false)), { status: 'Progressing', message: 'the cause' }],
  ['a stall', seen(problem(true)), { status: 'Degraded', message: 'the cause' }],
  ['a stall since edited', { ...seen(problem(true)), metadata: { generation: 2 } }, { status: 'Progressing' }],
  ['a suspended resource', { ...seen({}), spec: { suspend: true } }, { status: 'Suspended' }],
])("Argo CD's health check judges %s", (_, object, health) => {
  lua.global.set('obj', object);
  for (const kind of Object.keys(definitions)) {
    expect(lua.doStringSync(data[`resource.customizations.health.lifeline.dev_${kind}`])).toMatchObject(health);
  }
});
