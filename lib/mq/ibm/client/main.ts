// The client process: the only one that loads IBM's library. It answers one request at a time.
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type * as Ibm from 'ibmmq';
import { Connection } from './connection.ts';
import type { Reply, Request } from './protocol.ts';

// Standard input closes when the parent dies. A thread watches it, since this one may be blocked in a call, and ends
// the process without a disconnect, so that the queue manager rolls back.
const watchParent = `
  try { require('node:fs').readSync(0, Buffer.alloc(1)); } finally { process.kill(process.pid, 'SIGKILL'); }`;
new Worker(watchParent, { eval: true, execArgv: [] });

// A terminal signals the whole process group, and the parent still needs its connection to shut down.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

const firstLine = (error: unknown): string => String((error as Partial<Error>).message).replace(/\n.*/s, '');

const connections = new Map<number, Connection>();
let mq: typeof Ibm | undefined;

function answer({ connection: id, verb, parameters }: Request): Reply {
  try {
    mq ??= createRequire(import.meta.url)('ibmmq') as typeof Ibm;
  } catch (error) {
    return { outcome: 'noLibrary', detail: firstLine(error) };
  }
  const connection = connections.get(id) ?? new Connection(mq);
  try {
    const value: unknown = Reflect.apply(connection[verb], connection, parameters);
    if (verb === 'connect') connections.set(id, connection);
    if (verb === 'disconnect') connections.delete(id);
    return { outcome: 'done', value };
  } catch (error) {
    if (error instanceof mq.MQError) return { outcome: 'refused', code: error.mqrc, name: error.mqrcstr };
    return { outcome: 'crashed', detail: firstLine(error) };
  }
}

process.on('message', (request: Request) => process.send?.(answer(request)));
