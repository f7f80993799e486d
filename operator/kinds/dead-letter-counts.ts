import { total } from './kind.ts';

export interface DeadLetterCounts {
  deadLetters: number;
  deadLettersPending: number;
}

export const deadLetterCounts = (
  checkpoints: readonly { deadLetters: number; deadLettersClosed: number }[],
): DeadLetterCounts => ({
  deadLetters: total(checkpoints, ({ deadLetters }) => deadLetters),
  // After the loss of a state topic, letters from before can be closed though they are no longer counted.
  deadLettersPending: Math.max(
    0,
    total(checkpoints, ({ deadLetters, deadLettersClosed }) => deadLetters - deadLettersClosed),
  ),
});
