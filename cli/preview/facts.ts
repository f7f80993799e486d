import { safe } from '../terminal/text.ts';
import type { ShownStep } from './steps.ts';

export interface DeadPreview {
  outcome: 'dead';
  topic: string;
  reason: string;
  message: string;
  /** A copybook record's bytes around the field at fault, which is in brackets. */
  hex?: string;
  steps: ShownStep[];
}

/** Aligns names and their texts, escaped for the terminal. */
export const factLines = (facts: readonly (readonly [name: string, text: string])[]): string[] =>
  facts.map(([name, text]) => safe(`${`${name}:`.padEnd(13)}${text}`));

export const deadLines = ({ reason, message, topic, hex }: DeadPreview): string[] =>
  factLines([
    ['Dead letter', reason],
    ['Why', message],
    ...(hex === undefined ? [] : [['Hex', hex] as const]),
    ['Topic', topic],
  ]);

export const topicText = ({ topic, webhook }: { topic: string; webhook: boolean }): string =>
  topic + (webhook ? ', and from there to its webhook' : '');

/** Leaves out `id`, which depends on the event's position in the input topic. */
export function withoutId(attributes: Record<string, unknown> | undefined): Record<string, unknown> | undefined {
  const { id, ...others } = attributes ?? {};
  return attributes && others;
}

/** Joins the blocks that have lines, with an empty line between them. */
export const paragraphs = (blocks: readonly string[][]): string[] =>
  blocks.filter((block) => block.length > 0).flatMap((block, index) => (index > 0 ? ['', ...block] : block));
