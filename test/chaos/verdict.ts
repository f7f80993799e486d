import { isDeepStrictEqual } from 'node:util';
import type { ClientPipelineStatus } from '../../crds/client-pipeline.ts';
import type { MqKafkaBridgeStatus } from '../../crds/mq-kafka-bridge.ts';
import type { SimulatorRunStatus } from '../../crds/simulator-run.ts';
import type { FaultKind } from './faults.ts';
import type { Counts } from './tally.ts';

/** A fault that was struck. */
export interface Blow {
  kind: FaultKind;
  flowing: boolean;
  /** Another one was in force, or the stream had not yet recovered from it. */
  overlapped: boolean;
  /** From the undoing of its round's last fault until events flowed again. */
  recoveryMs: number;
}

export interface Outcome {
  events: number;
  blows: Blow[];
  streams: Record<string, Counts>;
  status: { simulator: SimulatorRunStatus; connector: MqKafkaBridgeStatus; processor: ClientPipelineStatus };
  /** Processes that ended unasked, unexpected errors, and totals that fell. */
  mishaps: string[];
}

/** What each status must say, given what the judge read. */
function trueFigures({ events, streams }: Outcome) {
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
  return Object.entries(trueFigures(outcome)).flatMap(([role, figures]) =>
    Object.entries(figures).flatMap(([field, truth]) => {
      const said = outcome.status[role][field];
      const wrong = `the ${role}'s status.${field} is ${JSON.stringify(said)}, and not ${JSON.stringify(truth)}`;
      return isDeepStrictEqual(said, truth) ? [] : wrong;
    }),
  );
}

/** Every broken promise. Only the webhook may repeat. */
export function findingsOf(outcome: Outcome): string[] {
  const broken = Object.entries(outcome.streams).flatMap(([name, { lost, repeated, outOfOrder, wrong, examples }]) => {
    const counts = Object.entries({
      lost,
      repeated: name === 'webhook' ? 0 : repeated,
      'out of order': outOfOrder,
      wrong,
    });
    const told = counts.filter(([, count]) => count > 0).map(([fault, count]) => `${count} ${fault}`);
    return told.length > 0 ? `${name}: ${told.join(', ')} (such as ${examples.join(', ')})` : [];
  });
  return [...broken, ...wrongFigures(outcome), ...outcome.mishaps];
}
