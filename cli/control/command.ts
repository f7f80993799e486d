import { Command, Option } from 'commander';
import { duration, selectionFlags, type Selection } from '../flags.ts';
import { examples } from '../help.ts';

export interface ControlFlags extends Selection {
  all?: boolean;
  dryRun?: boolean;
  wait: boolean;
  timeout: number;
}

export interface StopFlags extends ControlFlags {
  drain?: boolean;
  settle: number;
}

const load = (): Promise<typeof import('./control.ts')> => import('./control.ts');

const controlCommand = (name: string): Command =>
  selectionFlags(new Command(name), { brokers: false })
    .argument('[resource...]', 'KIND/NAME, a kind or a name')
    .option('--all', 'every resource in the namespace')
    .option('--dry-run', 'print the order and change nothing')
    .option('--no-wait', 'do not wait for one stage before the next')
    .addOption(
      new Option('--timeout <duration>', 'the longest wait for a stage').argParser(duration).default(300_000, '5m'),
    );

export const startCommand = (): Command =>
  controlCommand('start')
    .summary('start resources in a cluster, consumers first')
    .description(
      'Sets spec.state to Running, consumers first, and waits until each stage is ready. ' +
        'With -f, the files only name the resources in the cluster.',
    )
    .addHelpText(
      'after',
      examples({
        'Start the three resources called "clients"': 'lifeline start clients',
        'See the order for a whole namespace': 'lifeline start --all -n claims --dry-run',
      }),
    )
    .action(async (names: string[], flags: ControlFlags) => (await load()).start(names, flags));

export const stopCommand = (): Command =>
  controlCommand('stop')
    .summary('stop resources in a cluster, sources first')
    .description(
      'Sets spec.state to Stopped, sources first, and waits until each stage has no pods. Nothing is lost: what ' +
        'waits in a queue or topic stays there. With -f, the files only name the resources in the cluster.',
    )
    .addOption(new Option('--drain', 'let each stage reach lag 0 before it stops').conflicts('wait'))
    .addOption(
      new Option('--settle <duration>', "with --drain, how old the status's lag may be")
        .argParser(duration)
        .default(40_000, '40s'),
    )
    .addHelpText(
      'after',
      examples({
        'Stop one bridge': 'lifeline stop mqkafkabridge/clients',
        'Empty a namespace before maintenance': 'lifeline stop --all -n claims --drain --timeout 30m',
      }),
    )
    .action(async (names: string[], flags: StopFlags) => (await load()).stop(names, flags));
