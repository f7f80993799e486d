// How much of the process's memory one message may take.
import { totalmem } from 'node:os';

export const mebibyte = 1 << 20;
/** What a connector needs besides that message, including garbage that is not yet collected. */
const reservedBytes = 256 * mebibyte;
const maxBytes = 1024 * mebibyte;

/** The container's memory limit, or the machine's memory if that is less or there is no limit. */
export const memoryLimit = (): number => Math.min(process.constrainedMemory() || Infinity, totalmem());

export function messageBudget(limit = memoryLimit()): number {
  return Math.floor(Math.min(Math.max(limit - reservedBytes, limit / 8), maxBytes));
}
