// Makes the live spec or the new one ready to run, with its real tables and the size limits of its topics.
import { topicRoutes, type Pipeline } from '../../crds/pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { hasReason } from '../../lib/faults.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { UsageError } from '../errors.ts';
import type { Addresses } from '../flags.ts';
import { dryRun, type DryRun } from '../preview/dry-run.ts';
import { lacksPseudonymKey, loadTables, planOf, realSchemas } from '../preview/plan.ts';
import { nameOf } from '../resources/names.ts';
import { note } from '../terminal/output.ts';

export interface Side {
  which: 'live' | 'new';
  /** Its ConfigMaps are inlined. */
  pipeline: Pipeline;
  secrets: Secrets;
  kafka: Kafka;
}

/** A topic that does not exist yet, or whose settings may not be read, has no limit here. */
async function limitsOf({ pipeline, kafka }: Side): Promise<Map<string, number>> {
  const limits = new Map<string, number>();
  for (const topic of new Set(topicRoutes(pipeline).map((route) => route.topic))) {
    try {
      if ((await kafka.bounds(topic)).length > 0) limits.set(topic, await kafka.maxRecordBytes(topic));
    } catch (error) {
      if (!hasReason(error, 'NotAuthorized')) throw error;
    }
  }
  return limits;
}

/** Returns a run for each side, in their order. */
export async function prepare(sides: readonly Side[], addresses: Addresses): Promise<DryRun[]> {
  for (const { which, pipeline } of sides) {
    const problem = await specProblem(pipeline);
    if (problem) throw new UsageError(`the ${which} spec of ${nameOf(pipeline)} is wrong: ${problem.message}`);
  }
  // If only one side had its real key, every pseudonym would seem to change.
  const keyless = sides.some(({ pipeline, secrets }) => lacksPseudonymKey(pipeline, secrets));
  if (keyless) note('warning: the Secret of pseudonymKey is not available, so both specs use one made-up key');
  return Promise.all(
    sides.map(async (side) => {
      const { pipeline, secrets, kafka } = side;
      const openSchemas = realSchemas(secrets, addresses);
      const plan = await planOf(pipeline, { secrets: keyless ? undefined : secrets, openSchemas });
      await loadTables(plan.tables, kafka);
      return dryRun(pipeline, plan, await limitsOf(side));
    }),
  );
}
