import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { Registry } from 'prom-client';

export interface Probes {
  live(): boolean;
  ready(): boolean;
  metrics: Registry;
  /** Served as JSON at /report, if given. */
  report?(): Promise<object>;
}

interface Answer {
  status: number;
  type: string;
  body: string;
}

const plain = (status: number, body: string): Answer => ({ status, type: 'text/plain', body: `${body}\n` });
const verdict = (good: boolean): Answer => (good ? plain(200, 'yes') : plain(503, 'no'));

async function answer(path: string | undefined, probes: Probes): Promise<Answer> {
  if (path === '/healthz') return verdict(probes.live());
  if (path === '/readyz') return verdict(probes.ready());
  if (path === '/metrics') {
    return { status: 200, type: probes.metrics.contentType, body: await probes.metrics.metrics() };
  }
  if (path === '/report' && probes.report) {
    return { status: 200, type: 'application/json', body: JSON.stringify(await probes.report()) };
  }
  return plain(404, 'not found');
}

/** Serves /healthz, /readyz, /metrics and /report. The server does not keep the process alive. */
export async function serveProbes(address: { host: string; port: number }, probes: Probes): Promise<Server> {
  const server = createServer((request, response) => {
    void answer(request.url?.split('?')[0], probes)
      .catch(() => plain(500, 'failed'))
      .then(({ status, type, body }) => response.writeHead(status, { 'content-type': type }).end(body));
  });
  await once(server.listen(address), 'listening');
  return server.unref();
}
