import { Command, Option } from 'commander';
import { outputFlag, selectionFlags, wholeNumber, type OutputFlags, type Selection } from '../flags.ts';
import { examples } from '../help.ts';

export interface BrowseFlags extends Selection, OutputFlags {
  queue?: string;
  where?: string;
  limit: number;
  all?: boolean;
}

export const browseCommand = (): Command =>
  selectionFlags(new Command('browse'))
    .summary("show a queue's messages without taking them")
    .description(
      "Shows the messages that wait on a resource's queue, in order. They may hold personal data. Those that a " +
        'connector has in hand are not shown.',
    )
    .argument('[resource]', 'the MqKafkaBridge or SimulatorRun (default: the only bridge)')
    .option('--queue <name>', 'another queue of the same broker, such as the backout queue')
    .option('--where <selector>', 'only the messages that this JMS selector picks')
    .option('--limit <count>', 'how many messages to show', wholeNumber, 20)
    .addOption(new Option('--all', 'show every message').conflicts('limit'))
    .addOption(outputFlag(['json', 'yaml']))
    .addHelpText(
      'after',
      examples({
        "The head of a bridge's queue": 'lifeline browse clients',
        'Parked messages, whole': 'lifeline browse clients --queue RAWTX.BACKOUT --all -o json',
        'By a property, without a cluster': `lifeline browse -f flow.yaml --where "region = 'EU'"`,
      }),
    )
    .action(async (name: string | undefined, flags: BrowseFlags) => (await import('./browse.ts')).browse(name, flags));
