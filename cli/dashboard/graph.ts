// Builds a graph of the resources and the queues and topics between them, with their current counts.
import { isPipeline, type Pipeline } from '../../crds/pipeline.ts';
import type { Resource } from '../../crds/resource.ts';
import { deadLetterTopic } from '../../lib/state/identity.ts';
import { endpointsOf, stagesOf } from '../resources/flow.ts';
import { countedBy, figureOf } from '../status/conditions.ts';
import type { Flow, FlowNode } from './view.ts';

const types = {
  SimulatorRun: 'simulator',
  MqKafkaBridge: 'bridge',
  ClientPipeline: 'pipeline',
  EventPipeline: 'pipeline',
} as const;

type Figure = number | null | undefined;

/** A resource or a webhook, with its lag on the queue or topic that it consumes. */
export interface Consumer {
  resource: Resource;
  lag: number | null;
  /** Set only for a webhook. */
  route?: string;
}

/** Combines the counts of resources that share a queue or topic. If one is unknown, so is the result. */
function combined(earlier: Figure, figure: number | null, join: (a: number, b: number) => number): number | null {
  if (earlier === undefined) return figure;
  return earlier === null || figure === null ? null : join(earlier, figure);
}

const sum = (a: number, b: number): number => a + b;

const qualified = ({ kind }: Resource, name: string): string => (kind === 'EventPipeline' ? `${kind}/${name}` : name);

export const nodeId = ({ metadata }: Resource, type: FlowNode['type'], name: string): string =>
  `${metadata.namespace}/${type}/${name}`;

/** Pipelines of different kinds may have the same name. */
export const resourceId = (resource: Resource): string =>
  nodeId(resource, types[resource.kind], qualified(resource, resource.metadata.name));

export class Graph {
  /** Keyed by node id. */
  readonly consumers = new Map<string, Consumer>();
  readonly nodes = new Map<string, FlowNode>();
  readonly #edges: Flow['edges'] = [];

  constructor(resources: readonly Resource[]) {
    for (const resource of stagesOf(resources).flat()) this.#add(resource);
  }

  /** The resources that a message from this resource can reach. */
  downstream(resource: Resource): Resource[] {
    const reached = new Set([resourceId(resource)]);
    for (const id of reached)
      for (const { from, to, lookup } of this.#edges) if (from === id && !lookup) reached.add(to);
    return [...new Set([...reached].slice(1).flatMap((id) => this.consumers.get(id)?.resource ?? []))];
  }

  flows(): Flow[] {
    const left = new Map(this.nodes);
    const flows: Flow[] = [];
    for (const first of left.keys()) {
      const ids = new Set([first]);
      for (const id of ids) {
        left.delete(id);
        for (const { from, to } of this.#edges) if (from === id || to === id) ids.add(from).add(to);
      }
      const nodes = [...this.nodes.values()].filter(({ id }) => ids.has(id));
      flows.push({ namespace: first.split('/')[0] ?? '', nodes, edges: this.#edges.filter(({ to }) => ids.has(to)) });
    }
    return flows;
  }

  #add(resource: Resource): void {
    const figure = (field: string): number | null => figureOf(resource, field) ?? null;
    const { from, to } = endpointsOf(resource);
    const source = from && this.#node(resource, from.type, from.name, 0);
    const tables = this.#lookupTopics(resource, source?.column ?? 0);
    const column = source ? Math.max(...[source, ...tables].map((node) => node.column)) + 1 : 0;
    const own = this.#node(resource, types[resource.kind], resource.metadata.name, column);
    own.total = figure(countedBy[resource.kind]);
    this.#consume(source, own, { resource, lag: figure('lag') });
    for (const { id } of tables) this.#edges.push({ from: id, to: own.id, lookup: true });
    for (const { type, name } of to) this.#link(own, this.#node(resource, type, name, own.column + 1));

    if (resource.kind === 'SimulatorRun') {
      own.api = resource.spec.api !== undefined;
      return;
    }
    const dead = this.#node(resource, 'dead letters', deadLetterTopic(resource), own.column);
    dead.total = combined(dead.total, figure('deadLetters'), sum);
    dead.waiting = combined(dead.waiting, figure('deadLettersPending'), sum);
    this.#link(own, dead);
    if (isPipeline(resource)) this.#addRoutes(resource, own);
  }

  #lookupTopics(resource: Resource, column: number): FlowNode[] {
    const lookups = resource.kind === 'EventPipeline' ? (resource.spec.lookups ?? []) : [];
    const topics = lookups.map(({ name, topic }) => {
      const node = this.#node(resource, 'topic', topic, column);
      node.lookups = [...new Set([...(node.lookups ?? []), name])];
      return node;
    });
    return [...new Set(topics)];
  }

  #addRoutes(pipeline: Pipeline, own: FlowNode): void {
    const { routes, webhooks, processed, tombstonesDropped = 0 } = pipeline.status ?? {};
    const column = own.column + 1;
    const addDrop = (name: string, total: number | null): FlowNode => {
      const drop = this.#node(pipeline, 'drop', `${own.name}/${name}`, column);
      this.#link(own, drop);
      return Object.assign(drop, { total });
    };
    for (const route of pipeline.spec.routes) {
      const { count = null, empty } = routes?.find(({ name }) => name === route.name) ?? {};
      if (route.topic === undefined) {
        addDrop(route.name, count).routes = [route.name];
        continue;
      }
      const topic = this.#node(pipeline, 'topic', route.topic, column);
      topic.routes = [...(topic.routes ?? []), route.name];
      topic.total = combined(topic.total, count, sum);
      if (empty) topic.empty = (topic.empty ?? 0) + empty;
      if (!route.webhook) continue;
      const figures = webhooks?.find(({ name }) => name === route.name);
      const webhook = this.#node(pipeline, 'webhook', `${pipeline.metadata.name}/${route.name}`, column + 1);
      webhook.total = figures?.delivered ?? null;
      this.#consume(topic, webhook, { resource: pipeline, route: route.name, lag: figures?.lag ?? null });
    }
    if (pipeline.kind === 'EventPipeline' && pipeline.spec.input?.tombstones === 'Drop') {
      addDrop('input.tombstones', processed === undefined ? null : tombstonesDropped);
    }
  }

  /** Links a consumer to its source. The source's backlog is the lag of its slowest consumer. */
  #consume(source: FlowNode | undefined, reader: FlowNode, consumer: Consumer): void {
    this.consumers.set(reader.id, consumer);
    if (!source) return;
    source.waiting = combined(source.waiting, consumer.lag, Math.max);
    this.#link(source, reader);
  }

  #link(from: FlowNode, to: FlowNode): void {
    this.#edges.push({ from: from.id, to: to.id });
  }

  #node(resource: Resource, type: FlowNode['type'], name: string, column: number): FlowNode {
    const id = nodeId(resource, type, type === 'pipeline' || type === 'webhook' ? qualified(resource, name) : name);
    const node = this.nodes.get(id) ?? { id, type, name, column };
    node.column = Math.max(node.column, column);
    this.nodes.set(id, node);
    return node;
  }
}
