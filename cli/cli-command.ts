import { basename, resolve } from 'node:path';
import { Command } from 'commander';

/** The name that the user typed. kubectl runs `kubectl-lifeline` for `kubectl lifeline`. */
export const programName = basename(process.argv[1] ?? '').startsWith('kubectl-') ? 'kubectl lifeline' : 'lifeline';

/** How to type the next command. In a clone, the launcher is not on the PATH. */
export const typedName = (): string => (process.argv[1] === resolve('lifeline') ? './lifeline' : programName);

export class CliCommand extends Command {
  override createCommand(name?: string): CliCommand {
    return new CliCommand(name);
  }

  /** Adds examples to the help. Each key says what its command line does. */
  examples(lines: Record<string, string>): this {
    const blocks = Object.entries(lines).map(
      ([purpose, line]) => `  # ${purpose}\n  ${line.replace(/(?<=^|[ (])lifeline(?= )/g, programName)}`,
    );
    return this.addHelpText('after', `\nExamples:\n${blocks.join('\n\n')}`);
  }

  /** Imports the action only when the command runs. The action receives the arguments, and then the flags. */
  lazyAction(load: () => Promise<(...args: never[]) => Promise<void>>): this {
    return this.action(async (...args) => (await load())(...(args as never[])));
  }
}
