import { simulatorRun } from '../../crds/simulator-run.ts';
import { runWorkload } from '../../lib/service/workload.ts';
import { createSimulator } from './simulator.ts';

await runWorkload('simulator', simulatorRun, createSimulator);
