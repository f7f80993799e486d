// The real Apicurio Registry, in memory, and Java's Avro from among its jars.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { cached } from '../../sandbox/cache.ts';
import { jvmArguments } from '../../sandbox/java.ts';
import { withLock } from '../../runner/lock.ts';
import { freePort, loopback } from '../../runner/ports.ts';
import { defineServer, orStop } from '../../sandbox/server.ts';
import { scratchDirectory } from '../../runner/tether.ts';
import { runTool } from '../../sandbox/tools.ts';
import { startJavaPeer } from './java-peer.ts';

const version = '2.3.1.Final';
const name = `apicurio-registry-app-${version}`;

async function download(directory: string) {
  const artifact = `-Dartifact=io.apicurio:apicurio-registry-app:${version}:tar.gz:all`;
  const copy = ['org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy', artifact];
  await withLock('maven', undefined, () =>
    runTool('mvn', ['--batch-mode', '--quiet', '--strict-checksums', ...copy, `-DoutputDirectory=${directory}`]),
  );
  const archive = join(directory, `${name}-all.tar.gz`);
  await runTool('tar', ['-xzf', archive, '-C', directory]);
  await rm(archive);
}

const installed = () =>
  cached({
    name: 'apicurio',
    sources: [],
    variant: version,
    title: 'Downloading Apicurio',
    wait: '100 MB',
    make: download,
  });

export type Apicurio = Awaited<ReturnType<typeof startApicurio>>;

export async function startApicurio() {
  const [home, port, scratch] = await Promise.all([installed(), freePort(), scratchDirectory()]);
  const root = '/apis/ccompat/v6';
  const url = `http://${loopback}:${port}${root}`;
  const settings = [`-Dquarkus.http.host=${loopback}`, `-Dquarkus.http.port=${port}`];
  const server = defineServer({
    name: 'Apicurio',
    command: 'java',
    args: [...jvmArguments([home]), ...settings, '-jar', join(home, `${name}-runner.jar`)],
    logFile: join(scratch.path, 'apicurio.log'),
    ready: async () => (await fetch(`${url}/subjects`).catch(() => undefined))?.ok ?? false,
  });
  const stop = () => server.kill().then(() => scratch.remove());
  await orStop(stop, () => server.start());

  /** Confluent's API. */
  async function ask(method: string, path: string, body?: object) {
    const headers = { 'content-type': 'application/vnd.schemaregistry.v1+json' };
    const response = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
    return response.json();
  }
  return { url, port, root, ask, stop };
}

export async function startAvroPeer() {
  const { call, stop } = await startJavaPeer('AvroPeer', [
    join(await installed(), 'lib/org.apache.avro.avro-1.11.1.jar'),
  ]);
  return {
    /** Reads data that was written by one schema as a reader with another would. */
    decode: async (data: Buffer, writer: string, reader = writer) =>
      JSON.parse(await call<string>('decode', { data, writer, reader })),
    /** Writes a value that is given in Avro's JSON encoding. */
    encode: async (json: string, schema: string, blocks = false) =>
      Buffer.from(await call<string>('encode', { json, schema, blocks }), 'base64'),
    /** Reads a value of a logical type as a Java object, and prints that. */
    convert: (data: Buffer, schema: string) => call<string>('convert', { data, schema }),
    stop,
  };
}
