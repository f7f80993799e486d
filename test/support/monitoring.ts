// Every PromQL query that Lifeline ships.
import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';

const read = async (path) => parse(await readFile(path, 'utf8'));

export const alertsPath = 'charts/lifeline/monitoring/alerts.yaml';
export const alerts = (await read(alertsPath)).groups.flatMap(({ rules }) => rules);

const dashboard = await read('charts/lifeline/monitoring/dashboard.json');
const autoscaler = await read('examples/autoscaling/keda.yaml');

export const queries: string[] = [
  ...alerts.map(({ expr }) => expr),
  ...dashboard.panels.flatMap(({ targets }) => targets.map(({ expr }) => expr.replaceAll('$__rate_interval', '1m'))),
  ...dashboard.templating.list
    .filter(({ type }) => type === 'query')
    .map(({ query }) => query.replace(/^label_values\((.*), (\w+)\)$/, 'count by ($2) ($1)')),
  ...autoscaler.spec.triggers.map(({ metadata }) => metadata.query),
];
