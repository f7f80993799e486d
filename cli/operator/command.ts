import { Command } from 'commander';
import { clusterFlags, repeated, wholeNumber, type ClusterFlags } from '../flags.ts';
import { examples } from '../help.ts';

export interface OperatorFlags extends ClusterFlags {
  namespace?: string[];
  port?: number;
}

export const operatorCommand = (): Command =>
  clusterFlags(new Command('operator'))
    .summary('run the controller, in a cluster or with a kubeconfig')
    .description(
      'Runs the controller that the chart installs, until Ctrl-C. It stands by while another holds the lease. ' +
        'The CRDs must be installed. Its other settings are the LIFELINE_* variables in docs/operator.md.',
    )
    .option('-n, --namespace <name>', 'a namespace to serve; may be repeated (default: all)', repeated)
    .option('--port <number>', 'the port for probes and metrics (default: 9090)', wholeNumber)
    .addHelpText(
      'after',
      examples({
        "Serve every namespace of kubectl's current cluster": 'lifeline operator',
        'Serve one namespace of another': 'lifeline operator --context staging -n claims',
      }),
    )
    .action(async (flags: OperatorFlags) => (await import('./operator.ts')).operator(flags));
