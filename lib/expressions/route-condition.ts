// Compiles a route's `when`, which is a CEL expression.
import { Environment, type ASTNode, type ParseError } from '@marcbachmann/cel-js';
import { RE2JS } from 're2js';
import { Misconfigured } from '../faults.ts';
import { place } from './place.ts';

export interface ConditionalRoute {
  name: string;
  when?: string;
}

/** Says whether the route takes an event. A failure gives an error code and a position, and never one of the values. */
export type Condition<V = Record<string, unknown>> = (variables: V) => boolean | { failure: string };

const loops = new Set(['all', 'exists', 'exists_one', 'filter', 'map']);
const maxLoopDepth = 2;
const linearMatch = 'matchesLinearly';

/** The caller declares its variables in this environment. */
export const createEnvironment = (): Environment => new Environment({ limits: { maxDepth: 32 } });

/** Throws `Misconfigured`, with the position of the mistake. */
export function compileCondition({ name, when = 'true' }: ConditionalRoute, declarations: Environment): Condition {
  const invalid = (why: string, at = 0): Misconfigured =>
    new Misconfigured('InvalidExpression', `route ${name}: when, at ${place(when, at)}: ${why}`);
  const patterns = new Map<string, RE2JS>();
  const environment = declarations
    .clone()
    .registerFunction(`string.${linearMatch}(string): bool`, (text: string, pattern: string) =>
      patterns.get(pattern)?.test(text),
    );

  const written = environment.check(when);
  if (written.error) throw invalid(written.error.summary, written.error.range?.start);
  if (written.type !== 'bool') throw invalid(`it must give true or false, and gives ${written.type ?? 'nothing'}`);
  const program = environment.parse(when);
  bound(program.ast, 0, patterns, invalid);
  program.check();

  return (variables) => {
    try {
      return program(variables) === true;
    } catch (error) {
      const { code = 'evaluation_error', range } = error as Partial<ParseError>;
      return { failure: `${code} at ${place(when, range?.start ?? 0)}` };
    }
  };
}

/**
 * Bounds the time that an expression can take on any message. It limits how deep loops nest, and replaces the library's
 * backtracking `matches` with RE2, which is what CEL specifies.
 */
function bound(
  part: unknown,
  depth: number,
  patterns: Map<string, RE2JS>,
  invalid: (why: string, at: number) => Error,
): void {
  const visit = (inner: unknown, deeper = 0): void => bound(inner, depth + deeper, patterns, invalid);
  if (Array.isArray(part)) for (const each of part) visit(each);
  if (typeof part !== 'object' || part === null || !('op' in part)) return;
  const node = part as ASTNode;
  if (node.op === 'call' && node.args[0] === 'has') {
    throw invalid('has() is always true here, since a missing field reads as ""; write FIELD != ""', node.pos);
  }
  if (node.op !== 'rcall') {
    visit(node.args);
    return;
  }

  const [method, receiver, args] = node.args;
  if (loops.has(method) && depth === maxLoopDepth) throw invalid(`loops nest more than ${maxLoopDepth} deep`, node.pos);
  if (method === 'matches') {
    const pattern = args[0]?.op === 'value' ? args[0].args : undefined;
    if (typeof pattern !== 'string') throw invalid('the pattern of matches must be written out in quotes', node.pos);
    try {
      patterns.set(pattern, RE2JS.compile(pattern));
    } catch (error) {
      throw invalid((error as Error).message, args[0]?.pos ?? 0);
    }
    node.args[0] = linearMatch;
  }
  visit(receiver);
  visit(args, loops.has(method) ? 1 : 0);
}
