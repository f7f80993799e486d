import { InvalidArgumentError, Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { outputFlag, selectionFlags } from '../flags.ts';

function category(text: string, earlier: [number, string][] = []): [number, string][] {
  const [, id, name] = /^([1-9]\d{0,9})=(.+)$/.exec(text) ?? [];
  if (!id || !name) throw new InvalidArgumentError('Give ID=NAME, such as 5=Partner.');
  return [...earlier, [Number(id), name]];
}

const pair =
  (form: string) =>
  (text: string, earlier: [string, string][] = []): [string, string][] => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!name) throw new InvalidArgumentError(`Give ${form}.`);
    return [...earlier, [name, value]];
  };

function time(text: string): number {
  const ms = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(text) ? Date.parse(text) : NaN;
  if (!(ms >= 0)) throw new InvalidArgumentError('Give an RFC 3339 time, such as 2026-01-31T09:00:00Z.');
  return ms;
}

export const checkCommand = (): CliCommand =>
  selectionFlags(new CliCommand('check'))
    .summary('test each connection and permission, and say what to fix')
    .description(
      'Validates the resources, then tests each connection and permission that they need: Kafka, the queue broker, ' +
        'schema registries and webhooks. It writes nothing and consumes nothing, so it is safe while workloads run.',
    )
    .argument('[resource...]', 'KIND/NAME, a kind or a name (default: all)')
    .option('--offline', 'only validate the resources, which needs no broker or Secret')
    .addOption(new Option('--acls', 'print the minimal Kafka ACLs that the resources need').conflicts('event'))
    .option('--user <name>', "with --acls, the Kafka user (default: the spec's user, or else the resource's name)")
    .option('--kafka-cluster <name>', "with -o strimzi, the Kafka resource (default: from the bootstrap server's name)")
    .addOption(outputFlag(['json', 'yaml', 'strimzi', 'kafka-acls']))
    .optionsGroup('Try one event:')
    .option('--event <path>', 'show what a pipeline would do with the event in this file, and why; needs no broker')
    .option('--header <name=value>', 'a header of its record; may be repeated', pair('NAME=VALUE'))
    .option('--key <key>', "for an EventPipeline, the record's key (default: none)")
    .option('--timestamp <time>', "for an EventPipeline, the record's time in RFC 3339 (default: now)", time)
    .option(
      '--rows <lookup=path>',
      "a JSON or YAML file that maps a lookup's keys to rows; may be repeated",
      pair('LOOKUP=FILE'),
    )
    .addOption(
      new Option('--online', "read the other lookups' tables, and input schemas, from their servers").conflicts(
        'offline',
      ),
    )
    .option(
      '--category <id=name>',
      'for a ClientPipeline, add a category to the standard four; may be repeated',
      category,
    )
    .examples({
      'Check manifests before you apply them': 'lifeline check -f flow.yaml',
      'Validate manifests in CI': 'lifeline check -f manifests/ --offline',
      'Print the ACLs as Strimzi KafkaUsers': 'lifeline check -f flow.yaml --acls -o strimzi',
      "Test a pipeline's routes with one event": 'lifeline check -f flow.yaml --event event.json',
      'Follow a claim through its lookup': 'lifeline check -f claims/ --event claim.json --rows product=products.json',
    })
    .lazyAction(async () => (await import('./check.ts')).check);
