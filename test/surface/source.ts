// Reasons and environment variables, which no run shows in full. They are read from the syntax trees of the whole
// source, so it does not matter which file holds one, and a mention in a comment or in a message does not count.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { prefixed } from './fields.ts';
import { recorded } from './snapshot.ts';

const folders = ['cli', 'crds', 'lib', 'operator', 'runner', 'sandbox', 'workloads'];

function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  node.forEachChild((child) => void descendants(child, found));
  return found;
}

const nodes = folders
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, String(file))))
  .filter((path) => path.endsWith('.ts'))
  .flatMap((path) => descendants(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true)));

const nameOf = (node): string | undefined => node?.name?.text ?? node?.text;

/** A literal in a type or a comparison does not show that the code ever produces it. */
const isProduced = ({ parent }: ts.Node) =>
  !ts.isLiteralTypeNode(parent) &&
  !ts.isCaseClause(parent) &&
  !(ts.isBinaryExpression(parent) && /^[=!]==$/.test(parent.operatorToken.getText()));

const words = nodes.filter(ts.isStringLiteral).filter(({ text }) => /^[A-Z][a-z]\w+$/.test(text));
const producedWords = words.filter(isProduced);
/** The runner and the sandbox imitate a kubelet, so the reasons that only they name belong to Kubernetes. */
const ownWords = words.filter((word) => !/^(runner|sandbox)\b/.test(word.getSourceFile().fileName));

/** Each parameter called `reason`. Its place is the name of its function or class, a slash, and its position. */
const reasonParameters = nodes
  .filter((node) => ts.isParameter(node) && nameOf(node) === 'reason')
  .map((parameter: ts.ParameterDeclaration) => {
    const { parent } = parameter;
    const statement = ts.findAncestor(parameter, (node) => ts.isSourceFile(node.parent));
    return {
      place: `${nameOf(parent) ?? nameOf(parent.parent)}/${parent.parameters.indexOf(parameter)}`,
      reaches: (word: ts.Node) => statement.getText().startsWith('export') || word.getSourceFile() === statement.parent,
    };
  });

function argumentPlace(word: ts.StringLiteral): string | undefined {
  const call = word.parent;
  if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return undefined;
  return `${nameOf(call.expression)}/${call.arguments.indexOf(word)}`;
}

const isValueOf = (key: string, { parent }: ts.Node) => ts.isPropertyAssignment(parent) && nameOf(parent) === key;

const isReason = (word: ts.StringLiteral) =>
  nameOf(ts.findAncestor(word, ts.isTypeAliasDeclaration)) === 'FaultReason' ||
  isValueOf('reason', word) ||
  reasonParameters.some(({ place, reaches }) => place === argumentPlace(word) && reaches(word));

/** A Kubernetes Event has a type and a reason too, but its type is Normal or Warning. */
function isConditionType(word: ts.StringLiteral): boolean {
  if (argumentPlace(word) === 'setCondition/0') return true;
  if (!isValueOf('type', word) || ['Normal', 'Warning'].includes(word.text)) return false;
  return (word.parent as ts.PropertyAssignment).parent.properties.map(nameOf).includes('reason');
}

/** `isOne` finds new names. A recorded name counts for as long as the code produces it, in whatever way. */
function namesOf(label: string, isOne: (word: ts.StringLiteral) => boolean): string[] {
  const known = new Set([...recorded('reasons'), ...prefixed(label, ownWords.filter(isOne).map(nameOf))]);
  return prefixed(label, producedWords.map(nameOf)).filter((name) => known.has(name));
}

export const reasonNames = () => [...namesOf('reason', isReason), ...namesOf('condition', isConditionType)];

export const variableNames = () =>
  nodes
    .filter((node) => ts.isIdentifier(node) || ts.isStringLiteral(node))
    .map(nameOf)
    .filter((name) => /^LIFELINE_[A-Z0-9_]+$/.test(name));
