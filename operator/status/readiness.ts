// Decides the Ready, Reconciling and Stalled conditions, following the conventions of kstatus and Flux.
import type { Resource } from '../../crds/resource.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { idleReason } from '../kinds/catalog.ts';
import type { ConditionState } from './conditions.ts';
import type { Observation } from './observation.ts';

export interface Readiness {
  outcome: 'ready' | 'unknown' | 'progressing' | 'retrying' | 'stalled' | 'overdue';
  reason: string;
  message: string;
}

const readyMessages = {
  Running: 'the workload is up to date and ready',
  Completed: 'every event has been sent',
  Stopped: 'no pod is running',
  Suspended: 'the operator does not change the Deployment while spec.suspend is true',
};

function ready(reason: keyof typeof readyMessages): Readiness {
  return { outcome: 'ready', reason, message: readyMessages[reason] };
}

const progressing = (message: string): Readiness => ({ outcome: 'progressing', reason: 'Progressing', message });

export function failing({ reason, message, stalled }: Problem, overdue = false): Readiness {
  if (stalled) return { outcome: 'stalled', reason, message };
  return { outcome: overdue ? 'overdue' : 'retrying', reason, message };
}

/** Prefers the most specific cause: the workload's own report, then the rollout's, then the operator's Kafka poll. */
function runningProblem({ reports = [], rollout, measurement }: Observation): Problem | undefined {
  const reported = reports.flatMap(({ problem }) => problem ?? []).filter(({ reason }) => reason !== 'Starting');
  return reported.find(({ stalled }) => stalled) ?? reported[0] ?? rollout?.problem ?? measurement?.problem;
}

function runningReadiness(resource: Resource, observation: Observation): Readiness {
  const { measurement, rollout } = observation;
  const problem = runningProblem(observation);
  if (problem) return failing(problem, rollout?.overdue);
  if (resource.spec.suspend) return ready('Suspended');
  if (!rollout) return { outcome: 'unknown', reason: 'NotObserved', message: 'only the brokers were checked' };
  if (!rollout.done) {
    const waiting = progressing('waiting for the pods to be up to date and ready');
    return rollout.overdue ? { ...waiting, outcome: 'overdue' } : waiting;
  }
  return measurement?.measured === undefined ? progressing('waiting for Kafka to respond') : ready('Running');
}

export function readinessOf(resource: Resource, observation: Observation): Readiness {
  const { measurement, rollout, problem } = observation;
  const idle = idleReason(resource, measurement?.measured);
  // A resource that needs no pods is ready even if its Secret is missing or its broker is down.
  if (problem && (problem.stalled || !idle)) return failing(problem);
  // Pods may still be working in the old cluster, or there may be none to notice the new one.
  if (measurement?.problem?.reason === 'KafkaChanged') return failing(measurement.problem);
  if (!idle || resource.spec.suspend) return runningReadiness(resource, observation);
  return rollout && (rollout.pods > 0 || !rollout.done) ? progressing('waiting for the pods to stop') : ready(idle);
}

export function readinessConditions({ outcome, reason, message }: Readiness): ConditionState[] {
  if (outcome === 'ready') return [{ type: 'Ready', status: 'True', reason, message }];
  if (outcome === 'unknown') return [{ type: 'Ready', status: 'Unknown', reason, message }];
  const cause = {
    progressing: { type: 'Reconciling', reason: 'Progressing' },
    retrying: { type: 'Reconciling', reason: 'ProgressingWithRetry' },
    stalled: { type: 'Stalled', reason },
    overdue: { type: 'Stalled', reason: 'ProgressDeadlineExceeded' },
  }[outcome];
  return [
    { type: 'Ready', status: 'False', reason, message },
    { ...cause, status: 'True', message },
  ];
}
