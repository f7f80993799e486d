import type { Value } from '../../lib/values/value.ts';
import type { Source } from '../resources/documents.ts';

export interface Sample extends Source {
  event: Value;
}

/** All that `init` needs to know about one format of events. */
export interface SampleFormat {
  /** Of the samples' files, with its dot. */
  extension: string;
  /** Reads one message. Throws `UsageError` if it is not an event. */
  message(source: Source): Sample;
  /** Reads a file, which may hold several events. */
  file(source: Source): Sample[];
  schemaFile: string;
  schema(events: readonly Value[], personal: readonly (readonly string[])[]): string;
}
