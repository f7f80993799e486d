import type { BridgeSpec } from '../../../crds/bridge-fields.ts';
import type { Content } from '../../../lib/kafka/port.ts';
import { codingFields, codingHeaders } from '../../../lib/mq/coding.ts';
import type { OutgoingCoding } from '../../../lib/mq/port.ts';
import { headerText } from '../../formats/headers.ts';
import { refuse, type Refusal } from '../../formats/refusal.ts';

const forms = {
  format: [/^[ -~]{0,8}$/, 'a format name of up to 8 characters'],
  ccsid: [/^(-[12]|\d{1,5})$/, 'a CCSID'],
  encoding: [/^\d{1,4}$/, 'an MQ encoding'],
} as const;

/** Each field comes from the spec, or else from the record's header. Zero and below name no CCSID or encoding. */
export function descriptorOf(
  record: Pick<Content, 'headers'>,
  given: NonNullable<BridgeSpec['outgoing']>['descriptor'] = {},
): { outcome: 'described'; coding: OutgoingCoding } | Refusal {
  const coding: OutgoingCoding = { ...given };
  for (const field of codingFields) {
    const text = given[field] === undefined ? headerText(record, codingHeaders[field]) : undefined;
    if (text === undefined) continue;
    const [form, meaning] = forms[field];
    if (!form.test(text)) {
      const advice = `set outgoing.descriptor.${field}`;
      return refuse('UnreadableBody', `the header ${codingHeaders[field]} is not ${meaning}; ${advice}`);
    }
    if (field === 'format') coding.format = text.trimEnd();
    else if (Number(text) > 0) coding[field] = Number(text);
  }
  return { outcome: 'described', coding };
}
