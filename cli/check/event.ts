import { readFile } from 'node:fs/promises';
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { standardCategories } from '../../workloads/presets/client/categories.ts';
import { UsageError } from '../errors.ts';
import { previewEvent, previewLines } from '../preview/preview.ts';
import { isData, print, printData } from '../terminal/output.ts';

export interface EventFlags {
  category?: [id: number, name: string][];
}

/** Shows where the event would go. Sets exit code 1 if it would become a dead letter. */
export async function checkEvent(
  pipeline: ClientPipeline,
  path: string,
  flags: EventFlags & { output?: string },
): Promise<void> {
  const problem = await specProblem(pipeline);
  if (problem) throw new UsageError(problem.message, 'Correct the pipeline.');
  const event = await readFile(path).catch((error: unknown) => {
    throw new UsageError(`cannot read ${path} (${String((error as NodeJS.ErrnoException).code)})`, 'Check --event.');
  });
  const preview = await previewEvent(pipeline, event, new Map([...standardCategories, ...(flags.category ?? [])]));
  if (isData(flags.output)) printData(preview, flags.output);
  else print(previewLines(preview));
  if (preview.outcome === 'dead') process.exitCode = 1;
}
