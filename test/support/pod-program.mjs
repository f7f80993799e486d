// What the node agent's tests run in a pod. It is preloaded and never finishes, so the image's own bundle never starts.
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';

const { env, argv, pid } = process;
const port = Number(env.LIFELINE_PORT ?? 9090);
const failing = new Set(env.FAILING?.split(','));

const answers = {
  '/self': () => JSON.stringify({ env, args: argv.slice(2), pid }),
  '/read': (path) => readFileSync(path),
  '/write': (path) => writeFileSync(join(path, 'written'), 'by the pod'),
  '/fail': (probe) => void failing.add(probe),
  '/pass': (probe) => void failing.delete(probe),
  '/exit': (code) => process.exit(Number(code)),
};

process.on('SIGTERM', () => console.log('got SIGTERM'));
createServer((request, response) => {
  const [path, argument = ''] = request.url.split('?');
  response.writeHead(failing.has(path) ? 503 : 200).end(answers[path]?.(decodeURIComponent(argument)));
}).listen(port, env.POD_IP, () => console.log(`listening on ${env.POD_IP}:${port}`));

await new Promise(() => undefined);
