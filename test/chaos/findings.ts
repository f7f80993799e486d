import { isDeepStrictEqual } from 'node:util';
import type { PipelineStatus } from '../../crds/pipeline-fields.ts';
import type { MqKafkaBridgeStatus } from '../../crds/mq-kafka-bridge.ts';
import type { SimulatorRunStatus } from '../../crds/simulator-run.ts';
import type { FaultKind } from './faults.ts';
import type { Counts } from './tally.ts';

/** A fault that was injected. */
export interface InjectedFault {
  kind: FaultKind;
  flowing: boolean;
  /** Another fault was in force, or the flow had not yet recovered from one. */
  overlapped: boolean;
  /** The time from the end of its round's last fault until events flowed again. */
  recoveryMs: number;
}

export interface Outcome {
  events: number;
  injectedFaults: InjectedFault[];
  streams: Record<string, Counts>;
  status: { simulator: SimulatorRunStatus; connector: MqKafkaBridgeStatus; processor: PipelineStatus };
  /** Crashes, unexpected errors, and totals that fell. */
  errors: string[];
}

/** What each status must say, given what was read back. */
function expectedFigures({ events, streams }: Outcome) {
  const { bridged, dead, business, families, other } = streams;
  const routes = Object.entries({ business, families, other }).map(([name, { read }]) => ({ name, count: read }));
  return {
    simulator: { phase: 'Completed', sent: events, sentInvalid: dead.expected },
    connector: { forwarded: bridged.read, lag: 0, deadLetters: 0, withoutId: 0 },
    processor: {
      processed: routes.reduce((sum, { count }) => sum + count, dead.read),
      lag: 0,
      deadLetters: dead.read,
      deadLettersPending: dead.read,
      routes,
      webhooks: [{ name: 'families', delivered: families.read, lag: 0, deadLetters: 0 }],
    },
  };
}

export function wrongFigures(outcome: Outcome): string[] {
  return Object.entries(expectedFigures(outcome)).flatMap(([role, figures]) =>
    Object.entries(figures).flatMap(([field, expected]) => {
      const actual = outcome.status[role][field];
      const wrong = `the ${role}'s status.${field} is ${JSON.stringify(actual)}, and not ${JSON.stringify(expected)}`;
      return isDeepStrictEqual(actual, expected) ? [] : wrong;
    }),
  );
}

/** Describes every broken guarantee. Only the webhook may repeat. */
export function findingsOf(outcome: Outcome): string[] {
  const broken = Object.entries(outcome.streams).flatMap(([name, { lost, repeated, outOfOrder, wrong, examples }]) => {
    const counts = Object.entries({
      lost,
      repeated: name === 'webhook' ? 0 : repeated,
      'out of order': outOfOrder,
      wrong,
    });
    const described = counts.filter(([, count]) => count > 0).map(([fault, count]) => `${count} ${fault}`);
    return described.length > 0 ? `${name}: ${described.join(', ')} (such as ${examples.join(', ')})` : [];
  });
  return [...broken, ...wrongFigures(outcome), ...outcome.errors];
}
