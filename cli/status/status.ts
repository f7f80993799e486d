import { withScope } from '../resources/scope.ts';
import { printData } from '../terminal/output.ts';
import type { StatusFlags } from './command.ts';

export function status(names: string[], flags: StatusFlags): Promise<void> {
  return withScope(names, flags, async (scope) => printData({ items: await scope.list() }, 'json'));
}
