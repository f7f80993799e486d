// Turns the formats, schemas and registries that a spec names into decoders and encoders.
import type { TextSource } from '../../crds/config-map.ts';
import type { Decoding, EventOutput } from '../../crds/event-formats.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Decoder, Encoder, NamedText } from '../formats/format.ts';
import { loadFormat } from '../formats/formats.ts';
import type { OpenSchemas } from '../formats/open-schemas.ts';
import type { Schemas } from '../formats/schemas.ts';
import type { Mapping } from './mapping.ts';

function textOf(source: TextSource | undefined, field: string): string | undefined {
  const reference = source?.configMapKeyRef;
  if (!reference) return source?.text;
  throw new Misconfigured('InvalidSpec', `${field}: the ConfigMap ${reference.name} has not been read into the spec`);
}

const xsdOf = ({ xsd }: Pick<Decoding, 'xsd'>, field: string): NamedText[] | undefined =>
  xsd?.map((file, index) => ({ name: file.name, text: textOf(file, `${field}.xsd[${index}]`) ?? '' }));

export async function decoderOf(settings: Partial<Decoding>, field: string, open: OpenSchemas): Promise<Decoder> {
  const registry = settings.registry && (await open(settings.registry, `${field}.registry`));
  const format = await loadFormat(settings.format ?? 'Json');
  return format.decoder({
    field,
    schema: textOf(settings.schema, `${field}.schema`),
    registry,
    copybook: settings.copybook,
    xsd: xsdOf(settings, field),
  });
}

/** Routes share their output's encoder, unless its schema is derived from what each of them writes. */
export type EncoderFor = (route: { name: string; topic: string }, mapping: Pick<Mapping, 'shape'>) => Encoder;

/** A route of plain JSON may still have a registry, with which its webhook decodes what an earlier spec wrote. */
export async function encoderOf(
  settings: Partial<EventOutput>,
  field: string,
  open: OpenSchemas,
): Promise<{ encoderFor: EncoderFor; registry: Schemas | undefined }> {
  const { format: name = 'Json', copybook } = settings;
  const registry = settings.registry && (await open(settings.registry, `${field}.registry`));
  const schema = textOf(settings.schema, `${field}.schema`);
  if (name === 'Avro' && schema === undefined) {
    const { derivedEncoder } = await import('../formats/avro/derive.ts');
    const encoderFor: EncoderFor = (route, mapping) =>
      derivedEncoder(mapping.shape(), route.topic, { field: `route ${route.name}`, registry });
    return { encoderFor, registry };
  }
  const xsd = xsdOf(settings, field);
  const format = await loadFormat(name);
  const encoder = await format.encoder({
    field,
    schema,
    registry: name === 'Json' ? undefined : registry,
    copybook,
    xsd,
  });
  return { encoderFor: () => encoder, registry };
}
