// Reads samples of copybook records, or makes one up.
import { defaultCodePage } from '../../workloads/formats/copybook/charset.ts';
import { copybookDecoder } from '../../workloads/formats/copybook/decoder.ts';
import { copybookEncoder } from '../../workloads/formats/copybook/encoder.ts';
import { unchosenViews } from '../../workloads/formats/copybook/listing.ts';
import type { CopybookFlags, Framing } from '../copybooks/flags.ts';
import { copybookOf, copybookText } from '../copybooks/layouts.ts';
import { recordsOf } from '../copybooks/record-file.ts';
import { UsageError } from '../errors.ts';
import type { Source } from '../resources/documents.ts';
import { note } from '../terminal/output.ts';
import { counted } from '../terminal/text.ts';
import type { Message, Sample, SampleFormat } from './sample-format.ts';

const latin1 = 819;
const advice = 'Check --copybook, --records, --code-page and --copybook-settings.';

/** Any byte is some character in EBCDIC, so an ASCII file would be read as nonsense. Its spaces and digits show it. */
function isAscii(files: readonly Source[]): boolean {
  const bytes = Buffer.concat(files.map((file) => file.bytes.subarray(0, 1 << 16)));
  const ascii = bytes.filter((byte) => byte === 0x20 || (byte >= 0x30 && byte <= 0x39)).length;
  const ebcdic = bytes.filter((byte) => byte === 0x40 || byte >= 0xc1).length;
  return ascii - 2 * ebcdic > bytes.length / 10;
}

export async function copybookSamples(
  path: string,
  flags: CopybookFlags & { records?: Framing },
  files: readonly Source[] = [],
): Promise<SampleFormat> {
  const given = { field: 'input', schema: await copybookText(path) };
  let copybook = copybookOf(given, flags, path);
  if (copybook.settings.codePage === undefined && isAscii(files)) {
    note(`The samples look like ASCII, so the pipeline gets codePage: ${latin1}. --code-page sets another.`);
    copybook = copybookOf(given, { ...flags, codePage: latin1 }, path);
  }
  const { settings } = copybook;
  if (settings.codePage === undefined && files.length > 0) {
    note(
      `The samples are read in the EBCDIC code page ${defaultCodePage}. If letters such as ü are wrong, set --code-page.`,
    );
  }
  const unchosen = unchosenViews(copybook);
  if (unchosen) note(`warning: ${unchosen}`);
  const decoder = copybookDecoder(copybook);

  function message(source: Message): Sample {
    const read = decoder.decode(source.bytes, source.headers ?? []);
    if (read.outcome === 'dead') throw new UsageError(`${source.name}: ${read.message}`, advice);
    return { ...source, event: read.value };
  }

  /** A real data set has some damaged records, but if half are, the copybook or a setting is wrong. */
  function file(source: Source): Sample[] {
    const faults: UsageError[] = [];
    const samples = recordsOf(source, flags.records, copybook).flatMap((record) => {
      try {
        return message(record);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        faults.push(error);
        return [];
      }
    });
    const [first] = faults;
    if (samples.length <= faults.length) throw first ?? new UsageError(`${source.name} holds no record`, advice);
    if (first) note(`warning: leaving out ${counted(faults.length, 'record')}, such as ${first.message}`);
    return samples;
  }

  /** Each field has its VALUE, or else spaces or zero. */
  function blank(): Sample {
    const bytes = copybookEncoder(copybook).encode(new Map());
    if (!Buffer.isBuffer(bytes)) {
      throw new UsageError(`a sample cannot be made up: ${bytes.message}`, 'Give records with --sample.');
    }
    const read = decoder.decode(bytes, []);
    return { name: 'blank', bytes, event: read.outcome === 'read' ? read.value : new Map() };
  }

  return {
    extension: '.dat',
    message,
    file,
    blank,
    schemaFile: 'record.cpy',
    schema: () => given.schema,
    input: { format: 'Copybook', ...(Object.keys(settings).length > 0 && { copybook: settings }) },
    unconverted: true,
  };
}
