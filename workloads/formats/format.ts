// The interface behind which each of an EventPipeline's formats is one module. `formats.ts` lists them.
import type { CopybookSettings } from '../../crds/copybook.ts';
import type { Header } from '../../lib/kafka/port.ts';
import type { Shape } from '../../lib/values/shape.ts';
import type { Value } from '../../lib/values/value.ts';
import type { Refusal } from './refusal.ts';
import type { Schema, Schemas } from './schemas.ts';

export interface FormatSettings {
  /** The field of the spec that has these settings, for messages: `input`, or `route large: output`. */
  field: string;
  /** The text of the schema, in the format's own language. */
  schema?: string;
  /** Set if the values are in the schema registry's wire format. Compiling sends it no request. */
  registry?: Schemas;
  copybook?: CopybookSettings;
  /** The files of an XSD, the main one first. */
  xsd?: readonly NamedText[];
}

export interface NamedText {
  name?: string;
  text: string;
}

/** Both functions throw `Misconfigured` for a wrong schema, with the field, line and column. */
export interface Format {
  decoder(settings: FormatSettings): Decoder | Promise<Decoder>;
  encoder(settings: FormatSettings): Encoder | Promise<Encoder>;
}

export interface Decoder {
  shape: Shape;
  /** Decodes a value and checks it against the schema. It does no I/O. */
  decode(bytes: Buffer, headers: readonly Header[]): { outcome: 'read'; value: Value } | Refusal;
  /**
   * Compiles a `decode` that refuses the same values, and whose result may lack whatever is not at these paths. It
   * throws `Misconfigured` for a path that no value can have.
   */
  decodeOnly?(paths: readonly (readonly string[])[]): Decoder['decode'];
  /** Whether `decode` needs this header. */
  readsHeader?(name: string): boolean;
  /**
   * Fetches the schema that a value names. Call it before `decode`, and await it unless it returns nothing, as it does
   * when it has the schema. It rejects if the registry is unavailable, which is no reason for a dead letter.
   */
  prepare?: (bytes: Uint8Array) => Promise<void> | undefined;
  /**
   * Set if the values are JSON, which the fast path can scan. `conforms` is set if there is a schema. It takes the result
   * of `JSON.parse` for a document whose numbers have at most 15 digits and no exponent, and is true only if `decode`
   * would accept that document.
   */
  json?: { conforms?: (parsed: unknown) => boolean };
}

export interface Encoder<V = Value> {
  /** If it is set, the engine registers it, and puts its id before each value. */
  registered?: Schema;
  contentType: string;
  /** They describe the bytes. Each record gets them, unless its route sets a header of the same name. */
  headers?: readonly Header[];
  encode: (value: V) => Buffer | Refusal;
}
