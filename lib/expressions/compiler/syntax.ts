// Only the library's parser is used. docs/expressions.md says why its evaluator is not.
import { Environment, type ASTNode, type ParseError } from '@marcbachmann/cel-js';

export type Node<Op extends ASTNode['op']> = Extract<ASTNode, { op: Op }>;

const parser = new Environment({ enableOptionalTypes: true, limits: { maxDepth: 64, maxAstNodes: 2500 } });

/** Throws the library's `ParseError`. */
export const parse = (source: string): ASTNode => parser.parse(source).ast;

/** Advice for the slips that people make, by what the source has at the place where the parser stops. */
const advice: [RegExp, string][] = [
  [/^\s*$/, 'it ends too soon'],
  [/^=/, 'write == to compare'],
  [/^(&|and\b)/i, 'write && for and'],
  [/^(\||or\b)/i, 'write || for or'],
  [/^[“”‘’]/, 'write straight quotes'],
  [/^\.\d/, 'write a digit before the point'],
  [/^`/, 'write ["name"] for a field whose name has other characters than letters, digits and _'],
  [/^\?/, 'this ? is out of place; a list or map leaves out an empty optional without one'],
];

export function syntaxMistake(source: string, { range, code, summary }: ParseError): { at: number; why: string } {
  const at = range?.start ?? 0;
  if (summary.includes('Infinity')) return { at, why: 'the number is too large' };
  const isUnexpected = /expected_/.test(code);
  const [, why = summary] = advice.find(([pattern]) => isUnexpected && pattern.test(source.slice(at))) ?? [];
  return { at, why };
}

/** The number of nodes in a part, which is what it costs to run it once. */
export function sizeOf(part: unknown): number {
  if (Array.isArray(part)) return part.reduce((size: number, each) => size + sizeOf(each), 0);
  return typeof part === 'object' && part !== null && 'op' in part ? 1 + sizeOf((part as ASTNode).args) : 0;
}

/** Where a message about the node points. For a method, that is its name rather than the start of its receiver. */
export function positionOf(node: ASTNode): number {
  if (node.op !== 'rcall') return node.pos;
  const [name, receiver] = node.args;
  return node.input.indexOf(name, receiver.end);
}
