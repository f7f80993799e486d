import type { Reason } from '../../../lib/state/dead-letters.ts';
import { pathText } from '../path.ts';

/** Why a part of a value cannot be read or written. The message continues a sentence that starts with the path. */
export class Misfit extends Error {
  /** Each enclosing record, array and map adds its step on the way out. */
  readonly path: (string | number)[] = [];
  readonly reason: Reason;

  constructor(message: string, reason: Reason = 'InvalidEvent') {
    super(message);
    this.reason = reason;
  }

  sentence(whole: string): string {
    return `${pathText(this.path, whole)} ${this.message}`;
  }
}

/** Returns the error, for throwing it again. */
export function within(step: string | number, error: unknown): unknown {
  if (error instanceof Misfit) error.path.unshift(step);
  return error;
}
