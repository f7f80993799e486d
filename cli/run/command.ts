import { CliCommand } from '../cli-command.ts';
import { addressFlag, filenameFlag, outputFlag, sandboxFlag } from '../flags.ts';

export const runCommand = (): CliCommand =>
  new CliCommand('run')
    .summary('run resources as local processes, without a cluster')
    .description(
      'Runs the workloads of the resources as supervised local processes, and shows their status and logs. ' +
        'It exits on Ctrl-C, or when every resource is Completed or Stopped. ' +
        'Any Secrets that the resources refer to must be in the files too.',
    )
    .argument('[resource...]', 'KIND/NAME, a kind or a name (default: all)')
    .addOption(filenameFlag().makeOptionMandatory())
    .option('-n, --namespace <name>', 'the namespace of resources that name none (default: default)')
    .addOption(addressFlag())
    .addOption(sandboxFlag("use the sandbox's brokers; if none is up, start one and stop it at the end"))
    .addOption(outputFlag())
    .examples({
      'Run everything in a file, with its Secrets from another': 'lifeline run -f flow.yaml -f secrets.yaml',
      'Run only the pipeline': 'lifeline run -f flow.yaml clientpipeline/clients',
      'Run an example on local brokers': 'lifeline run -f examples/clients.yaml --sandbox',
    })
    .lazyAction(async () => (await import('./run.ts')).run);
