import { Command } from 'commander';
import { outputFlag, selectionFlags, type OutputFlags, type Selection } from '../flags.ts';
import { examples } from '../help.ts';

export interface StatusFlags extends Selection, OutputFlags {
  watch?: boolean;
}

export const statusCommand = (): Command =>
  selectionFlags(new Command('status'))
    .summary('show the resources with their counts, lag and dead letters')
    .description(
      'Shows the resources with their status. With -f it asks the brokers, so it works with nothing running.',
    )
    .argument('[resource...]', 'KIND/NAME, a kind or a name (default: all)')
    .addOption(outputFlag())
    .option('-w, --watch', 'keep showing changes')
    .addHelpText(
      'after',
      examples({
        'Watch every namespace': 'lifeline status -A --watch',
        'One resource, as JSON': 'lifeline status clientpipeline/clients -o json',
        'Without a cluster': 'lifeline status -f flow.yaml',
      }),
    )
    .action(async (names: string[], flags: StatusFlags) => (await import('./status.ts')).status(names, flags));
