// Draws a flow as columns of cards. The flow runs across the page if it fits, and otherwise down the page. The arrows
// are drawn after layout, from the measured positions of the cards.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Flow, FlowNode } from '../view.ts';
import { Card } from './card.tsx';
import { isDead, columnsOf } from './columns.ts';
import { rateOf } from './format.ts';

type Places = ReadonlyMap<string | undefined, DOMRect>;

/** In pixels: the narrowest readable card, and the gap that the style sheet leaves between two cards. */
const [minCardWidth, gap] = [140, 34];

function placesIn(container: HTMLElement): Places {
  const origin = container.getBoundingClientRect();
  const cards = [...container.querySelectorAll<HTMLElement>('.card')];
  return new Map(
    cards.map((card) => {
      const { x, y, width, height } = card.getBoundingClientRect();
      return [card.dataset.node, new DOMRect(x - origin.x, y - origin.y, width, height)];
    }),
  );
}

/** An arrow between the facing sides of two cards. It is straight if they overlap, and otherwise bends twice. */
function line(from: DOMRect, to: DOMRect, across: boolean): [shaft: string, head: string] {
  const side = (rect: DOMRect): [number, number] => (across ? [rect.top, rect.bottom] : [rect.left, rect.right]);
  const [[fromLow, fromHigh], [toLow, toHigh]] = [side(from), side(to)];
  const [low, high] = [Math.max(fromLow, toLow), Math.min(fromHigh, toHigh)];
  const out = low < high ? (low + high) / 2 : (fromLow + fromHigh) / 2;
  const into = low < high ? out : (toLow + toHigh) / 2;
  const [start, end] = across ? [from.right, to.left - 2] : [from.bottom, to.top - 2];
  const point = (along: number, aside: number): string => (across ? `${along} ${aside}` : `${aside} ${along}`);
  const [turn, bend] = [start + 13, 6 * Math.sign(into - out)];
  return [
    `M${point(start, out)} L${point(turn - 6, out)} Q${point(turn, out)} ${point(turn, out + bend)} ` +
      `L${point(turn, into - bend)} Q${point(turn, into)} ${point(turn + 6, into)} L${point(end - 6, into)}`,
    `M${point(end, into)} L${point(end - 7, into - 4.5)} L${point(end - 7, into + 4.5)}Z`,
  ];
}

/** A queue or topic with a backlog is highlighted if one of its consumers is stuck or behind. */
function toneOf(node: FlowNode, { nodes, edges }: Flow): string {
  if (node.state) return node.state;
  if (isDead(node)) return node.waiting ? 'pending' : '';
  const readers = nodes.filter(({ id }) => edges.some(({ from, to }) => from === node.id && to === id));
  return node.waiting && readers.some(({ state }) => state === 'stuck' || state === 'behind') ? 'pending' : '';
}

function edgeTone(from: FlowNode, to: FlowNode): string {
  if (to.state === 'stuck' || (from.state === 'stuck' && !isDead(to))) return 'stuck';
  if (!rateOf(to.rates ? to : from)) return '';
  return isDead(to) ? 'moving pending' : 'moving flowing';
}

export function Diagram({ flow }: { flow: Flow }): JSX.Element {
  const columns = columnsOf(flow);
  const container = useRef<HTMLDivElement>(null);
  const [layout, setLayout] = useState<{ places: Places; across: boolean }>({ places: new Map(), across: true });
  useLayoutEffect(() => {
    const element = container.current;
    if (!element) return undefined;
    const observer = new ResizeObserver(() => {
      setLayout({
        places: placesIn(element),
        across: element.clientWidth + gap >= columns.length * (minCardWidth + gap),
      });
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [flow, layout.across]);

  const edges = flow.edges.map((edge) => {
    const [from, to] = [edge.from, edge.to].map((id) => flow.nodes.find((node) => node.id === id));
    const [start, end] = [layout.places.get(edge.from), layout.places.get(edge.to)];
    if (!from || !to || !start || !end) return null;
    const [shaft, head] = line(start, end, layout.across !== (from.column === to.column));
    return (
      <g key={`${from.id} ${to.id}`} class={edge.lookup ? 'lookup' : edgeTone(from, to)}>
        <path class="shaft" d={shaft} />
        <path class="head" d={head} />
      </g>
    );
  });

  return (
    <div
      class={layout.across ? 'diagram across' : 'diagram'}
      ref={container}
      style={{ '--rows': Math.max(...columns.flat().map(({ row }) => row)) }}
    >
      <svg class="edges" aria-hidden="true">
        {edges}
      </svg>
      {columns.map((cards) => (
        <div class="column">
          {cards.map(({ node, row }) => (
            <Card key={node.id} node={node} row={row} tone={toneOf(node, flow)} />
          ))}
        </div>
      ))}
    </div>
  );
}
