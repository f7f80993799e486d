import { CliCommand } from '../cli-command.ts';
import { filenameFlag, outputFlag } from '../flags.ts';

export const testCommand = (): CliCommand =>
  new CliCommand('test')
    .summary("run a pipeline's test cases, without a broker")
    .description(
      "Runs the cases in *.test.yaml files through the processor's own code, and compares the result with what each " +
        'expects. It needs no broker, registry or Secret. It exits with 1 if a case fails, or if it finds none.',
    )
    .argument('[path...]', 'test files, or folders to search for them (default: the current folder)')
    .addOption(filenameFlag())
    .option('--update', 'record what happens as the expectation of each case that does not pass')
    .option('--junit <path>', 'also write a JUnit report to this file')
    .addOption(outputFlag(['json', 'yaml']))
    .examples({
      'Run the cases of a folder': 'lifeline test examples/claims',
      'Record the outputs after a change, and review them': 'lifeline test claims --update && git diff',
      'Test an overlay in CI': 'kubectl kustomize production | lifeline test claims -f - --junit report.xml',
    })
    .lazyAction(async () => (await import('./test.ts')).test);
