import type { JSX } from 'preact';
import type { Series } from '../view.ts';

const height = 30;
const leastSeconds = 20;

/** The stretches in which the figure was known, as points. A gap stays a gap. */
function stretches(series: Series, width: number): [number, number][][] {
  const top = Math.max(1, ...series.map((value) => value ?? 0)) * 1.1;
  const found: [number, number][][] = [[]];
  for (const [index, value] of series.entries()) {
    if (value === null) found.push([]);
    else found.at(-1)?.push([width - (series.length - 1 - index), (height - 1) * (1 - value / top)]);
  }
  return found.filter(({ length }) => length > 1);
}

export function Chart({ series, what }: { series: Series; what: string }): JSX.Element {
  const width = Math.max(leastSeconds, series.length - 1);
  const known = series.filter((value) => value !== null);
  const label =
    known.length > 0 ? `${what}: at most ${Math.max(...known)} in the last ${series.length} s` : `${what}: unknown`;
  return (
    <svg class="chart" viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" role="img">
      <title>{label}</title>
      {stretches(series, width).map((points) => (
        <>
          <polygon points={[[points[0]?.[0], height], ...points, [points.at(-1)?.[0], height]].join(' ')} />
          <polyline points={points.join(' ')} />
        </>
      ))}
    </svg>
  );
}
