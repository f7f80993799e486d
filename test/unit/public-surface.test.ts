// The part of the public surface that needs neither a build nor a broker. See test/surface/README.md.
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createProgram } from '../../cli/program.ts';
import { report, secretEnvName } from '../../lib/service/workload-contract.ts';
import { reasons } from '../../crds/dead-letter-reasons.ts';
import { commandNames } from '../surface/commands.ts';
import { conditionNames } from '../surface/conditions.ts';
import { prefixed, schemaFields } from '../surface/fields.ts';
import { chartNames, resourceNames } from '../surface/manifests.ts';
import { expectSurface, recorded } from '../surface/snapshot.ts';
import { reasonNames, variableNames } from '../surface/source.ts';

test('the resources keep their fields, status, columns and short names', () => {
  expectSurface('resources', resourceNames());
});

test('the chart keeps its values and alerts', () => {
  expectSurface('chart', chartNames());
});

test('the command line keeps its commands and flags', () => {
  expectSurface('commands', commandNames(createProgram()));
});

test('the operator keeps its conditions', () => {
  expectSurface('conditions', conditionNames());
});

test('faults, info conditions and dead letters keep their reasons', () => {
  expectSurface('reasons', [...reasonNames(), ...prefixed('dead-letter', [...reasons])]);
});

test("a workload's /report keeps its fields", () => {
  expectSurface('report', schemaFields(z.toJSONSchema(report)));
});

test('the programs keep their environment variables', () => {
  const forSecret = secretEnvName({ secretKeyRef: { name: 'broker', key: 'password' } });
  expectSurface('environment', [...variableNames(), `${forSecret} for the key password of the Secret broker`]);
});

test.skipIf(process.env.RECORD_SURFACE)('the snapshot has the output of every command that takes -o json', () => {
  const commands = commandNames(createProgram()).flatMap(
    (name) => /^lifeline (.+) --output choice json$/.exec(name)?.[1] ?? [],
  );
  const missing = commands.filter((command) => !recorded('json-output').some((name) => name.startsWith(`${command}:`)));
  expect(commands).toContain('dlq list');
  expect(missing, 'Run these commands in test/surface/json-output.ts').toEqual([]);
});
