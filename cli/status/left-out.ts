import type { Resource } from '../../crds/resource.ts';
import { counted } from '../terminal/text.ts';

/** What an EventPipeline has left out on purpose. These inputs count as processed, but are in no topic. */
export function leftOut({ kind, spec, status }: Resource): string[] {
  if (kind !== 'EventPipeline') return [];
  const { routes = [], tombstonesDropped } = status ?? {};
  const drops = (name: string): boolean => spec.routes.some((route) => route.name === name && route.drop);
  return [
    ...routes.flatMap(({ name, count, empty }) => [
      ...(drops(name) && count > 0 ? [`Route ${name} has dropped ${counted(count, 'event')}.`] : []),
      ...(empty ? [`Route ${name} wrote nothing for ${counted(empty, 'event')} whose forEach was empty.`] : []),
    ]),
    ...(tombstonesDropped ? [`It has dropped ${counted(tombstonesDropped, 'tombstone')}.`] : []),
  ];
}
