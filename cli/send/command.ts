import { InvalidArgumentError, Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { copybookFlags, recordsFlag } from '../copybooks/flags.ts';
import { outputFlag, selectionFlags } from '../flags.ts';

function header(text: string, earlier: [string, string][] = []): [string, string][] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Give NAME=VALUE, such as region=EU.');
  return [...earlier, [name, value]];
}

export const sendCommand = (): CliCommand =>
  copybookFlags(
    selectionFlags(new CliCommand('send')),
    "the records' copybook (default: that of the pipeline that will read them)",
  )
    .summary("put files on a resource's queue or input topic")
    .description(
      "Sends each file's exact bytes as one message to what the resource reads. If a bridge and a pipeline share the " +
        'name, it sends to the one that comes first in the flow. A file that is sent twice arrives twice.',
    )
    .argument('<resource>', 'KIND/NAME or a name')
    .argument('<file...>', 'the files, or - for standard input')
    .option('--key <text>', "the record's key; on a queue, the part of the message that the bridge takes it from")
    .option('-H, --header <name=value>', 'a header, or on a queue a property; may be repeated', header)
    .addOption(new Option('--lines', 'send each line of a file as a message, as for JSON Lines').conflicts('lookup'))
    .addOption(recordsFlag().conflicts(['lines', 'lookup']))
    .option('--lookup <name>', "write to this lookup's topic: files that map keys to rows, or with --key one row")
    .addOption(outputFlag(['json', 'yaml']))
    .examples({
      "Put samples on a bridge's queue": 'lifeline send claims samples/*.json -f .',
      "Write to a pipeline's input topic": 'lifeline send epipe/claims claim.json --key P-1001 -H region=EU',
      "Fill a lookup's table": 'lifeline send claims products.json --lookup product',
      'Send a data set of variable-length records': 'lifeline send policies policies.dat --records rdw',
    })
    .lazyAction(async () => (await import('./send.ts')).send);
