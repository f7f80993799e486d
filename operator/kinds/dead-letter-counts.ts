import { total } from './kind.ts';

export interface DeadLetterCounts {
  deadLetters: number;
  deadLettersPending: number;
}

export const deadLetterCounts = (
  checkpoints: readonly { deadLetters: number; deadLettersClosed: number }[],
): DeadLetterCounts => ({
  deadLetters: total(checkpoints, ({ deadLetters }) => deadLetters),
  deadLettersPending: total(checkpoints, ({ deadLetters, deadLettersClosed }) => deadLetters - deadLettersClosed),
});
