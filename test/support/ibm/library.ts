import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached } from '../../../sandbox/cache.ts';
import { runTool } from '../../../sandbox/tools.ts';

const source = fileURLToPath(new URL('libmqm_r.c', import.meta.url));

/** The directory of the stand-in libmqm_r.so, built with the C compiler against the MQI headers that ibmmq ships. */
export function standInLibrary(): Promise<string> {
  const headers = join(dirname(createRequire(import.meta.url).resolve('ibmmq/package.json')), 'src');
  const flags = ['-shared', '-fPIC', '-O1', '-Wall', `-I${headers}`, `-I${join(headers, 'unix')}`];
  return cached({
    name: 'ibm-stand-in',
    sources: [source, join(headers, 'unix', 'cmqc.h')],
    title: "Compiling the stand-in for IBM's client library",
    wait: 'a second',
    make: (directory) => runTool('cc', [...flags, '-o', join(directory, 'libmqm_r.so'), source]),
  });
}

/** Makes the binding load the stand-in, even where IBM's own library is installed. */
export const standInEnv = async () => ({
  LD_LIBRARY_PATH: await standInLibrary(),
  MQIJS_PREFER_INSTALLED_LIBRARY: '1',
});
