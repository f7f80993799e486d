import { InvalidArgumentError, Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { copybookFlags } from '../copybooks/flags.ts';
import { duration, outputFlag, repeated, selectionFlags, wholeNumber } from '../flags.ts';

function position(text: string, earlier?: string[]): string[] {
  if (!/^\d{1,9}:\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give PARTITION:OFFSET, such as 0:17.');
  return repeated(text.split(':').map(Number).join(':'), earlier);
}

const filterCommand = (name: string): CliCommand =>
  selectionFlags(new CliCommand(name))
    .argument('[resource]', 'a bridge or a pipeline, as KIND/NAME; needed if there are several')
    .optionsGroup('Which dead letters:')
    .option(
      '--reason <reason>',
      "only dead letters with this reason, built in or a check's own; may be repeated",
      repeated,
    )
    .option('--key <key>', 'only dead letters with this key; may be repeated', repeated)
    .option('--position <partition:offset>', 'only the dead letter at this position; may be repeated', position)
    .option('--limit <count>', 'at most this many dead letters', wholeNumber)
    .option('--topic <name>', "read this topic instead, such as the resource's former dead-letter topic");

const requestCommand = (name: string): CliCommand =>
  filterCommand(name)
    .option('--all', 'every open dead letter')
    .optionsGroup('Options:')
    .option('--dry-run', 'show what would be requested, and change nothing')
    .option('--no-wait', 'store the requests, and do not wait for the workload to carry them out')
    .addOption(
      new Option('--timeout <duration>', 'how long to wait for a workload that makes no progress')
        .argParser(duration)
        .default(60_000, '1m'),
    )
    .addOption(outputFlag(['json', 'yaml']));

const listCommand = (): CliCommand =>
  copybookFlags(filterCommand('list'), "with --bodies, decode by this copybook (default: the pipeline's)")
    .description('Lists the dead letters that are still open, oldest first within each partition.')
    .summary('list the open dead letters')
    .option('--closed', 'include dead letters that were replayed or dismissed')
    .optionsGroup('Options:')
    .option('--bodies', 'show values and headers, which may hold personal data')
    .addOption(outputFlag())
    .examples({
      'List the events that a pipeline could not route': 'lifeline dlq list clientpipeline/clients',
      'Show one of them in full': 'lifeline dlq list clientpipeline/clients --position 0:17 --bodies -o yaml',
    })
    .lazyAction(async () => (await import('./list.ts')).list);

const replayCommand = (): CliCommand =>
  requestCommand('replay')
    .summary('retry dead letters')
    .description(
      "Asks the resource's workload to process dead letters again. It never delivers one twice. If a newer event with " +
        'the same key has arrived, it skips the dead letter as Overtaken, so that old data cannot overwrite new.',
    )
    .option('--force', 'replay a dead letter even if a newer event has overtaken it')
    .examples({
      'Replay after adding a missing category': 'lifeline dlq replay clientpipeline/clients --reason UnknownCategory',
      'Replay after adding a missing row': 'lifeline dlq replay eventpipeline/claims --reason LookupMissed',
      'See what would happen first': 'lifeline dlq replay clientpipeline/clients --all --dry-run',
    })
    .lazyAction(async () => (await import('./request.ts')).replay);

const dismissCommand = (): CliCommand =>
  requestCommand('dismiss')
    .summary('close dead letters without sending them')
    .description('Closes dead letters permanently. They stay in their topic, but can no longer be replayed.')
    .examples({ 'Dismiss the dead letters with one key': 'lifeline dlq dismiss clientpipeline/clients --key 101012' })
    .lazyAction(async () => (await import('./request.ts')).dismiss);

export const dlqCommand = (): CliCommand =>
  new CliCommand('dlq')
    .summary('list, replay and dismiss dead letters')
    .description('Lists, replays and dismisses the dead letters of a bridge or a pipeline.')
    .addCommand(listCommand())
    .addCommand(replayCommand())
    .addCommand(dismissCommand())
    .examples({ 'List the pending dead letters': 'lifeline dlq list clientpipeline/clients' });
