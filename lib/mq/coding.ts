// How a body's bytes are coded: the three fields of an MQMD that say so, and their names as headers and as properties.
import type { BodyCoding, Property } from './port.ts';

export const textFormat = 'MQSTR';
export const utf8Text: BodyCoding = { format: textFormat, ccsid: 1208 };

export const codingFields = ['format', 'ccsid', 'encoding'] as const;

/** The headers of a Kafka record. */
export const codingHeaders = { format: 'mq.format', ccsid: 'mq.ccsid', encoding: 'mq.encoding' };
/** The CCSID that the text had before it became UTF-8. */
export const convertedFromHeader = 'mq.convertedFrom';

/** IBM's JMS client shows the fields as these properties, and sets them from these. */
export const codingProperties = {
  format: 'JMS_IBM_Format',
  ccsid: 'JMS_IBM_Character_Set',
  encoding: 'JMS_IBM_Encoding',
};

const ccsidsByName = new Map([
  ['UTF8', 1208],
  ['UTF16', 1200],
  ['UTF16BE', 1200],
  ['USASCII', 367],
  ['ISO88591', 819],
  ['ISO88592', 912],
  ['ISO885915', 923],
]);

/** JMS gives a CCSID as digits or as the name of a Java character set. A name that is unknown stays as it is. */
function ccsidOf(name: string): number | string {
  const plain = name.toUpperCase().replace(/[-_ ]/g, '');
  const digits = /^(?:X?IBM|CP|CCSID|WINDOWS)?(\d{1,5})$/.exec(plain)?.[1];
  return digits === undefined ? (ccsidsByName.get(plain) ?? name) : Number(digits);
}

/** Reads what a sender or a relay from IBM MQ has said in a message's properties. */
export function codingIn(properties: readonly Property[]): BodyCoding | undefined {
  let coding: BodyCoding | undefined;
  for (const [name, value] of properties) {
    if (value === null) continue;
    if (name === codingProperties.format) (coding ??= {}).format = value.trimEnd();
    else if (name === codingProperties.ccsid) (coding ??= {}).ccsid = ccsidOf(value);
    else if (name === codingProperties.encoding) (coding ??= {}).encoding = value;
  }
  return coding;
}
