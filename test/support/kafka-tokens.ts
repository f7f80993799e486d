// A stand-in for an OAuth authorization server, on loopback.
import { once } from 'node:events';
import { createServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { freePort, loopback } from '../../sandbox/ports.ts';
import type { Authority } from './certificates.ts';

export function unsignedToken(sub: string, scope: string) {
  const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const now = Math.floor(Date.now() / 1000);
  return `${part({ alg: 'none' })}.${part({ sub, scope, iat: now - 5, exp: now + 3600 })}.`;
}

/** `/token` grants. `/busy`, `/moved` and `/page` answer as something else would, and quote the request. */
export async function startTokenEndpoint(authority: Authority, clientSecret: string, expiresIn = 3600) {
  const requests: { path?: string; form: Record<string, string> }[] = [];
  const server = createServer(await authority.issue('tokens'), async (request, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    requests.push({ path: request.url, form });
    const basic = Buffer.from(request.headers.authorization?.replace('Basic ', '') ?? '', 'base64');
    const [id, secret] = basic.toString().split(':').map(decodeURIComponent);
    const answer = (status: number, body: object) =>
      response.writeHead(status, { location: '/token' }).end(JSON.stringify(body));
    const other = { '/busy': 503, '/moved': 307, '/page': 200 }[request.url ?? ''];
    if (other) answer(other, { error: secret });
    else if (secret !== clientSecret) answer(401, { error: 'invalid_client', error_description: secret });
    else answer(200, { access_token: unsignedToken(id, form.scope), token_type: 'Bearer', expires_in: expiresIn });
  });
  const port = await freePort();
  await once(server.listen(port, loopback), 'listening');
  return { origin: `https://${loopback}:${port}`, requests, stop: () => void server.close() };
}
