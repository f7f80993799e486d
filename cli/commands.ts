// Every command, in the order of the help. A `command.ts` holds only flags and help, and its action imports the code,
// so that `--help` loads no library but commander.
import type { Command } from 'commander';
import { statusCommand } from './status/command.ts';
import { tailCommand } from './tail/command.ts';

export const commands: Record<string, (() => Command)[]> = {
  'Try it': [
    //
  ],
  'Run it': [
    //
  ],
  'Look into it': [
    statusCommand,
    tailCommand,
    //
  ],
  'Set it up': [
    //
  ],
};
