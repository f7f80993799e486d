// Reads samples of XML. Their JSON Schema comes from the XSD, or without one from the samples themselves.
import { basename } from 'node:path';
import { maxXsdFiles } from '../../crds/xml.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { readXml } from '../../workloads/formats/xml/document.ts';
import type { Element } from '../../workloads/formats/xml/element.ts';
import { xml } from '../../workloads/formats/xml/format.ts';
import { declaration, serialize } from '../../workloads/formats/xml/serialize.ts';
import { loadXsd, type Xsd } from '../../workloads/formats/xml/xsd/xsd.ts';
import { UsageError } from '../errors.ts';
import { decodeText, readSource } from '../resources/documents.ts';
import { note } from '../terminal/output.ts';
import type { Message, Sample, SampleFormat, SchemaFile } from './sample-format.ts';
import { inferSchema } from './xml-schema.ts';
import { xsdExample } from './xsd-example.ts';

/** `kubectl apply` copies a ConfigMap into an annotation, which can hold this much. */
const maxAppliedBytes = 256 << 10;

/** Each file gets a key that a ConfigMap allows. It keeps its path as its name wherever that key would not identify it. */
async function readXsdFiles(paths: readonly string[]): Promise<SchemaFile[]> {
  if (paths.length > maxXsdFiles) throw new UsageError(`an XSD can have ${maxXsdFiles} files at most`, 'Merge some.');
  const files: SchemaFile[] = [];
  for (const path of paths) {
    const text = decodeText(await readSource(path, 'Check --xsd.'));
    const stem = basename(path)
      .replace(/\.xsd$/i, '')
      .replace(/[^\w.-]+|^[.-]+/g, '_')
      .slice(0, 200);
    let key = `${stem}.xsd`;
    for (let count = 2; files.some((file) => file.key.toLowerCase() === key.toLowerCase()); count++)
      key = `${stem}-${count}.xsd`;
    const isClear = key === basename(path) && paths.filter((other) => basename(other) === key).length === 1;
    files.push({ key, name: isClear ? undefined : path.slice(-256), text });
  }
  return files;
}

/** `messages` are all the samples. Without any, the XSD gives one. */
export async function xmlSamples(
  xsdPaths: readonly string[] | undefined,
  messages: readonly Message[],
): Promise<SampleFormat> {
  try {
    return await formatOf(xsdPaths && (await readXsdFiles(xsdPaths)), messages);
  } catch (error) {
    throw error instanceof Misconfigured ? new UsageError(error.message, 'Nothing was written.') : error;
  }
}

async function formatOf(files: SchemaFile[] | undefined, messages: readonly Message[]): Promise<SampleFormat> {
  const texts = files?.map(({ key, name = key, text }) => ({ name, text }));
  const xsd = texts && (await loadXsd(texts, '--xsd'));
  const [first, ...rest] = messages.flatMap(({ bytes, headers = [] }) => {
    const read = readXml(bytes, headers, (root) => root);
    return read.outcome === 'read' ? [read.value] : [];
  });
  const isAlike = ({ name, namespace }: Element): boolean => name === first?.name && namespace === first.namespace;
  const inferred = xsd ? xsd.jsonSchema(first?.name) : first && inferSchema([first, ...rest.filter(isAlike)]);
  // Only lists of types and of required fields hold bare strings, and each reads better on one line.
  const schema = `${writeValue(inferred ?? true, 2).replace(/\[\n([^[\]{}]+)\]/g, (_, names: string) => `[${names.trim().replace(/\s+/g, ' ')}]`)}\n`;
  const decoder = await xml.decoder({ field: 'input', schema, xsd: texts });
  if (Buffer.byteLength(JSON.stringify([schema, texts])) > maxAppliedBytes) {
    note('warning: the schemas are too large for a plain `kubectl apply`; add --server-side. A ConfigMap holds 1 MiB.');
  }

  function message(source: Message): Sample {
    const read = decoder.decode(source.bytes, source.headers ?? []);
    if (read.outcome === 'read') return { ...source, event: read.value };
    const advice = xsd
      ? 'Give samples that conform to the XSD.'
      : 'Give XML documents that have the same root element.';
    throw new UsageError(`${source.name}: ${read.message}`, advice);
  }

  function madeUp({ definitions }: Xsd): Sample {
    const source = { name: 'made-up', bytes: Buffer.from(`${declaration}\n${serialize(xsdExample(definitions))}\n`) };
    const read = decoder.decode(source.bytes, []);
    if (read.outcome === 'dead') note(`warning: the made-up sample is a dead letter, so correct it: ${read.message}`);
    return { ...source, event: read.outcome === 'read' ? read.value : new Map() };
  }

  return {
    extension: '.xml',
    message,
    file: (source) => [message(source)],
    blank: xsd && (() => madeUp(xsd)),
    schemaFile: 'event.schema.json',
    schema: () => schema,
    input: { format: 'Xml' },
    xsd: files,
  };
}
