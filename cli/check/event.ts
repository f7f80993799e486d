import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { pipelineKinds } from '../../crds/pipeline.ts';
import type { Content, Header } from '../../lib/kafka/port.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { standardCategories } from '../../workloads/presets/client/categories.ts';
import { UsageError } from '../errors.ts';
import { eventPreviewLines } from '../preview/event-preview.ts';
import { previewEvent, previewLines, type Preview } from '../preview/preview.ts';
import { readSource } from '../resources/documents.ts';
import { nameOf } from '../resources/names.ts';
import type { Scope } from '../resources/scope.ts';
import { printExact } from '../terminal/exact.ts';
import { isData, print } from '../terminal/output.ts';
import { explainEvent, type ExplainFlags } from './explain-event.ts';

export interface EventFlags extends ExplainFlags {
  category?: [id: number, name: string][];
  key?: string;
  header?: [name: string, value: string][];
}

/** The flags that only one kind of pipeline has a use for. */
const ownFlags = { ClientPipeline: ['category'], EventPipeline: ['key', 'timestamp', 'rows', 'online'] } as const;

/** Shows where the event would go, and why. Sets exit code 1 if it would become a dead letter. */
export async function checkEvent(scope: Scope, path: string, flags: EventFlags & { output?: string }): Promise<void> {
  const pipeline = await scope.inlined(await scope.one(pipelineKinds));
  const foreign = pipelineKinds.flatMap((kind) => (kind === pipeline.kind ? [] : ownFlags[kind]));
  const stray = foreign.find((flag) => flags[flag] !== undefined);
  if (stray) throw new UsageError(`--${stray} does not apply to ${nameOf(pipeline)}`, 'Leave it out.');
  const problem = await specProblem(pipeline);
  if (problem) throw new UsageError(problem.message, 'Correct the pipeline.');

  const event = await readSource(path, 'Check --event.');
  const headers = (flags.header ?? []).map(([name, value]): Header => [name, Buffer.from(value)]);
  const record = { key: flags.key === undefined ? null : Buffer.from(flags.key), value: event.bytes, headers };
  function show<P extends { outcome: string }>(preview: P, linesOf: (preview: P) => string[]): void {
    if (isData(flags.output)) printExact(preview, flags.output);
    else print(linesOf(preview));
    if (preview.outcome === 'dead') process.exitCode = 1;
  }
  if (pipeline.kind === 'ClientPipeline') show(await previewClient(pipeline, record, flags), previewLines);
  else show(await explainEvent(scope, pipeline, { ...record, file: event.name }, flags), eventPreviewLines);
}

function previewClient(
  pipeline: ClientPipeline,
  record: Content & { value: Buffer },
  flags: EventFlags,
): Promise<Preview> {
  return previewEvent(
    pipeline,
    record.value,
    new Map([...standardCategories, ...(flags.category ?? [])]),
    record.headers,
  );
}
