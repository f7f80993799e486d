import { InvalidArgumentError } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { selectionFlags, wholeNumber } from '../flags.ts';

function port(text: string): number {
  if (wholeNumber(text) > 65_535) throw new InvalidArgumentError('Give a port up to 65535.');
  return Number(text);
}

export const dashboardCommand = (): CliCommand =>
  selectionFlags(new CliCommand('dashboard'))
    .summary('serve a live page of the flow and its dead letters')
    .description(
      'Serves a web page on 127.0.0.1 that draws the flow and marks the stages that are stuck. From the page you can ' +
        'replay dead letters, and send a test client through a simulator. It prints a URL that contains a token, and runs until Ctrl-C.',
    )
    .argument('[resource...]', 'KIND/NAME, a kind or a name (default: all)')
    .option('--port <number>', 'the port to listen on (default: a free one)', port)
    .examples({
      'Show one namespace of the cluster': 'lifeline dashboard -n insurance',
      'Show the resources in a file, without a cluster': 'lifeline dashboard -f flow.yaml',
    })
    .lazyAction(async () => (await import('./dashboard.ts')).dashboard);
