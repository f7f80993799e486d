// Finds the copybook that describes a resource's records: in the flags, in its spec, or in the spec of a neighbour.
import { parseDocument } from 'yaml';
import { copybook as settingsSchema, type CopybookSettings } from '../../crds/copybook.ts';
import type { Decoding, EventOutput } from '../../crds/event-formats.ts';
import type { EventPipeline } from '../../crds/event-pipeline.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Resource } from '../../crds/resource.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { readCopybook, type Copybook } from '../../workloads/formats/copybook/copybook.ts';
import type { FormatSettings } from '../../workloads/formats/format.ts';
import { Failure, UsageError } from '../errors.ts';
import { decodeText, readSource } from '../resources/documents.ts';
import { fieldPath } from '../resources/schema-issues.ts';
import type { Scope } from '../resources/scope.ts';
import type { CopybookFlags } from './flags.ts';

/** A place in a pipeline's spec that has the format Copybook. Its schema is there once the ConfigMaps are inlined. */
export interface Use extends FormatSettings {
  topics: string[];
  role: 'input' | 'lookup' | 'output';
  /** Whether each record is wrapped in a JSON CloudEvent. */
  wrapped: boolean;
}

export function usesOf({ spec }: EventPipeline): Use[] {
  const use = (field: string, role: Use['role'], topics: string[], given?: Decoding | EventOutput): Use[] => {
    if (given?.format !== 'Copybook') return [];
    const wrapped = 'cloudEvents' in given && given.cloudEvents === 'Structured';
    return [{ field, role, topics, wrapped, schema: given.schema?.text, copybook: given.copybook }];
  };
  const sharedTopics = spec.routes.flatMap(({ topic, output }) => (output ? [] : (topic ?? [])));
  return [
    ...use('input', 'input', [spec.inputTopic], spec.input),
    ...(spec.lookups ?? []).flatMap((lookup) => use(`lookup ${lookup.name}`, 'lookup', [lookup.topic], lookup)),
    ...use('output', 'output', sharedTopics, spec.output),
    ...spec.routes.flatMap(({ name, topic = '', output }) => use(`route ${name}: output`, 'output', [topic], output)),
  ];
}

/** The places whose records this bridge carries. */
export function usesBeside({ metadata, spec }: MqKafkaBridge, pipeline: EventPipeline): Use[] {
  if (metadata.namespace !== pipeline.metadata.namespace) return [];
  const isOutput = spec.direction === 'KafkaToMq';
  return usesOf(pipeline).filter(({ role, topics }) => (role === 'output') === isOutput && topics.includes(spec.topic));
}

/** The user need not have named a neighbour, nor be allowed to list its kind. */
export async function neighbours<R extends MqKafkaBridge | EventPipeline>(scope: Scope, kind: R['kind']): Promise<R[]> {
  try {
    return (await scope.origin.list([kind])) as R[];
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}

function settingsOfFlags({ copybookSettings = '{}', codePage }: CopybookFlags): CopybookSettings {
  const document = parseDocument(copybookSettings);
  const { data, error } = settingsSchema.safeParse(document.errors.length > 0 ? undefined : document.toJS());
  if (data) return { ...data, ...(codePage !== undefined && { codePage }) };
  const [{ path, message } = { path: [], message: '' }] = error.issues;
  const what = ['--copybook-settings', fieldPath(path), message].filter(Boolean).join(': ');
  throw new UsageError(what, "Give the fields of input.copybook in YAML, such as '{dependingOn: Maximum}'.");
}

/** The flags' settings go on top of the spec's. `file` takes the place of a spec's field in messages. */
export function copybookOf(settings: FormatSettings, flags: CopybookFlags = {}, file?: string): Copybook {
  try {
    return readCopybook({ ...settings, copybook: { ...settings.copybook, ...settingsOfFlags(flags) } });
  } catch (error) {
    if (!(error instanceof Misconfigured)) throw error;
    const message = file === undefined ? error.message : error.message.replace(`${settings.field}.schema`, () => file);
    throw new UsageError(message, 'Correct the copybook or its settings.');
  }
}

export const copybookText = async (path: string): Promise<string> =>
  decodeText(await readSource(path, 'Check --copybook.'));

async function settingsAt(scope: Scope, resource: Resource): Promise<FormatSettings | undefined> {
  const usesIn = (pipeline: EventPipeline): Use[] =>
    resource.kind === 'MqKafkaBridge'
      ? usesBeside(resource, pipeline)
      : usesOf(pipeline).filter(({ role }) => role === 'input');
  const pipelines =
    resource.kind === 'MqKafkaBridge'
      ? await neighbours<EventPipeline>(scope, 'EventPipeline')
      : [resource].filter((one) => one.kind === 'EventPipeline');
  const pipeline = pipelines.find((one) => usesIn(one).length > 0);
  return pipeline && usesIn(await scope.inlined(pipeline))[0];
}

/** The copybook of what a resource reads, if it has one. For a bridge, a pipeline that shares its topic knows it. */
export async function copybookAt(
  scope: Scope,
  resource: Resource,
  flags: CopybookFlags = {},
): Promise<Copybook | undefined> {
  const file = flags.copybook;
  if (file !== undefined) return copybookOf({ field: 'input', schema: await copybookText(file) }, flags, file);
  const settings = await settingsAt(scope, resource);
  if (!settings) refuseSettings(flags);
  return settings && copybookOf(settings, flags);
}

export function refuseSettings({ codePage, copybookSettings }: CopybookFlags): void {
  if (codePage === undefined && copybookSettings === undefined) return;
  const flag = codePage === undefined ? '--copybook-settings' : '--code-page';
  throw new UsageError(`${flag} is only for the records of a copybook`, 'Add --copybook, or leave it out.');
}
