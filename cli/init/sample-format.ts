import type { Header } from '../../lib/kafka/port.ts';
import type { Value } from '../../lib/values/value.ts';
import type { Source } from '../resources/documents.ts';

export interface Message extends Source {
  /** Those that say how the bytes are coded, for a message from a broker. */
  headers?: readonly Header[];
}

export interface Sample extends Message {
  event: Value;
}

export interface SchemaFile {
  /** Its name in the folder and in the ConfigMap. */
  key: string;
  /** The name by which other files find it, if that is not its key. */
  name?: string;
  text: string;
}

/** All that `init` needs to know about one format of events. */
export interface SampleFormat {
  /** Of the samples' files, with its dot. */
  extension: string;
  /** Reads one message. Throws `UsageError` if it is not an event. */
  message(source: Message): Sample;
  /** Reads a file, which may hold several events. */
  file(source: Source): Sample[];
  /** Makes up a sample, if the format needs none to know the fields. */
  blank?(): Sample;
  /** The fields of the pipeline's `input`, besides its schema. */
  input?: Record<string, unknown>;
  /** The files of `input.xsd`. */
  xsd?: readonly SchemaFile[];
  /** Whether the bridge must leave even a text message's bytes as they are. */
  unconverted?: boolean;
  schemaFile: string;
  schema(events: readonly Value[], personal: readonly (readonly string[])[]): string;
}
