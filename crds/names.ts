import { matching } from './bounded.ts';

export const topicName = matching(
  249,
  /^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$/,
  'must be letters, digits, ".", "_" and "-"',
);

export const queueName = matching(255, /^[!-~]+$/, 'must be printable ASCII without spaces');

export const objectName = matching(
  253,
  /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/,
  'must be lower-case letters, digits, "-" and "."',
);

export const labelName = matching(63, /^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/, 'must be lower-case letters, digits and "-"');

/** A key of a Secret or a ConfigMap. */
export const dataKey = matching(253, /^[-._a-zA-Z0-9]+$/, 'must be letters, digits, "-", "_" and "."');
