// A stand-in for an OAuth authorization server, on loopback.
import type { TestContext } from 'vitest';
import type { Issued } from './certificates.ts';
import { startWebServer } from './web-server.ts';

export function unsignedToken(sub: string, scope: string) {
  const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const now = Math.floor(Date.now() / 1000);
  return `${part({ alg: 'none' })}.${part({ sub, scope, iat: now - 5, exp: now + 3600 })}.`;
}

/** `/token` grants. `/busy`, `/moved` and `/page` answer as something else would, and quote the request. */
export function startTokenEndpoint(context: TestContext, tls: Issued, clientSecret: string, expiresIn: number) {
  return startWebServer(
    context,
    ({ path, headers, body }, response) => {
      const basic = Buffer.from(headers.authorization?.replace('Basic ', '') ?? '', 'base64');
      const [id, secret] = basic.toString().split(':').map(decodeURIComponent);
      const token = unsignedToken(id, new URLSearchParams(body).get('scope') ?? '');
      const answer = (status: number, json: object) =>
        response.writeHead(status, { location: '/token' }).end(JSON.stringify(json));
      const other = { '/busy': 503, '/moved': 307, '/page': 200 }[path];
      if (other) answer(other, { error: secret });
      else if (secret !== clientSecret) answer(401, { error: 'invalid_client', error_description: secret });
      else answer(200, { access_token: token, token_type: 'Bearer', expires_in: expiresIn });
    },
    tls,
  );
}
