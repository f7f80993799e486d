// The HTTP API that the dashboard's page calls.
import type { FastifyPluginCallback } from 'fastify';
import { z } from 'zod';
import type { SimulatorRun } from '../../crds/simulator-run.ts';
import { DlqClient } from '../dlq/dlq-client.ts';
import { UsageError } from '../errors.ts';
import type { Scope } from '../resources/scope.ts';
import { deadLetterGroups, applyAction } from './dead-letters.ts';
import type { FlowMonitor } from './flow-monitor.ts';
import { callSimulator } from './simulator-client.ts';
import { Tracer } from './tracer.ts';

const nodeQuery = z.object({ node: z.string() });
const fields = z.record(z.string(), z.unknown());

const actionRequest = z.object({
  action: z.enum(['Replay', 'Dismiss']),
  reason: z.string(),
  position: z.string().optional(),
  newest: z.number(),
  force: z.boolean().optional(),
});

/** The simulator endpoints that the page may call through this server. The simulator validates the bodies. */
const relayed = [
  ['GET', 'clients/categories'],
  ['POST', 'clients/categories'],
  ['GET', 'load'],
  ['PUT', 'load'],
  ['POST', 'load/start'],
  ['POST', 'load/pause'],
] as const;

export const routes: FastifyPluginCallback<{ scope: Scope; monitor: FlowMonitor }> = (
  app,
  { scope, monitor },
  added,
) => {
  const tracer = new Tracer(scope);

  function simulator(node: string): SimulatorRun {
    const resource = monitor.resource(node);
    if (resource.kind !== 'SimulatorRun') throw new UsageError(`${node} is not a simulator`);
    return resource;
  }

  async function withDlq<T>(node: string, work: (dlq: DlqClient) => Promise<T>): Promise<T> {
    const resource = monitor.resource(node);
    if (resource.kind === 'SimulatorRun') throw new UsageError('a simulator has no dead letters');
    const dlq = await DlqClient.connect(scope, resource);
    return work(dlq).finally(() => dlq.close());
  }

  app.get('/flows', () => monitor.snapshot);
  app.get('/letters', ({ query }) => withDlq(nodeQuery.parse(query).node, deadLetterGroups));
  app.post('/letters', ({ query, body }) => {
    const action = actionRequest.parse(body);
    return withDlq(nodeQuery.parse(query).node, (dlq) => applyAction(dlq, action));
  });
  app.post('/journeys', ({ query, body }) => {
    const run = simulator(nodeQuery.parse(query).node);
    return tracer.begin(run, fields.parse(body), monitor.graph.downstream(run));
  });
  app.get<{ Params: { id: string } }>('/journeys/:id', ({ params }) => tracer.get(params.id));
  for (const [method, path] of relayed) {
    app.route({
      method,
      url: `/simulator/${path}`,
      handler: ({ query, body }) => {
        const call = { method, path: `/api/v1/${path}`, body: fields.optional().parse(body) };
        return callSimulator(scope, simulator(nodeQuery.parse(query).node), call);
      },
    });
  }
  app.addHook('onClose', (_app, done) => {
    tracer.close();
    done();
  });
  added();
};
