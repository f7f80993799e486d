// kubectl reads YAML 1.1, and drops nulls. An EventPipeline's field names and expressions are where that shows.
import { isCollection, isMap, isPair, isScalar, visit, type Document } from 'yaml';

const oldBoolean = /^(y|Y|yes|Yes|YES|n|N|no|No|NO|on|On|ON|off|Off|OFF)$/;
const expressionMaps = new Set<unknown>(['fields', 'set', 'headers']);

/** Finds the first scalar that would not reach the cluster as this command reads it. */
export function misreadByKubectl(document: Document): { offset: number; why: string } | undefined {
  if (!isMap(document.contents) || document.get('kind') !== 'EventPipeline') return undefined;
  let found: { offset: number; why: string } | undefined;
  visit(document, {
    Scalar(role, { type, source = '', value, range }, ancestors) {
      if (type !== 'PLAIN') return undefined;
      const holder = ancestors.at(-3);
      const isExpression = isPair(holder) && isScalar(holder.key) && expressionMaps.has(holder.key.value);
      const inFlow = ancestors.some((node) => isCollection(node) && node.flow);
      let why;
      if (inFlow && source.includes('?'))
        why = 'kubectl cannot read a ? between { } or [ ], so put this value in quotes';
      else if (oldBoolean.test(source))
        why = `kubectl reads ${source} as true or false, so write one of those, or put it in quotes`;
      else if (isExpression && role === 'value' && value === null)
        why = "kubectl drops a null, so write 'null' in quotes";
      else if (isExpression && role === 'key' && String(value) !== source) why = `put the name ${source} in quotes`;
      if (!why) return undefined;
      found = { offset: range?.[0] ?? 0, why };
      return visit.BREAK;
    },
  });
  return found;
}
