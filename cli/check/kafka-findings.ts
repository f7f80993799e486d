import type { KafkaConnection } from '../../crds/kafka.ts';
import type { Resource } from '../../crds/resource.ts';
import type { Kafka, Permission, TopicNeed } from '../../lib/kafka/port.ts';
import { kafkaPermissions } from '../../lib/state/kafka-permissions.ts';
import { topicNeeds } from '../../lib/state/topic-needs.ts';
import { aclsOf, subjectOf } from './acls.ts';
import { failed, findingsOf, hasFailure, passed, warning, type Finding } from './finding.ts';

/** Stops at the first stage that fails, because the same cause would fail the later stages too. */
export async function kafkaFindings(resource: Resource, kafka: Kafka): Promise<Finding[]> {
  const findings = plaintextWarning(resource.spec.kafka);
  for (const stage of [brokers, permissions, topics]) {
    findings.push(...(await findingsOf('kafka', () => stage(kafka, resource))));
    if (hasFailure(findings)) break;
  }
  return findings;
}

function plaintextWarning({ tls, sasl }: KafkaConnection): Finding[] {
  if (tls || !sasl || sasl.mechanism.startsWith('SCRAM')) return [];
  return [warning('kafka', `${sasl.mechanism} sends the credential unencrypted: set kafka.tls`)];
}

async function brokers(kafka: Kafka): Promise<Finding[]> {
  const tried = await kafka.tryBrokers();
  return tried.map(({ address, fault }) =>
    fault ? failed('kafka', fault) : passed('kafka', `connects to ${address}`),
  );
}

async function permissions(kafka: Kafka, resource: Resource): Promise<Finding[]> {
  const needed = kafkaPermissions(resource);
  const allowed = await Promise.all(needed.map((permission) => kafka.permits(concrete(permission))));
  if (allowed.every(Boolean)) return [passed('kafka', `has the ${needed.length} permissions that it needs`)];
  const grants = (answer: false | undefined): string[] =>
    aclsOf(needed.filter((_, index) => allowed[index] === answer)).map(
      (acl) => `${acl.operations.join(', ')} on ${subjectOf(acl)}`,
    );
  return [
    ...grants(false).map((grant) => failed('kafka', { reason: 'NotAuthorized', message: `grant ${grant}` })),
    ...grants(undefined).map((grant) => warning('kafka', `the broker does not say whether it grants ${grant}`)),
  ];
}

/** Kafka checks only whole ids, so test a prefix with an id that starts with it and that no workload uses. */
const concrete = (permission: Permission): Permission =>
  permission.resource === 'transactionalId' ? { ...permission, name: `${permission.name}check` } : permission;

async function topics(kafka: Kafka, resource: Resource): Promise<Finding[]> {
  const needs = topicNeeds(resource);
  const findingOf = async (need: TopicNeed): Promise<Finding> => {
    const finding = await topic(kafka, need);
    const isLookup = resource.kind === 'EventPipeline' && need.use === 'table';
    return isLookup && finding.outcome === 'passed' ? ((await lookupWarning(kafka, need.name)) ?? finding) : finding;
  };
  const findings = await Promise.all(needs.map((need) => findingsOf('kafka', async () => [await findingOf(need)])));
  const unreplicated = await kafka.singleReplicaWarning(needs.map(({ name }) => name));
  return findings.flat().concat(unreplicated ? warning('kafka', unreplicated) : []);
}

async function topic(kafka: Kafka, need: TopicNeed): Promise<Finding> {
  const { name, use } = need;
  if ((await kafka.bounds(name)).length === 0) {
    const [drawback] = await kafka.validateTopics([need]);
    return drawback ? warning('kafka', drawback) : passed('kafka', `topic ${name} will be created`);
  }
  if (use === 'state' && (await kafka.cleanupPolicy(name)) !== 'compact') {
    return warning('kafka', `topic ${name} would let checkpoints expire: set its cleanup.policy to compact`);
  }
  if (use === 'kept' && (await kafka.expires(name))) {
    const advice = 'set its retention.ms and retention.bytes to -1, or replay them in time';
    return warning('kafka', `topic ${name} lets dead letters expire: ${advice}`);
  }
  return passed('kafka', `topic ${name} exists`);
}

/** A pipeline needs no permission to see the settings of a lookup's topic, so they are checked only if it has one. */
async function lookupWarning(kafka: Kafka, name: string): Promise<Finding | undefined> {
  const bounds = await kafka.bounds(name);
  if (bounds.every(({ start, end }) => start === end)) {
    const state = bounds.length === 0 ? 'does not exist yet' : 'is empty';
    return warning('kafka', `topic ${name} ${state}, so its lookup has no rows: write the rows, or correct the name`);
  }
  const mayAsk = await kafka.permits({ resource: 'topic', name, operation: 'DescribeConfigs' });
  if (!mayAsk || !(await kafka.expires(name))) return undefined;
  return warning('kafka', `topic ${name} lets a lookup's rows expire: set its cleanup.policy to compact`);
}
