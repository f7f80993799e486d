// Infers a JSON Schema from samples of XML.
import {
  elementSchema,
  markup,
  mergedOrder,
  rootSchema,
  typed,
  type Keywords,
  type Member,
} from '../../workloads/formats/xml/describe.ts';
import {
  elementsIn,
  instanceNamespace,
  isBlank,
  isElement,
  isMixed,
  isNil,
  type Element,
  type Name,
} from '../../workloads/formats/xml/element.ts';

const wholeNumber = /^-?(0|[1-9]\d{0,99})$/;
const fraction = /^-?(0|[1-9]\d{0,99})\.\d{1,100}$/;
const quantityName = /(amount|amt|count|price|qty|quantity|sum|total)$|^(nb|number)_?of/i;
const codeName = /(version|code|cd|id|ref)$/i;

const keyOf = ({ name, namespace }: Name): string => `${name} ${namespace}`;

/** The roots must have one name and namespace. Nothing is required, since a few samples cannot show what is always so. */
export function inferSchema(roots: readonly [Element, ...Element[]]): Keywords {
  const [{ name, namespace }] = roots;
  return rootSchema(name, namespace, describe(roots));
}

/** Takes every occurrence of one element. */
function describe(elements: readonly [Element, ...Element[]]): Keywords {
  const [{ name, namespace }] = elements;
  const isMarkup = elements.some(isMixed);
  const children = isMarkup ? [] : childMembers(elements);
  const attributes = attributeMembers(elements);
  const texts = elements
    .filter((element) => !isNil(element) && !element.children.some(isElement))
    .map(({ children: [text = ''] }) => text as string);
  const hasText = children.length + attributes.length === 0 || !texts.every(isBlank);
  const text = isMarkup ? markup() : hasText ? typeOf(name, texts) : undefined;
  return elementSchema({ namespace, members: [...children, ...attributes], text, nillable: elements.some(isNil) });
}

function grouped<T extends Name>(nodes: readonly T[]): Map<string, [T, ...T[]]> {
  const groups = new Map<string, [T, ...T[]]>();
  for (const node of nodes) if (!groups.get(keyOf(node))?.push(node)) groups.set(keyOf(node), [node]);
  return groups;
}

function childMembers(elements: readonly Element[]): Member[] {
  const all = grouped(elements.flatMap(elementsIn));
  const repeated = new Set<string>();
  let order = new Set<string>();
  for (const element of elements) {
    const own = grouped(elementsIn(element));
    for (const [key, { length }] of own) if (length > 1) repeated.add(key);
    if ([...own.keys()].some((key) => !order.has(key))) order = new Set(mergedOrder(order, own.keys()));
  }
  return [...order].map((key) => {
    const occurrences = all.get(key) as [Element, ...Element[]];
    const [{ name, namespace }] = occurrences;
    return {
      name,
      namespace,
      attribute: false,
      list: repeated.has(key),
      required: false,
      schema: describe(occurrences),
    };
  });
}

function attributeMembers(elements: readonly Element[]): Member[] {
  const all = elements
    .flatMap(({ attributes }) => attributes)
    .filter(({ namespace }) => namespace !== instanceNamespace);
  return [...grouped(all).values()].map((occurrences) => {
    const [{ name, namespace }] = occurrences;
    const schema = typeOf(
      name,
      occurrences.map(({ value }) => value),
    );
    return { name, namespace, attribute: true, list: false, required: false, schema };
  });
}

/** Digits alone are often a code, and the next one may have a leading zero. So they are a number only by their name. */
function typeOf(name: string, texts: readonly string[]): Keywords {
  if (texts.length === 0) return typed('string');
  if (texts.every((text) => text === 'true' || text === 'false')) return typed('boolean');
  const areNumbers = texts.every((text) => wholeNumber.test(text) || fraction.test(text));
  const isQuantity = quantityName.test(name) && !/account$/i.test(name);
  const isMeasure = texts.some((text) => fraction.test(text)) && !codeName.test(name);
  return typed(areNumbers && (isQuantity || isMeasure) ? 'number' : 'string');
}
