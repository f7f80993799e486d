// Where each card of a flow goes, so that few lines have to pass another card.
import type { Flow, FlowNode } from '../view.ts';

export interface Seat {
  node: FlowNode;
  /** From 1. It counts only where the flow runs across the page. */
  row: number;
}

export const isDead = ({ type }: FlowNode): boolean => type === 'dead letters';

/** One lane for each column. Dead letters follow their last owner, and no card is above the one that feeds it. */
export function lanesOf({ nodes, edges }: Flow): Seat[][] {
  const feeders = (node: FlowNode): FlowNode[] =>
    nodes.filter(({ id }) => edges.some(({ from, to }) => from === id && to === node.id));
  const rank = (node: FlowNode): number =>
    isDead(node) ? Math.max(...feeders(node).map(rank)) + 0.5 : nodes.indexOf(node);
  const rows = new Map<FlowNode, number>();
  const columns = [...new Set(nodes.map(({ column }) => column))].sort((a, b) => a - b);
  return columns.map((column) => {
    const lane = nodes.filter((node) => node.column === column).sort((a, b) => rank(a) - rank(b));
    let row = 0;
    return lane.map((node) => {
      const [beside = 1] = feeders(node).map((feeder) => rows.get(feeder));
      row = Math.max(row + 1, beside);
      rows.set(node, row);
      return { node, row };
    });
  });
}
