// The JSON that the server sends to the page. A number that is null is unknown, and one that is absent does not apply.

export type State = 'flowing' | 'idle' | 'completed' | 'starting' | 'stopped' | 'behind' | 'stuck' | 'unknown';

export interface Diagnosis {
  state: State;
  /** Set if the state needs an explanation. */
  cause?: { reason: string; message: string; advice?: string };
}

/** One value per second, oldest first. */
export type Series = (number | null)[];

export interface FlowNode extends Partial<Diagnosis> {
  id: string;
  type: 'simulator' | 'bridge' | 'pipeline' | 'webhook' | 'queue' | 'mq topic' | 'topic' | 'dead letters' | 'drop';
  name: string;
  /** For a topic, the routes that write to it. For a drop, the route that drops. */
  routes?: string[];
  /** For a topic, the lookups that read it. */
  lookups?: string[];
  /** For a topic, the events for which a route's `forEach` was empty. */
  empty?: number;
  /** The number of steps from the start of the flow. A dead-letter topic is in the same column as its owner. */
  column: number;
  total?: number | null;
  /** The lag, or the number of pending dead letters. */
  waiting?: number | null;
  rates?: Series;
  backlog?: Series;
  /** The informational conditions that are true. They never affect Ready. */
  notices?: { type: string; message: string }[];
  /** For a simulator: whether it has an API. */
  api?: boolean;
}

/** Resources that are connected, with the queues and topics between them. */
export interface Flow {
  namespace: string;
  nodes: FlowNode[];
  /** Rows pass along a `lookup` edge, and events along the others. */
  edges: { from: string; to: string; lookup?: true }[];
}

export interface Snapshot {
  /** Completes "No resources ...". */
  where: string;
  /** The time over which a rate is averaged. */
  rateSeconds: number;
  /** Absent until the resources have been read, and while reading them fails. */
  flows?: Flow[];
  failure?: string;
}

export interface DeadLetterView {
  position: string;
  time: number;
  key?: string;
  message: string;
  /** Describes a request that is still waiting, or why the last replay failed. */
  remark?: string;
  /** The start of the record's value. */
  value: string;
  /** For a faulty copybook record, its hex before the field at fault, in it and after it. */
  hex?: [before: string, marked: string, after: string];
}

/** The open dead letters of one resource that have one reason. */
export interface DeadLetterGroup {
  reason: string;
  count: number;
  newest: number;
  /** Only the newest few. */
  letters: DeadLetterView[];
  /** The category ids that were missing from the category table. */
  categories: number[];
}

/** Asks to replay or dismiss the dead letters that have one reason. */
export interface ActionRequest {
  action: 'Replay' | 'Dismiss';
  reason: string;
  /** Limits the action to the dead letter at this position. */
  position?: string;
  /** The time of the newest dead letter that the user has seen. Newer ones stay open. */
  newest: number;
  force?: boolean;
}

/** The number of dead letters that had one result, and the message of one of them. */
export type ResultCount = { result: string; count: number; message?: string };

/** A record of a traced client, found in one topic. */
export interface TraceStep {
  /** The id of the node. */
  node: string;
  topic: string;
  partition: number;
  offset: number;
  /** The time since the client was sent. */
  afterMs: number;
  dead?: { reason: string; message: string };
  /** The start of the record, if it is text. */
  value?: string;
}

export interface Trace {
  id: string;
  clientId: string;
  queue: string;
  sightings: TraceStep[];
  /** Whether the server is still looking for more records. */
  following: boolean;
  /** Why the server stopped following the client before it arrived. */
  failure?: string;
}
