// The format Xml. ajv is loaded only for a JSON Schema, and libxml2 only for an XSD.
import { Misconfigured } from '../../../lib/faults.ts';
import { utf8Ccsid } from '../../../lib/mq/jms/text.ts';
import { anyShape } from '../../../lib/values/shape.ts';
import { xmlType } from '../cloud-events.ts';
import type { Decoder, Encoder, Format, FormatSettings } from '../format.ts';
import { textHeaders } from '../headers.ts';
import type { CompiledSchema } from '../json-schema/compile.ts';
import { refuse } from '../refusal.ts';
import { ccsidHeader } from './charset.ts';
import { anyContent, type Layout } from './content.ts';
import { readXml } from './document.ts';
import { Misfit } from './element.ts';
import { readRoot } from './reader.ts';
import { declaration, serialize } from './serialize.ts';
import { writeRoot } from './writer.ts';
import type { Xsd } from './xsd/xsd.ts';

/** They make a KafkaToMq bridge send text, which a queue manager can convert for its reader. */
const textMessage = textHeaders({ 'mq.format': 'MQSTR', [ccsidHeader]: utf8Ccsid });

export const xml: Format = { decoder, encoder };

async function jsonSchemaOf({ field, schema }: FormatSettings): Promise<{ compiled?: CompiledSchema; layout: Layout }> {
  if (schema === undefined) return { layout: { content: anyContent } };
  if (/^\s*</.test(schema)) {
    throw new Misconfigured('InvalidSchema', `${field}.schema takes a JSON Schema; list an XSD under ${field}.xsd`);
  }
  const [{ SchemaText }, { compileJsonSchema }, { layoutOf }] = await Promise.all([
    import('../schema-text.ts'),
    import('../json-schema/compile.ts'),
    import('./layout.ts'),
  ]);
  return new SchemaText(schema, field).compile((value) => ({
    compiled: compileJsonSchema(value),
    layout: layoutOf(value),
  }));
}

const xsdOf = async ({ field, xsd }: FormatSettings): Promise<Xsd | undefined> =>
  xsd && (await import('./xsd/xsd.ts')).loadXsd(xsd, `${field}.xsd`);

async function decoder(settings: FormatSettings): Promise<Decoder> {
  const { compiled, layout } = await jsonSchemaOf(settings);
  const xsd = await xsdOf(settings);
  return {
    shape: compiled?.shape() ?? anyShape,
    readsHeader: (name) => name === ccsidHeader,
    decode(bytes, headers) {
      const read = readXml(bytes, headers, (root) => {
        xsd?.validate(root);
        return readRoot(root, layout);
      });
      const problem = read.outcome === 'read' ? compiled?.problem(read.value, 'the event') : undefined;
      return problem === undefined ? read : refuse('InvalidEvent', problem);
    },
  };
}

async function encoder(settings: FormatSettings): Promise<Encoder> {
  const { compiled, layout: own } = await jsonSchemaOf(settings);
  const xsd = await xsdOf(settings);
  const describesXml = own.name !== undefined && own.content.type !== 'any';
  const { name, namespace = '', content } = describesXml || !xsd ? own : xsd.layout(own.name);
  if (name === undefined) {
    const fix = 'give it "xml": { "name": "ROOT" }, or set xsd';
    throw new Misconfigured('InvalidSchema', `${settings.field}.schema does not name the root element; ${fix}`);
  }
  return {
    contentType: xmlType,
    headers: textMessage,
    encode(value) {
      const problem = compiled?.problem(value, 'the output');
      if (problem !== undefined) return refuse('InvalidOutput', problem);
      try {
        const root = writeRoot(value, name, namespace, content);
        xsd?.validate(root);
        return Buffer.from(declaration + serialize(root));
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        return refuse('InvalidOutput', error.sentence('the output'));
      }
    },
  };
}
