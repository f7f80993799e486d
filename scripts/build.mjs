// Bundles each program into dist/NAME. Name some programs as arguments to build only those.
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, relative } from 'node:path';
import { build } from 'esbuild';

/** For the CommonJS packages within a bundle. */
const banner = {
  js: "import { createRequire as makeRequire } from 'node:module';const require = makeRequire(import.meta.url);",
};

/** An image holds its bundles and nothing else, so every package goes in. */
const image = (entryPoints) => ({ entryPoints, banner });

/** The CLI's packages stay outside, except the kubeconfig reader: unbundled, it loads the whole generated client. */
const packagesOutside = {
  name: 'packages-outside',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[^.]/ }, ({ path, importer }) => {
      const inside =
        path === '@kubernetes/client-node/dist/config.js' || relative('', importer).includes('node_modules');
      return inside ? undefined : { path, external: true };
    }),
};

/** The IBM driver starts this from beside its own bundle. It finds the native binding, ibmmq, at run time. */
const ibmClient = { entryPoints: { 'ibm-client': 'lib/mq/ibm/client/main.ts' }, outExtension: { '.js': '.mjs' } };

/** The dashboard's page, which runs in a browser. */
const page = {
  entryPoints: ['index.html', 'page.tsx', 'style.css', 'icon.svg'].map((file) => `cli/dashboard/page/${file}`),
  entryNames: 'page/[name]',
  loader: { '.html': 'copy', '.svg': 'copy' },
  platform: 'browser',
  target: 'es2023',
};

const programs = {
  operator: [image({ main: 'operator/main.ts' })],
  simulator: [image({ main: 'workloads/simulator/main.ts' }), ibmClient],
  connector: [image({ main: 'workloads/connector/main.ts' }), ibmClient],
  processor: [image({ main: 'workloads/processor/main.ts' })],
  // Split, so that a command loads only what it uses.
  cli: [
    { entryPoints: { lifeline: './cli/lifeline.ts' }, banner, plugins: [packagesOutside], splitting: true },
    ibmClient,
    page,
  ],
};

/** Replaces the file in one step, since a running `lifeline run` may be about to start it. */
async function replace({ path, contents }) {
  const partial = `${path}.${process.pid}`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(partial, contents, { mode: 0o755 });
  await rename(partial, path);
}

async function bundle(name, options) {
  const { outputFiles } = await build({
    outdir: `dist/${name}`,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
    write: false,
    ...options,
  });
  await Promise.all(outputFiles.map(replace));
  return outputFiles.map(({ path }) => basename(path));
}

/** A chunk is named for its content, so those of earlier builds would pile up and be packed. */
async function buildProgram(name) {
  const written = (await Promise.all(programs[name].map((options) => bundle(name, options)))).flat();
  const stale = (await readdir(`dist/${name}`)).filter((file) => /\.m?js$/.test(file) && !written.includes(file));
  await Promise.all(stale.map((file) => rm(`dist/${name}/${file}`, { force: true })));
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(programs);
await Promise.all(names.map(buildProgram));
