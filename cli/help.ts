import { basename } from 'node:path';

/** What the user typed. kubectl runs `kubectl-lifeline` for `kubectl lifeline`. */
export const programName = basename(process.argv[1] ?? '').startsWith('kubectl-') ? 'kubectl lifeline' : 'lifeline';

/** For `addHelpText('after', ...)`: each command line, under what it does. */
export function examples(lines: Record<string, string>): string {
  const blocks = Object.entries(lines).map(
    ([purpose, line]) => `  # ${purpose}\n  ${line.replace(/(?<=^|[ (])lifeline(?= )/g, programName)}`,
  );
  return `\nExamples:\n${blocks.join('\n\n')}`;
}
