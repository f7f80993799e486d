// Preloaded into a workload, this kills it as soon as it has sent Kafka a chosen request, before any response can come.
// CRASH_AT is the request's API key, a slash, and which of those requests it is, from 1 on.
import { Socket } from 'node:net';

const [apiKey, nth] = process.env.CRASH_AT.split('/').map(Number);
const { cork, uncork, write } = Socket.prototype;
const headers = new WeakMap();
let seen = 0;

// The client corks its socket for each request, and writes the header first.
Object.assign(Socket.prototype, {
  cork() {
    headers.set(this, undefined);
    cork.call(this);
  },
  write(chunk, ...rest) {
    if (headers.has(this) && !headers.get(this)) headers.set(this, chunk);
    return write.call(this, chunk, ...rest);
  },
  uncork() {
    uncork.call(this);
    const header = headers.get(this);
    headers.delete(this);
    const chosen = Buffer.isBuffer(header) && header.length > 6 && header.readInt16BE(4) === apiKey;
    if (chosen && ++seen === nth) process.kill(process.pid, 'SIGKILL');
  },
});
