import { Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { copybookFlags } from '../copybooks/flags.ts';
import { outputFlag, selectionFlags, wholeNumber } from '../flags.ts';

export const browseCommand = (): CliCommand =>
  copybookFlags(
    selectionFlags(new CliCommand('browse')),
    "decode the messages by this copybook (default: that of a pipeline on the bridge's topic)",
  )
    .summary("show a queue's messages without consuming them")
    .description(
      "Shows the messages that are waiting on a resource's queue, in order. They may contain personal data. " +
        'Messages that are in flight in a connector are not shown.',
    )
    .argument('[resource]', 'the MqKafkaBridge or SimulatorRun (default: the only bridge)')
    .option('--queue <name>', 'browse another queue on the same broker, such as the backout queue')
    .option('--where <selector>', 'show only the messages that match this JMS selector')
    .option('--limit <count>', 'how many messages to show', wholeNumber, 20)
    .addOption(new Option('--all', 'show every message').conflicts('limit'))
    .addOption(outputFlag(['json', 'yaml']))
    .examples({
      "Show the first messages on a bridge's queue": 'lifeline browse clients',
      'Show every parked message in full': 'lifeline browse clients --queue RAWTX.BACKOUT --all -o json',
      'Filter by a message property, without a cluster': `lifeline browse -f flow.yaml --where "region = 'EU'"`,
      'Decode mainframe records': 'lifeline browse policies --copybook policy.cpy',
    })
    .lazyAction(async () => (await import('./browse.ts')).browse);
