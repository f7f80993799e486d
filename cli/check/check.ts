import { isPipeline } from '../../crds/pipeline.ts';
import type { Resource } from '../../crds/resource.ts';
import { secretValues } from '../../crds/secret.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { conflictOf } from '../../operator/kinds/conflicts.ts';
import { usesOf } from '../copybooks/layouts.ts';
import { Failure, UsageError, type Cause } from '../errors.ts';
import type { Selection } from '../flags.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { printAcls, type AclFlags } from './acl-formats.ts';
import { copybookWarnings, viewWarnings } from './copybook-findings.ts';
import { checkEvent, type EventFlags } from './event.ts';
import { attempt, failed, hasFailure, passed, type Finding } from './finding.ts';
import { httpFindings } from './http-findings.ts';
import { kafkaFindings } from './kafka-findings.ts';
import { listingsOf } from './layouts.ts';
import { mqFindings } from './mq-findings.ts';
import { keptKeyWarnings, leftInClearWarnings, pseudonymKeyFindings } from './privacy-findings.ts';
import { printReport } from './report.ts';
import { unreachableRouteWarnings } from './route-findings.ts';

interface CheckFlags extends Selection, AclFlags, EventFlags {
  offline?: boolean;
  acls?: boolean;
  event?: string;
}

export async function check(names: string[], flags: CheckFlags): Promise<void> {
  refuseStrayFlags(flags);
  await withScope(names, flags, async (scope) => {
    if (flags.event !== undefined) await checkEvent(scope, flags.event, flags);
    else if (flags.acls) printAcls(await scope.some(), flags);
    else await checkResources(scope, flags);
  });
}

const specWarnings = [unreachableRouteWarnings, leftInClearWarnings, keptKeyWarnings];

type Need = [given: unknown, flag: string, present: unknown, needed: string];

function refuseStrayFlags(flags: CheckFlags): void {
  const { acls, user, kafkaCluster, event, output } = flags;
  const eventFlags = ['category', 'key', 'header', 'timestamp', 'rows', 'online'] as const;
  const needs: Need[] = [
    [user, '--user', acls, '--acls'],
    [output === 'strimzi' || output === 'kafka-acls', `-o ${output ?? ''}`, acls, '--acls'],
    [kafkaCluster, '--kafka-cluster', output === 'strimzi', '--acls -o strimzi'],
    ...eventFlags.map((flag): Need => [flags[flag] !== undefined, `--${flag}`, event, '--event']),
  ];
  const [, flag, , needed] = needs.find(([given, , present]) => given && !present) ?? [];
  if (flag && needed) throw new UsageError(`${flag} goes with ${needed}`, `Add ${needed}, or leave it out.`);
}

async function checkResources(scope: Scope, { offline, output }: CheckFlags): Promise<void> {
  const resources = await scope.some();
  const checked = await Promise.all(
    resources.map(async (resource) => {
      const spec = await specFinding(resource, resources, scope);
      const warnings = resource.kind === 'EventPipeline' ? specWarnings.flatMap((find) => find(resource.spec)) : [];
      warnings.push(...(await copybookWarnings(resource, resources, scope)));
      const hasLayouts = resource.kind === 'EventPipeline' && spec.outcome === 'passed' && usesOf(resource).length > 0;
      const withLayouts = hasLayouts ? await scope.inlined(resource) : undefined;
      if (withLayouts) warnings.push(...viewWarnings(withLayouts));
      return {
        resource,
        spec,
        layouts: withLayouts && listingsOf(withLayouts),
        findings: [spec, ...warnings, ...(offline ? [] : await brokerFindings(resource, scope))],
      };
    }),
  );
  printReport(checked, output);
  if (hasFailure(checked.map(({ spec }) => spec))) process.exitCode = 2;
  else if (checked.some(({ findings }) => hasFailure(findings))) process.exitCode = 1;
}

/** The schema was checked when the resource was read. This runs the operator's further checks. */
async function specFinding(resource: Resource, all: readonly Resource[], scope: Scope): Promise<Finding> {
  const unread = (error: unknown): Cause => {
    if (!(error instanceof Failure)) throw error;
    return { reason: 'MissingConfigMap', message: error.message };
  };
  const problem = (await scope.inlined(resource).then(specProblem, unread)) ?? conflictOf(resource, all);
  return problem ? failed('spec', problem) : passed('spec', 'is valid');
}

async function brokerFindings(resource: Resource, scope: Scope): Promise<Finding[]> {
  const references = secretValues(resource.spec);
  const secrets = await attempt('secrets', 'each key that the spec names is there', async () => {
    references.forEach(await scope.secrets(resource));
  });
  if (hasFailure([secrets])) return [secrets];
  const further = await Promise.all([
    resource.kind === 'EventPipeline' ? pseudonymKeyFindings(resource.spec, await scope.secrets(resource)) : [],
    kafkaFindings(resource, await scope.kafka(resource)),
    isPipeline(resource) ? httpFindings(resource, scope) : mqFindings(resource, await scope.mq(resource)),
  ]);
  return [...(references.length > 0 ? [secrets] : []), ...further.flat()];
}
