import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import rateLimit from '@fastify/rate-limit';
import { fastify, type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import { Fault, Misconfigured } from '../../../lib/faults.ts';
import type { Secrets } from '../../../crds/secret.ts';
import { tokenHeader, type ApiSettings } from '../../../crds/simulator-run.ts';
import { isCrossSite, isLoopback, isSecret, protectiveHeaders } from '../../../lib/http/guards.ts';
import type { Log } from '../../../lib/service/log.ts';
import { listenAddress } from '../../../lib/service/settings.ts';
import type { GeneratorContext } from '../generator.ts';
import { HttpError } from './bodies.ts';
import { CategoryStore } from './category-store.ts';
import { ClientStore } from './client-store.ts';
import { clientOperations, tableOperations } from './client-operations.ts';
import { docsPage, docsSources } from './docs-page.ts';
import { openApi } from './openapi.ts';
import { checked, type Operation } from './operation.ts';
import { runOperations } from './run-operations.ts';

const bodyLimit = 64 * 1024;
const validTraceparent = /^[\da-f]{2}-[\da-f]{32}-[\da-f]{16}-[\da-f]{2}$/;

interface ApiContext extends Omit<GeneratorContext, 'state'> {
  settings: ApiSettings;
  secrets: Secrets;
  log: Log;
}

/** Errors for requests that never reach a handler. The parser's own message is not used, as it could quote the body. */
const unreadable: Record<number, [reason: string, message: string]> = {
  400: ['InvalidRequest', 'the body is not JSON'],
  413: ['BodyTooLarge', `the body is larger than ${bodyLimit} bytes`],
  415: ['NotJson', 'send the body with Content-Type: application/json'],
  429: ['TooManyRequests', 'too many requests in one second; slow down, or raise api.requestsPerSecond'],
};

function httpErrorOf(error: FastifyError, log: Log): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof Fault) return new HttpError(503, error.reason, error.message);
  const { statusCode = 500 } = error;
  const known = unreadable[statusCode];
  if (known) return new HttpError(statusCode, ...known);
  log.error({ err: error }, 'a request failed');
  return new HttpError(500, 'InternalError', 'an unexpected error occurred; see the log for its stack');
}

function tokenOf({ settings, secrets }: ApiContext): string | undefined {
  // A Secret made from a file often ends in a line break, which an HTTP header cannot hold.
  const token = settings.token && secrets(settings.token).toString().trim();
  if (token === '') throw new Misconfigured('EmptyToken', 'the Secret key that api.token names is empty');
  return token;
}

function authorize({ headers, method }: FastifyRequest, token: string | undefined, local: boolean): void {
  if (method !== 'GET' && method !== 'HEAD' && isCrossSite(headers)) {
    throw new HttpError(403, 'CrossSite', 'a page from another site may not write here');
  }
  if (token === undefined) {
    if (local && !isLoopback(headers.host)) throw new HttpError(403, 'UnknownHost', 'call this API as localhost');
    return;
  }
  const given = headers[tokenHeader] ?? /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  if (!isSecret(String(given), token)) {
    throw new HttpError(401, 'Unauthorized', 'send the value of api.token as "Authorization: Bearer TOKEN"');
  }
}

function route(app: FastifyInstance, operation: Operation, guard: (request: FastifyRequest) => void): void {
  app.route({
    method: operation.method,
    url: operation.path.replace(/\{(\w+)\}/g, ':$1'),
    // This hook runs after the rate limit, which slows token guessing, and before the body is read.
    preParsing: (request) => Promise.resolve(request).then(guard),
    handler({ body, params, query, headers }, reply) {
      const traceparent = validTraceparent.exec(String(headers.traceparent))?.[0];
      const parameters = checked(operation.parameters, { ...(query as object), ...(params as object) });
      const setHeader = (name: string, value: string): void => void reply.header(name, value);
      return operation.handle({ body: checked(operation.body, body), parameters, traceparent, setHeader });
    },
  });
}

function takeOnlyJson(app: FastifyInstance): void {
  const parse = app.getDefaultJsonParser('error', 'error');
  // Accept only JSON, because a form on another site can post plain text without a CORS preflight.
  app.removeAllContentTypeParsers();
  // Many clients send Content-Type on every request, even one without a body.
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) =>
    body === '' ? done(null) : parse(request, body, done),
  );
}

async function createApp(context: ApiContext, operations: Operation[], local: boolean): Promise<FastifyInstance> {
  const token = tokenOf(context);
  const routerOptions = { ignoreDuplicateSlashes: true, ignoreTrailingSlash: true, maxParamLength: 2000 };
  const app = fastify({ bodyLimit, requestTimeout: 30_000, routerOptions });
  takeOnlyJson(app);
  await app.register(rateLimit, { max: context.settings.requestsPerSecond, timeWindow: 1000 });
  app.addHook('onRequest', (_request, reply, done) => {
    void reply.headers(protectiveHeaders(docsSources));
    done();
  });
  app.setErrorHandler<FastifyError>((error, _request, reply) => {
    const { status, reason, message, field } = httpErrorOf(error, context.log);
    if (status === 401) void reply.header('www-authenticate', 'Bearer');
    return reply.code(status).send({ reason, message, field });
  });
  app.setNotFoundHandler(() => {
    throw new HttpError(404, 'UnknownPath', 'there is no such operation; the page at / lists them all');
  });

  for (const operation of operations) route(app, operation, (request) => authorize(request, token, local));
  const [page, document] = [docsPage(operations, token !== undefined), openApi(operations, token !== undefined)];
  app.get('/', (_request, reply) => reply.type('text/html; charset=utf-8').send(page));
  app.get('/openapi.json', () => document);
  return app;
}

/** In a pod the API listens on every address, because `kubectl port-forward` connects to the pod's loopback. */
function interfaceFor(host: string): string {
  if (isLoopback(host)) return host;
  return isIPv6(host) ? '::' : '0.0.0.0';
}

/** Serves the API until the signal aborts, and then waits for the requests in flight. */
export async function serveApi(context: ApiContext): Promise<void> {
  const { run, kafka, sender, flow, load, settings, activity, signal } = context;
  const address = { host: interfaceFor(listenAddress(process.env).host), port: settings.port };
  const categories = new CategoryStore(run, kafka);
  const clients = new ClientStore(sender, flow);
  const operations = [...clientOperations(clients), ...tableOperations(categories), ...runOperations(load)];
  let app: FastifyInstance | undefined;
  try {
    app = await createApp(context, operations, isLoopback(address.host));
    await app.listen(address).catch((cause: unknown) => {
      if ((cause as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw cause;
      throw new Misconfigured('PortInUse', `port ${address.port} is in use; change api.port`, { cause });
    });
    context.log.info(address, 'serving the API');
    activity.waiting();
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await app?.close();
    categories.close();
  }
}
