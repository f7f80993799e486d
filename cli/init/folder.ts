// The files of a new flow. Every name in them goes through `inline` or `inComment`, so that it stays text.
import { basename } from 'node:path';
import { stringify } from 'yaml';
import { apiVersion } from '../../crds/api-version.ts';
import { safe } from '../terminal/text.ts';
import { editorSchemas, manifestSchemaFile, testSchemaFile } from './editor-schemas.ts';
import { firstRoutes } from './first-routes.ts';
import type { Sample, SampleFormat } from './sample-format.ts';

export interface Flow {
  name: string;
  namespace: string | undefined;
  kafka: object;
  topic: string;
  /** Unset if the events are in the topic already. */
  bridge: { mq: object; queue: string } | undefined;
}

/** The schema is inferred from every sample, but only this many become files and test cases. */
export const maxKeptSamples = 10;

const schemasFolder = '.schemas';

export const testFileOf = ({ name }: Flow): string => `${name}.test.yaml`;

/** kubectl reads YAML 1.1, where `no` is a boolean. */
const oneLine = { compat: 'yaml-1.1', collectionStyle: 'flow', lineWidth: 0, singleQuote: true } as const;

/** One line of YAML that fits anywhere. Addresses are quoted, because older parsers refuse a bare colon in a list. */
function inline(value: unknown): string {
  const defaultStringType = typeof value === 'string' ? 'PLAIN' : 'QUOTE_SINGLE';
  const list = stringify([value], { ...oneLine, compat: 'yaml-1.1', defaultStringType, defaultKeyType: 'PLAIN' });
  return list.trim().slice(1, -1).trim();
}

const inComment = (text: string): string =>
  safe(JSON.stringify(text)).replace(/[\uFEFF\uFFFE\uFFFF]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);

const editorLine = (file: string): string => `# yaml-language-server: $schema=${schemasFolder}/${file}`;

const header = (kind: string, { name, namespace }: Flow): string[] => [
  editorLine(manifestSchemaFile),
  `apiVersion: ${apiVersion}`,
  `kind: ${kind}`,
  `metadata: { name: ${inline(name)}${namespace === undefined ? '' : `, namespace: ${inline(namespace)}`} }`,
  'spec:',
];

export const bridgeLines = (flow: Flow, unconverted = false): string[] => [
  ...header('MqKafkaBridge', flow),
  `  mq: ${inline(flow.bridge?.mq)}`,
  `  queue: ${inline(flow.bridge?.queue)}`,
  `  kafka: ${inline(flow.kafka)}`,
  `  topic: ${inline(flow.topic)}`,
  ...(unconverted ? ['  # Converting a record as text would ruin its packed and binary fields.', '  body: Bytes'] : []),
];

function personalLines(personal: readonly string[][]): string[] {
  if (personal.length === 0) return [];
  const paths = personal.map((path) => {
    const unreachable = path.some((name) => name === '' || name.includes('.'));
    return `  #     - ${inComment(path.join('.'))}${unreachable ? ' # omit cannot name this one; use fields' : ''}`;
  });
  return [
    '  # These fields look personal, and each route passes them on. To leave them out of a route, give it:',
    '  #   omit:',
    ...paths,
  ];
}

export function pipelineLines(
  flow: Flow,
  { schemaFile, input = {}, xsd = [] }: Pick<SampleFormat, 'schemaFile' | 'input' | 'xsd'>,
  samples: readonly Sample[],
  personal: string[][],
): string[] {
  const { name, topic } = flow;
  const events = samples.map(({ event }) => event);
  const routes = firstRoutes(events, ['dlq', topic.replace(`${name}-`, '')]).flatMap((route) => [
    `    - name: ${inline(route.name)}`,
    ...(route.when ? [`      when: ${inline(route.when)}`] : []),
    `      topic: ${inline(`${name}-${route.name}`)}`,
  ]);
  return [
    ...header('EventPipeline', flow),
    `  kafka: ${inline(flow.kafka)}`,
    `  inputTopic: ${inline(topic)}`,
    `  deadLetterTopic: ${inline(`${name}-dlq`)}`,
    '  input:',
    ...Object.entries(input).map(([field, value]) => `    ${field}: ${inline(value)}`),
    `    schema: { configMapKeyRef: { name: ${inline(name)}, key: ${schemaFile} } }`,
    ...(xsd.length > 0 ? ['    xsd:'] : []),
    ...xsd.map((file) => `      - ${inline({ name: file.name, configMapKeyRef: { name, key: file.key } })}`),
    "  # Records with the same key keep their order. They have the input's key, unless you name another:",
    '  # key: event.id',
    ...personalLines(personal),
    '  routes:',
    ...routes,
  ];
}

const kustomizationLines = ({ name, namespace, bridge }: Flow, schemaFiles: string[]): string[] => [
  'apiVersion: kustomize.config.k8s.io/v1beta1',
  'kind: Kustomization',
  ...(namespace === undefined ? [] : [`namespace: ${inline(namespace)}`]),
  `resources: [${bridge ? 'bridge.yaml, ' : ''}pipeline.yaml]`,
  '# The pipeline refers to the ConfigMap by this name, and the operator rolls its pods when the content changes.',
  'generatorOptions: { disableNameSuffixHash: true }',
  'configMapGenerator:',
  `  - { name: ${inline(name)}, files: [${schemaFiles.join(', ')}] }`,
];

/** The cases have no `expect` yet, because `lifeline test --update` records it. */
const testLines = (files: ReadonlyMap<string, Sample>, withHeaders = false): string[] => [
  editorLine(testSchemaFile),
  '# Each case holds what the pipeline made of a sample. After a change, `lifeline test --update` records it again.',
  'cases:',
  ...[...files].flatMap(([file, { headers = [] }]) => {
    const texts = Object.fromEntries(headers.map(([name, value]) => [name, value?.toString() ?? null]));
    const more = withHeaders && headers.length > 0 ? `, headers: ${inline(texts)}` : '';
    return [`  - name: ${inline(basename(file))}`, `    input: { file: ${inline(file)}${more} }`];
  }),
];

/** The names are safe in a shell, and differ even where the file system ignores case. */
function sampleFiles(samples: readonly Sample[], extension: string): Map<string, Sample> {
  const files = new Map<string, Sample>();
  for (const sample of samples.slice(0, maxKeptSamples)) {
    const words = basename(sample.name)
      .replace(/\.\w+(?=(:\d+)?$)/, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? ['sample'];
    const stem = `samples/${words.join('-').slice(0, 100)}`;
    let path = stem + extension;
    for (let count = 2; files.has(path); count++) path = `${stem}-${count}${extension}`;
    files.set(path, sample);
  }
  return files;
}

export const textOf = (lines: readonly string[]): Buffer => Buffer.from(`${lines.join('\n')}\n`);

/** Each file's content, by its path within the folder. */
export function folderFiles(
  flow: Flow,
  format: SampleFormat,
  samples: readonly Sample[],
  personal: string[][],
): Map<string, Buffer> {
  const { schemaFile, xsd = [] } = format;
  const events = samples.map(({ event }) => event);
  const kept = sampleFiles(samples, format.extension);
  return new Map([
    ...(flow.bridge ? [['bridge.yaml', textOf(bridgeLines(flow, format.unconverted))] as const] : []),
    ['pipeline.yaml', textOf(pipelineLines(flow, format, samples, personal))],
    [schemaFile, Buffer.from(format.schema(events, personal))],
    ...xsd.map(({ key, text }) => [key, Buffer.from(text)] as const),
    ['kustomization.yaml', textOf(kustomizationLines(flow, [schemaFile, ...xsd.map(({ key }) => key)]))],
    [testFileOf(flow), textOf(testLines(kept, format.input !== undefined))],
    ...[...kept].map(([file, { bytes }]) => [file, bytes] as const),
    ...editorSchemas().map(([file, schema]) => [`${schemasFolder}/${file}`, textOf([JSON.stringify(schema)])] as const),
  ]);
}
