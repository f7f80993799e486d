import { pipeline } from '../../crds/pipeline.ts';
import { runWorkload } from '../../lib/service/workload.ts';
import { openSchemas } from '../formats/open-schemas.ts';
import { createProcessor } from './processor.ts';

await runWorkload('processor', pipeline, (workload) => {
  const { resource, secrets, signal } = workload;
  const open = openSchemas(secrets, signal);
  // Each kind's code takes memory, so only one is loaded.
  return createProcessor(workload, async () =>
    resource.kind === 'EventPipeline'
      ? (await import('../plan/compile.ts')).compilePlan(resource.spec, { secrets, openSchemas: open })
      : (await import('../presets/client/client-preset.ts')).clientPreset(resource.spec, { openSchemas: open }),
  );
});
