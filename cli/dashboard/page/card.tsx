import type { JSX } from 'preact';
import type { FlowNode } from '../view.ts';
import { Chart } from './chart.tsx';
import type { CardPosition } from './columns.ts';
import { counted, figure, rateOf, rateText } from './format.ts';

const verbs: Partial<Record<FlowNode['type'], string>> = {
  simulator: 'generated',
  bridge: 'forwarded',
  pipeline: 'processed',
  webhook: 'delivered',
  topic: 'routed',
  drop: 'dropped',
  'dead letters': 'in total',
};

const labels: typeof verbs = { queue: 'MQ queue', 'mq topic': 'MQ topic', topic: 'Kafka topic', drop: 'tombstones' };

const quoted = (what: string, names: string[] | undefined): string[] =>
  names ? [`${what} “${names.join('”, “')}”`] : [];

/** Lets a reason break between its words, because it can be wider than its card. */
const breakable = (reason: string): (string | JSX.Element)[] =>
  reason.split(/(?=[A-Z])/).flatMap((word) => [<wbr />, word]);

function MainFigure({ value, unit, label }: { value: string | null; unit: string; label: string }): JSX.Element {
  if (value === null) return <p class="lead unknown">{label} unknown</p>;
  return (
    <p class="lead">
      <b>{value}</b> {unit}
    </p>
  );
}

/** Shows the node's backlog if it has a consumer, and otherwise its rate. */
function Figures({ node }: { node: FlowNode }): JSX.Element {
  const { type, state, cause, waiting, backlog = [], rates, total, empty, lookups } = node;
  const rate = rateOf(node);
  const dead = type === 'dead letters';
  const lag = { unit: dead ? 'pending' : 'waiting', label: dead ? 'Pending' : 'Lag' };
  if (waiting === undefined && !rates)
    return <p class="lead unknown">{lookups ? 'Held in memory' : 'No consumer here'}</p>;
  return (
    <>
      {waiting === undefined ? (
        <MainFigure value={rate === null ? null : rateText(rate)} unit="/s" label="Rate" />
      ) : (
        <MainFigure value={waiting === null ? null : figure(waiting)} {...lag} />
      )}
      {total !== undefined && (
        <p class="total">{total === null ? 'Total unknown' : `${figure(total)} ${verbs[type] ?? ''}`}</p>
      )}
      {empty && <p class="total">{counted(empty, 'event')} with no items</p>}
      {cause && state === 'stuck' && <p class="reason">{breakable(cause.reason)}</p>}
      {waiting === undefined ? <Chart series={rates ?? []} what="Rate" /> : <Chart series={backlog} what={lag.label} />}
    </>
  );
}

export function Card({ node, row, tone }: CardPosition & { tone: string }): JSX.Element {
  const { id, type, name, state, routes, lookups } = node;
  const label = [...quoted('route', routes), ...quoted('lookup', lookups)].join(', ') || (labels[type] ?? type);
  return (
    <article
      class={`card ${state ? 'stage' : 'store'} ${type === 'drop' ? 'drop' : ''} ${tone}`}
      style={{ '--row': row }}
      data-node={id}
      aria-label={`${type} ${name}`}
    >
      <header>
        <span class="type">{label}</span>
        {state && <span class="state">{state}</span>}
      </header>
      <h3>{type === 'drop' ? 'Dropped' : name}</h3>
      <Figures node={node} />
    </article>
  );
}
