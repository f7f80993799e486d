// Decides how a record's bytes are coded, from the settings and from the headers that describe an MQ message.
import { isAscii, isUtf8 } from 'node:buffer';
import type { CopybookSettings } from '../../../crds/copybook.ts';
import type { Header } from '../../../lib/kafka/port.ts';
import { codingHeaders as headerNames, convertedFromHeader, textFormat } from '../../../lib/mq/coding.ts';
import { isLittleEndian, readText, utf16Ccsids, utf8Ccsid } from '../../../lib/mq/jms/text.ts';
import { Malformed } from '../../../lib/mq/malformed.ts';
import { headerText, textHeaders } from '../headers.ts';
import { refuse, type Refusal } from '../refusal.ts';
import { charsetOf, convertedCharset, defaultCodePage, type Charset } from './charset.ts';
import { charsetEvidence } from './charset-evidence.ts';
import type { Copybook } from './copybook.ts';

export interface Coding {
  charset: Charset;
  byteOrder: NonNullable<CopybookSettings['byteOrder']>;
  /** Whether only a header says that COMP is little-endian. COBOL on x86 sends that header, and big-endian COMP. */
  orderInDoubt: boolean;
  floats: 'hex' | 'big-endian' | 'little-endian';
  /** Set if the record has been converted as text, which ruins every field that is not characters. It says why. */
  conversion?: string;
}

/** A record to read. */
export interface Source {
  bytes: Buffer;
  coding: Coding;
  /** Set if the record is Unicode text with more than ASCII. `bytes` then has one byte for each of its characters. */
  text: string | undefined;
}

const { format: formatHeader, ccsid: ccsidHeader, encoding: encodingHeader } = headerNames;
export const isCodingHeader = (name: string): boolean =>
  [formatHeader, ccsidHeader, encodingHeader, convertedFromHeader].includes(name);

const byBridge = 'is not text, but the record was converted as text to UTF-8; set body: Bytes on the bridge';

/** The parts of an MQ encoding, in hex, are for floats, packed decimals and integers. */
const floatForms = [undefined, 'big-endian', 'little-endian', 'hex'] as const;

function codingOf(settings: CopybookSettings, charset: Charset, encoding = 0): Coding {
  const byteOrder = settings.byteOrder ?? (isLittleEndian(encoding) ? 'LittleEndian' : 'BigEndian');
  const stated = floatForms[(encoding >> 8) & 15];
  const usual = charset.ebcdic && byteOrder === 'BigEndian' ? 'hex' : undefined;
  const hex = settings.floats ? settings.floats === 'Hex' : (stated ?? usual) === 'hex';
  const ieee = byteOrder === 'BigEndian' ? 'big-endian' : 'little-endian';
  const floats = hex ? 'hex' : settings.byteOrder || !stated || stated === 'hex' ? ieee : stated;
  return { charset, byteOrder, orderInDoubt: !settings.byteOrder && byteOrder === 'LittleEndian', floats };
}

export const outputCoding = (settings: CopybookSettings): Coding =>
  codingOf(settings, charsetOf(settings.codePage ?? defaultCodePage) as Charset);

const encodingOf = ({ byteOrder, floats }: Coding): number =>
  (floatForms.indexOf(floats) << 8) | (byteOrder === 'BigEndian' ? 0x11 : 0x22);

/** The CodedCharSetId and Encoding of an MQMD for the records that are written with these settings. */
export function descriptorFor(settings: CopybookSettings): { ccsid: number; encoding: number } {
  const coding = outputCoding(settings);
  return { ccsid: coding.charset.ccsid, encoding: encodingOf(coding) };
}

/** Only a record of nothing but characters is text, which a queue manager may convert on its way. */
export function codingHeaders(coding: Coding, isText: boolean): Header[] {
  return textHeaders({
    [formatHeader]: isText ? textFormat : '',
    [ccsidHeader]: coding.charset.ccsid,
    [encodingHeader]: encodingOf(coding),
  });
}

/** Zero and the negative values of MQ name no code page or encoding. */
function numberIn(headers: readonly Header[], name: string): number | undefined {
  const text = headerText({ headers }, name);
  return text === undefined || /^(0|-\d+|)$/.test(text) ? undefined : /^\d{1,9}$/.test(text) ? Number(text) : NaN;
}

/** `fixedLength` is the length that every record has, if there is one. */
export function sourceReader(
  copybook: Copybook,
  fixedLength: number | undefined,
): (bytes: Buffer, headers: readonly Header[]) => Source | Refusal {
  const { settings, field } = copybook;
  const { codePage, allowTrimmed } = settings;
  const evidence = charsetEvidence(copybook);
  const usual = outputCoding(settings);
  const unreadable = (why: string): Refusal => refuse('UnreadableBody', why);
  const conversionTo = (ccsid: number): string =>
    `is not text, but the record was converted as text to CCSID ${ccsid}; set body: Bytes on the bridge, and ` +
    `CONVERT(NO) on the channels before it; if it was written in that CCSID, set ${field}.codePage`;

  /** `codePage` outweighs a sender's label only if the bytes bear it out, since a converted number looks valid. */
  function isConverted(bytes: Buffer, ccsid: number): boolean {
    if (utf16Ccsids.includes(ccsid)) return true;
    if (ccsid !== utf8Ccsid) {
      return (
        codePage !== undefined &&
        usual.charset.ebcdic &&
        charsetOf(ccsid)?.ebcdic === false &&
        !evidence.showsEbcdic(bytes)
      );
    }
    if (codePage === utf8Ccsid) return false;
    return codePage === undefined || (isUtf8(bytes) && (usual.charset.ebcdic || !isAscii(bytes)));
  }

  /**
   * Each character was one byte when the record was laid out, however many it takes now. `origin` is set if the bridge
   * converted it.
   */
  function fromText(bytes: Buffer, ccsid: number, encoding = 0, origin?: number): Source | Refusal {
    const conversion = origin === undefined ? conversionTo(ccsid) : byBridge;
    const coding = { ...codingOf(settings, convertedCharset(codePage ?? origin), encoding), conversion };
    if (ccsid === utf8Ccsid && isAscii(bytes)) return { bytes, coding, text: undefined };
    // This one is too short in characters, so its sender counted bytes.
    if (ccsid === utf8Ccsid && origin === undefined && bytes.length === fixedLength && !allowTrimmed) {
      return { bytes, coding: { ...coding, charset: charsetOf(utf8Ccsid) as Charset }, text: undefined };
    }
    try {
      const text = readText(bytes, { ccsid, encoding });
      return { bytes: Buffer.from(text.replace(/[\u0100-\uffff]/g, '?'), 'latin1'), coding, text };
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return unreadable(`the record is not text in CCSID ${ccsid}, as its headers say; set ${field}.codePage`);
    }
  }

  /** Any byte is some character in EBCDIC, so nothing else would refuse a record of ASCII text. */
  const asItIs = (bytes: Buffer, coding: Coding): Source | Refusal =>
    coding.charset.ebcdic && evidence.showsAscii(bytes)
      ? unreadable(
          `the record looks like ASCII, but is read in the EBCDIC code page ${coding.charset.ccsid}; set ${field}.codePage`,
        )
      : { bytes, coding, text: undefined };

  return (bytes, headers) => {
    if (headers.length === 0) return asItIs(bytes, usual);
    const [ccsid, encoding] = [numberIn(headers, ccsidHeader), numberIn(headers, encodingHeader)];
    if (Number.isNaN(encoding) && !settings.byteOrder) {
      return unreadable(`the header ${encodingHeader} is not a number; set ${field}.byteOrder`);
    }
    const isText = ccsid !== undefined && headerText({ headers }, formatHeader)?.trimEnd() === textFormat;
    const origin = isText ? numberIn(headers, convertedFromHeader) : undefined;
    if (isText && (origin !== undefined || isConverted(bytes, ccsid))) return fromText(bytes, ccsid, encoding, origin);
    const charset = charsetOf(codePage ?? ccsid ?? defaultCodePage);
    if (!charset) {
      const problem = Number.isNaN(ccsid) ? 'is not a number' : `names CCSID ${ccsid ?? 0}, which is not supported`;
      return unreadable(`the header ${ccsidHeader} ${problem}; set ${field}.codePage`);
    }
    const coding = codingOf(settings, charset, encoding);
    if (isText && !charset.ebcdic && codePage === undefined) coding.conversion = conversionTo(ccsid);
    return asItIs(bytes, coding);
  };
}
