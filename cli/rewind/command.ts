import { CliCommand } from '../cli-command.ts';
import { outputFlag, selectionFlags } from '../flags.ts';

export const rewindCommand = (): CliCommand =>
  selectionFlags(new CliCommand('rewind'))
    .summary('send past records again')
    .description(
      'Moves a stopped pipeline or KafkaToMq bridge back in its topic, so that it sends those records again when it ' +
        'starts. It shows what would be sent, and asks before it changes anything. It never moves a partition forward.',
    )
    .argument('[resource]', 'a pipeline or a KafkaToMq bridge, as KIND/NAME; needed if there are several')
    .requiredOption(
      '--to <time|offsets>',
      'an RFC 3339 time, Earliest, one offset for every partition, or PARTITION:OFFSET pairs separated by commas',
    )
    .option('--webhook <route>', "rewind this route's webhook instead of the pipeline's input")
    .option('-y, --yes', 'do not ask')
    .option('--dry-run', 'show what would be sent again, and change nothing')
    .addOption(outputFlag(['json', 'yaml']))
    .examples({
      'Send everything since nine to the queue again': 'lifeline rewind mqbridge/payments --to 2026-01-31T09:00:00Z',
      'See what two partitions would repeat': 'lifeline rewind epipe/claims --to 0:1500,2:1320 --dry-run',
      "Post a route's records again, from a script": 'lifeline rewind cpipe/clients --webhook crm --to Earliest --yes',
    })
    .lazyAction(async () => (await import('./rewind.ts')).rewind);
