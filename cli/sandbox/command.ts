import { Command } from 'commander';
import { examples } from '../help.ts';

export interface SandboxFlags {
  cluster?: boolean;
}

const load = (): Promise<typeof import('./sandbox.ts')> => import('./sandbox.ts');

export function sandboxCommand(): Command {
  const sandbox = new Command('sandbox')
    .summary('start and stop local Kafka, Artemis and Kubernetes')
    .description('Real Kafka and Artemis, and Kubernetes if asked, on loopback. Their data goes when they stop.')
    .addHelpText(
      'after',
      examples({ 'Start the brokers, and use them in this shell': 'eval "$(lifeline sandbox up)"' }),
    );
  sandbox
    .command('up')
    .summary('start the sandbox in the background')
    .description('Starts the sandbox in the background, and prints what "env" does. It needs Java and Maven.')
    .option('--cluster', 'also start Kubernetes, which needs Go for a one-time build')
    .addHelpText('after', examples({ 'With Kubernetes': 'eval "$(lifeline sandbox up --cluster)"' }))
    .action(async (flags: SandboxFlags) => (await load()).up(flags));
  sandbox
    .command('env')
    .description("print the sandbox's addresses and KUBECONFIG as shell exports")
    .addHelpText('after', examples({ 'Use the sandbox in another shell': 'eval "$(lifeline sandbox env)"' }))
    .action(async () => (await load()).env());
  sandbox
    .command('down')
    .description('stop the sandbox and delete its data')
    .addHelpText('after', examples({ 'Stop it': 'lifeline sandbox down' }))
    .action(async () => (await load()).down());
  sandbox
    .command('serve', { hidden: true })
    .option('--cluster')
    .action(async (flags: SandboxFlags) => (await load()).serveDetached(flags));
  return sandbox;
}
