import { clientPipeline } from '../../crds/client-pipeline.ts';
import { runWorkload } from '../../lib/service/workload.ts';
import { createProcessor } from './processor.ts';

await runWorkload('processor', clientPipeline, createProcessor);
