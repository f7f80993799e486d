import { Command, InvalidArgumentError } from 'commander';
import { selectionFlags, wholeNumber, type Selection } from '../flags.ts';
import { examples } from '../help.ts';

export interface DashboardFlags extends Selection {
  port?: number;
}

function port(text: string): number {
  if (wholeNumber(text) > 65_535) throw new InvalidArgumentError('Give a port up to 65535.');
  return Number(text);
}

export const dashboardCommand = (): Command =>
  selectionFlags(new Command('dashboard'))
    .summary('serve a live page of the flow and its dead letters')
    .description(
      'Serves a page on loopback that draws the flow, marks what is stuck, replays dead letters and sends a client. ' +
        'It prints the address, which holds a token, and runs until Ctrl-C.',
    )
    .argument('[resource...]', 'KIND/NAME, a kind or a name (default: all)')
    .option('--port <number>', 'the port to listen on (default: a free one)', port)
    .addHelpText(
      'after',
      examples({
        'A namespace of the cluster': 'lifeline dashboard -n insurance',
        'Without a cluster': 'lifeline dashboard -f flow.yaml',
      }),
    )
    .action(async (names: string[], flags: DashboardFlags) => (await import('./dashboard.ts')).dashboard(names, flags));
