import type { Reason } from '../../lib/state/dead-letters.ts';

/** Why something becomes a dead letter. The message names the field, never its value. */
export interface Refusal {
  outcome: 'dead';
  reason: Reason;
  message: string;
  /** The bytes at fault, in a record with a fixed layout. They may reach past the end of a short record. */
  field?: { name: string; offset: number; length: number };
}

export const refuse = (reason: Reason, message: string): Refusal => ({ outcome: 'dead', reason, message });

export const tooLarge = (bytes: number, topic: string, limit: number): Refusal =>
  refuse('TooLarge', `the record takes ${bytes} bytes, and ${topic} accepts ${limit}`);
