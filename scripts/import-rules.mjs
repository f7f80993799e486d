// The ESLint rule for the direction of imports. Unlike the published plugins, it counts type and lazy imports too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

/** A file may import from its own layer, and from the layers below it. It belongs to the longest prefix of its path. */
const layers = [
  ...['test/', 'scripts/', 'cli/', 'sandbox/', 'runner/', 'operator/'],
  ...['simulator/', 'connector/', 'processor/', 'presets/', 'plan/', 'runtime/', 'formats/'].map(
    (name) => `workloads/${name}`,
  ),
  ...['service/', 'state/', 'expressions/', 'values/', 'mq/', 'kafka/'].map((name) => `lib/${name}`),
  ...['client/', 'network/', 'protocol/', 'records/', 'kafkajs.ts', 'port.ts'].map((name) => `lib/kafka/${name}`),
  ...['lib/http/', 'lib/', 'crds/', 'package.json'],
];

/** What only some files may import, wherever it stands in the layers. Scripts and tests may import anything. */
const restrictions = [
  [/^sandbox\//, /^(sandbox\/|cli\/(demo|sandbox)\/)/, 'only the commands demo and sandbox use the sandbox'],
  [/^operator\//, /^(operator|cli)\//, 'only cli/ imports the operator'],
  [/^workloads\/(?!plan\/)/, /^(workloads|cli)\//, 'the operator imports only workloads/plan/, to check a spec'],
  [/^workloads\/connector\//, /^(workloads\/connector|cli)\//, 'the three programs never import each other'],
  [/^workloads\/processor\//, /^(workloads\/processor|cli)\//, 'the three programs never import each other'],
  [/^workloads\/presets\/\w+\//, /^(workloads\/(presets|simulator|processor\/main)|cli\/)/, 'use plan/plan.ts'],
  [/^kafkajs(\/|$)/, /^lib\/kafka\/kafkajs\.ts/, 'use lib/kafka/kafkajs.ts'],
  [/^rhea\//, /^lib\/mq\/amqp\/rhea\//, "rhea's internals belong in lib/mq/amqp/rhea/"],
  [/^(rhea$|ibmmq(\/|$))/, /^lib\/mq\//, 'use lib/mq/port.ts'],
];

function layerOf(path) {
  const [longest] = layers.filter((prefix) => path.startsWith(prefix)).sort((a, b) => b.length - a.length);
  return layers.indexOf(longest);
}

function importsOf(root, path, text = readFileSync(join(root, path), 'utf8')) {
  return ts.preProcessFile(text).importedFiles.map(({ fileName, pos }) => {
    const local = fileName.startsWith('.');
    return { target: local ? join(dirname(path), fileName) : fileName, local, pos };
  });
}

/** The chain of imports that leads from one file to another, if there is one. */
function chain(root, from, to, seen) {
  if (from === to) return [to];
  // Imports never point up, so a cycle stays within one layer.
  if (seen.has(from) || layerOf(from) !== layerOf(to) || !existsSync(join(root, from))) return undefined;
  seen.add(from);
  for (const { target, local } of importsOf(root, from)) {
    const rest = local && chain(root, target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function violation(root, path, { target, local }, seen) {
  if (local && layerOf(target) < layerOf(path)) return `${layers[layerOf(target)]} is above ${layers[layerOf(path)]}`;
  const restricted = restrictions.find(([what, who]) => what.test(target) && !who.test(path));
  if (restricted && !/^(test|scripts)\//.test(path)) return restricted[2];
  const cycle = local && chain(root, target, path, seen);
  return cycle && `that closes the cycle ${[path, ...cycle].join(' > ')}`;
}

export const importDirection = {
  create: (context) => ({
    Program() {
      const { cwd, filename, sourceCode } = context;
      const path = relative(cwd, filename);
      const seen = new Set();
      for (const one of importsOf(cwd, path, sourceCode.text)) {
        const why = violation(cwd, path, one, seen);
        const loc = sourceCode.getLocFromIndex(one.pos);
        if (why) context.report({ loc, message: `Do not import ${one.target}: ${why}.` });
      }
    },
  }),
};
