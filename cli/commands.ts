// Lists every command, in the order of the help. A `command.ts` holds only flags and help, and imports its action
// lazily, so that `--help` loads no library except commander.
import type { Command } from 'commander';
import { browseCommand } from './browse/command.ts';
import { checkCommand } from './check/command.ts';
import { completionCommand } from './completion/command.ts';
import { startCommand, stopCommand } from './control/command.ts';
import { dashboardCommand } from './dashboard/command.ts';
import { demoCommand } from './demo/command.ts';
import { diffCommand } from './diff/command.ts';
import { dlqCommand } from './dlq/command.ts';
import { importCommand } from './import/command.ts';
import { initCommand } from './init/command.ts';
import { operatorCommand } from './operator/command.ts';
import { rewindCommand } from './rewind/command.ts';
import { runCommand } from './run/command.ts';
import { sandboxCommand } from './sandbox/command.ts';
import { sendCommand } from './send/command.ts';
import { statusCommand } from './status/command.ts';
import { tailCommand } from './tail/command.ts';
import { testCommand } from './test/command.ts';

export const commands: Record<string, (() => Command)[]> = {
  'Try it': [demoCommand, sandboxCommand],
  'Run it': [runCommand, sendCommand, operatorCommand, startCommand, stopCommand, rewindCommand],
  'Inspect it': [statusCommand, dashboardCommand, dlqCommand, tailCommand, browseCommand],
  'Set it up': [initCommand, testCommand, checkCommand, diffCommand, importCommand, completionCommand],
};
