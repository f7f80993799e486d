import { render, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Flow, FlowNode, Snapshot } from '../view.ts';
import { DeadLetters } from './dead-letters.tsx';
import { Diagram } from './diagram.tsx';
import { sentence } from './format.ts';
import { Load } from './load.tsx';
import { usePolled } from './requests.ts';
import { Send } from './send.tsx';
import { Banner, Summary } from './summary.tsx';

function Controls({
  simulator,
  named,
  onStep,
}: {
  simulator: FlowNode;
  named: boolean;
  onStep: () => void;
}): JSX.Element {
  return (
    <section class="panel">
      <h2>Send a client{named && ` through ${simulator.name}`}</h2>
      {simulator.api ? (
        <>
          <Send simulator={simulator} onStep={onStep} />
          <h2>Generated load</h2>
          <Load simulator={simulator} />
        </>
      ) : (
        <p class="hint">
          This simulator has no API. Set its <code>spec.api</code> to send clients from here.
        </p>
      )}
    </section>
  );
}

function FlowView({ flow, named }: { flow: Flow; named: boolean }): JSX.Element {
  const [refreshKey, setRefreshKey] = useState(0);
  const simulators = flow.nodes.filter(({ type }) => type === 'simulator');
  const onStep = (): void => setRefreshKey((earlier) => earlier + 1);
  return (
    <div class="flow">
      <section aria-label="Flow">
        <h2 class={named ? undefined : 'unseen'}>Flow in {flow.namespace}</h2>
        <Diagram flow={flow} />
      </section>
      <div class="panels">
        <DeadLetters flow={flow} refreshKey={refreshKey} />
        {simulators.map((simulator) => (
          <Controls key={simulator.id} simulator={simulator} named={simulators.length > 1} onStep={onStep} />
        ))}
      </div>
    </div>
  );
}

function Content({ snapshot, failure }: { snapshot?: Snapshot; failure?: string }): JSX.Element {
  if (failure !== undefined) {
    return (
      <Banner tone="behind" title="Nothing is known now">
        <p>{sentence(failure)}</p>
      </Banner>
    );
  }
  if (!snapshot?.flows) return <Banner tone="unknown" title="Loading the resources and their counts…" />;
  const { flows, where } = snapshot;
  if (flows.length === 0) {
    return (
      <Banner tone="unknown" title={`No resources ${where}`}>
        <ul>
          <li>Apply a bridge, a pipeline or a simulator, and it appears here.</li>
          <li>
            To look elsewhere, run <code>lifeline dashboard</code> with <code>-n NAMESPACE</code>, <code>-A</code> or{' '}
            <code>-f FILE</code>. To update a flow at work, run <code>lifeline demo --keep</code>.
          </li>
        </ul>
      </Banner>
    );
  }
  return (
    <>
      <Summary flows={flows} />
      {flows.map((flow) => (
        <FlowView key={flow.nodes[0]?.id} flow={flow} named={flows.length > 1} />
      ))}
    </>
  );
}

function Page(): JSX.Element {
  const { value: snapshot, failure = snapshot?.failure } = usePolled<Snapshot>('flows', 1000);
  return (
    <>
      <header class="masthead">
        <img src="icon.svg" alt="" width={24} height={24} />
        <b>Lifeline</b>
        {snapshot && <span>Resources {snapshot.where}</span>}
        {snapshot?.flows?.[0] && (
          <small>Rates are averaged over {snapshot.rateSeconds} s. Charts show the last 2 min.</small>
        )}
      </header>
      <main>
        <Content snapshot={snapshot} failure={failure} />
      </main>
    </>
  );
}

render(<Page />, document.body);
