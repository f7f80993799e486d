import { z } from 'zod';

export const topicName = z
  .string()
  .max(249)
  .regex(/^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$/, 'must be letters, digits, ".", "_" and "-"');

export const queueName = z
  .string()
  .max(255)
  .regex(/^[!-~]+$/, 'must be printable ASCII without spaces');

export const objectName = z
  .string()
  .max(253)
  .regex(
    /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/,
    'must be lower-case letters, digits, "-" and "."',
  );

export const labelName = z
  .string()
  .max(63)
  .regex(/^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/, 'must be lower-case letters, digits and "-"');
