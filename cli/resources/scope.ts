// Every command selects its resources and connects to their brokers through a Scope.
import type { KindName, Resource, ResourceOf } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import type { Mq } from '../../lib/mq/port.ts';
import { Failure, UsageError } from '../errors.ts';
import type { Addresses, Selection } from '../flags.ts';
import { Brokers, type QueueResource } from './brokers.ts';
import { isManifestFile } from './documents.ts';
import { Files } from './files.ts';
import { inListOrder, kindNames, matches, nameOf, parseRef, type ResourceRef } from './names.ts';
import type { Origin } from './origin.ts';

const seeAll = '"lifeline status" lists the resources; -n, -A and -f say where to look.';

export class Scope {
  readonly origin: Origin;
  readonly addresses: Addresses;
  readonly brokers: Brokers;
  readonly #refs: readonly ResourceRef[];

  constructor(origin: Origin, refs: readonly ResourceRef[] = [], addresses: Addresses = new Map()) {
    this.origin = origin;
    this.addresses = addresses;
    this.brokers = new Brokers(addresses);
    this.#refs = refs;
  }

  /** Lists the selected resources of these kinds. The list may be empty. */
  async list<K extends KindName = KindName>(kinds: readonly K[] = kindNames as K[]): Promise<ResourceOf<K>[]> {
    const refs = this.#refs.length > 0 ? this.#refs : [{ text: '' }];
    const wrongKind = refs.find(({ kind }) => kind && !kinds.includes(kind as K));
    if (wrongKind)
      throw new UsageError(`this command does not apply to ${wrongKind.text}`, `Name a ${kinds.join(' or ')}.`);
    const all = await this.origin.list(kinds.filter((kind) => refs.some((each) => (each.kind ?? kind) === kind)));
    return inListOrder(all.filter((resource) => refs.some((each) => matches(each, resource)))) as ResourceOf<K>[];
  }

  /** Throws if the user named a resource that is not in the list. */
  requireNamed(resources: readonly Resource[]): void {
    const absent = this.#refs.find((each) => each.name && !resources.some((resource) => matches(each, resource)));
    if (absent) throw this.#notFound(`there is no ${absent.text} ${this.origin.where}`);
  }

  /** Like `list`, but throws if the list is empty or a named resource is missing. */
  async some<K extends KindName = KindName>(kinds: readonly K[] = kindNames as K[]): Promise<ResourceOf<K>[]> {
    const resources = await this.list(kinds);
    this.requireNamed(resources);
    if (resources.length === 0) throw this.#notFound(`there is no ${kinds.join(' or ')} ${this.origin.where}`);
    return resources;
  }

  /** Returns the one selected resource. The user need not name it if it is the only one of these kinds. */
  async one<K extends KindName = KindName>(kinds: readonly K[] = kindNames as K[]): Promise<ResourceOf<K>> {
    const resources: Resource[] = await this.some(kinds);
    if (resources.length === 1) return resources[0] as ResourceOf<K>;
    const spread = new Set(resources.map(({ metadata }) => metadata.namespace)).size > 1;
    const choices = resources.map((each) => nameOf(each) + (spread ? ` -n ${each.metadata.namespace}` : ''));
    throw new UsageError(`${resources.length} resources match`, `Name one: ${choices.slice(0, 10).join(', ')}.`);
  }

  secrets(resource: Resource): Promise<Secrets> {
    return this.origin.secrets(resource);
  }

  /** Only a command that compiles or runs a spec calls this, so no other needs the ConfigMaps or leave to read them. */
  inlined<R extends Resource>(resource: R): Promise<R> {
    return this.origin.inlined(resource);
  }

  /** The connection is closed with the scope. */
  async kafka(resource: Resource): Promise<Kafka> {
    return this.brokers.kafka(resource, await this.secrets(resource));
  }

  /** The connection is closed with the scope. */
  async mq(resource: QueueResource): Promise<Mq> {
    return this.brokers.mq(resource, await this.secrets(resource));
  }

  async close(): Promise<void> {
    await this.brokers.close();
    this.origin.close?.();
  }

  #notFound(message: string): Failure {
    return new (this.origin instanceof Files ? UsageError : Failure)(message, seeAll);
  }
}

async function openScope(names: readonly string[], selection: Selection): Promise<Scope> {
  const { filename, address } = selection;
  // The shell expands `-f *.yaml` into one flag followed by positional arguments.
  const morePaths = filename ? names.filter(isManifestFile) : [];
  const refs = names.filter((name) => !morePaths.includes(name)).map(parseRef);
  if (filename) {
    const files = await Files.read([...filename, ...morePaths], selection);
    if (!selection.sandbox) return new Scope(files, refs, address);
    const { sandboxAddresses } = await import('../sandbox/borrow.ts');
    return new Scope(
      files,
      refs,
      new Map([...(address ?? []), ...(await sandboxAddresses(files.manifests.resources))]),
    );
  }
  if (selection.sandbox) throw new UsageError('--sandbox goes with -f', 'Name the files of the resources with -f.');
  const { Cluster } = await import('./cluster.ts');
  return new Scope(new Cluster(selection), refs, address);
}

/** `names` are the command's KIND/NAME arguments. Every connection is closed when the work ends. */
export async function withScope<T>(
  names: readonly string[] | string | undefined,
  selection: Selection,
  work: (scope: Scope) => Promise<T>,
): Promise<T> {
  const scope = await openScope([names ?? []].flat(), selection);
  try {
    return await work(scope);
  } finally {
    await scope.close();
  }
}
