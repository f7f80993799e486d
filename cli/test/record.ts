// Writes what happened into a test file's `expect`. It edits the nodes in place, so that their comments stay.
import { isAlias, isMap, isNode, isScalar, isSeq, visit, type Document, type Node, type YAMLMap } from 'yaml';
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { UsageError } from '../errors.ts';
import { valueDifferences } from './compare.ts';
import type { Outcome, Output } from './test-file.ts';

function defined(parts: Record<string, Value | undefined>): Value {
  return new Map(Object.entries(parts).filter((entry): entry is [string, Value] => entry[1] !== undefined));
}

const outputValue = ({ route, topic, key, headers = {}, cloudEvent, value, hex }: Output): Value =>
  defined({
    route,
    topic,
    key,
    headers: Object.keys(headers).length > 0 ? defined(headers) : undefined,
    cloudEvent: cloudEvent && defined(cloudEvent),
    value,
    hex,
  });

/** A message is recorded only for a case that had one, since its wording may change with a release. */
function expectation({ outputs = [], dropped, reason, message }: Outcome, withMessage: boolean): Value {
  if (reason !== undefined) return defined({ reason, message: withMessage ? message : undefined });
  return defined({ outputs: dropped && outputs.length === 0 ? undefined : outputs.map(outputValue), dropped });
}

/** Gives each alias of a node within `changing` its own copy, so that one case's change does not reach another. */
function detachAliases(document: Document, changing: Node): void {
  const anchored = new Set<unknown>();
  visit(changing, {
    Node(_, node) {
      if (node.anchor) anchored.add(node);
    },
  });
  visit(document, {
    Alias(_, alias) {
      const target = alias.resolve(document);
      if (!target || !anchored.has(target)) return undefined;
      const copy = target.clone() as Node;
      visit(copy, { Node: (_key, node) => void (node.anchor = undefined) });
      return Object.assign(copy, { comment: alias.comment, commentBefore: alias.commentBefore });
    },
  });
}

const noAliases = { aliasDuplicateObjects: false };

const nameOf = ({ key }: YAMLMap['items'][number]): string => String(isScalar(key) ? key.value : key);

function merged(document: Document, node: unknown, value: Value): unknown {
  if (!isNode(node)) return document.createNode(value, noAliases);
  if (valueDifferences(node.toJS(document, { mapAsMap: true }) as Value, value).length === 0) return node;
  if (isMap(node) && isFields(value)) {
    if (node.items.length === 0) node.flow = false;
    node.items = [...value].map(([name, field]) => {
      const pair = node.items.find((each) => nameOf(each) === name);
      if (!pair) return document.createPair(name, field, noAliases);
      return Object.assign(pair, { value: merged(document, pair.value, field) });
    });
    return node;
  }
  if (isSeq(node) && isList(value)) {
    if (node.items.length === 0) node.flow = false;
    node.items = value.map((item, index) => merged(document, node.items[index], item));
    return node;
  }
  const { comment, commentBefore, spaceBefore } = node;
  return Object.assign(document.createNode(value, noAliases), { comment, commentBefore, spaceBefore });
}

export function recordOutcome(document: Document, index: number, outcome: Outcome): void {
  const testCase = document.getIn(['cases', index], true);
  if (!isMap(testCase)) throw new UsageError(`case ${index + 1} is an alias, so it cannot be updated`, 'Write it out.');
  const earlier: unknown = testCase.get('expect', true);
  if (isNode(earlier) && !isAlias(earlier)) detachAliases(document, earlier);
  const value = expectation(outcome, testCase.hasIn(['expect', 'message']));
  testCase.set('expect', merged(document, earlier, value));
}
