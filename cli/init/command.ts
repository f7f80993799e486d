import { Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { copybookFlags, recordsFlag } from '../copybooks/flags.ts';
import { outputFlag, selectionFlags, wholeNumber } from '../flags.ts';

export const initCommand = (): CliCommand =>
  copybookFlags(
    selectionFlags(new CliCommand('init')),
    'the events are records of this COBOL copybook; samples are optional',
  )
    .summary('write a working folder for your own events, from samples')
    .description(
      'Writes a bridge, an EventPipeline, a JSON Schema, a kustomization and a first test into a new folder. Without ' +
        '--sample, it takes the samples from the head of the queue or topic, and consumes nothing.',
    )
    .argument('<name>', 'the name of the resources')
    .option('--sample <file...>', 'JSON or XML files with one event each, or JSON Lines; - is standard input')
    .addOption(
      new Option(
        '--xsd <file...>',
        'the events are XML of this XSD, the main file first; samples are optional',
      ).conflicts('copybook'),
    )
    .addOption(recordsFlag())
    .option('--dir <path>', 'the folder to write, which must be new or empty (default: the name)')
    .option('--queue <name>', 'the queue that the events arrive on (default: the name in capitals)')
    .option('--topic <name>', "the pipeline's input topic; without --queue, no bridge is written (default: NAME-raw)")
    .option('--kafka <host:port>', "Kafka's bootstrap servers, separated by commas (default: kafka:9092)")
    .option('--amqp <url>', "the queue broker's URL (default: amqp://artemis:5672)")
    .addOption(
      new Option('--like <resource>', "use this resource's connections, with TLS and login").conflicts([
        'kafka',
        'amqp',
      ]),
    )
    .option('--limit <count>', 'how many messages to read from the queue or topic', wholeNumber, 100)
    .addOption(outputFlag(['json', 'yaml']))
    .examples({
      'Start from three files': 'lifeline init claims --sample a.json b.json c.json',
      'Start from a copybook and a data set': 'lifeline init policies --copybook policy.cpy --sample policies.dat',
      'Start from an XSD and the file that it includes': 'lifeline init payments --xsd pain.001.xsd types.xsd',
      'Start from the records in a topic': 'lifeline init claims --topic claims-raw --kafka localhost:9092',
      "Start from a queue on an existing bridge's broker":
        'lifeline init claims --queue CLAIMS --like mqbridge/clients',
    })
    .lazyAction(async () => (await import('./init.ts')).init);
