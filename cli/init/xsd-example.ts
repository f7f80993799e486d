// Makes up the smallest document that an XSD allows. Only validation can tell whether it has succeeded.
import type { Element } from '../../workloads/formats/xml/element.ts';
import { maxNesting } from '../../workloads/formats/xml/parse.ts';
import { addAttribute, newElement } from '../../workloads/formats/xml/writer.ts';
import type { Definitions, Part } from '../../workloads/formats/xml/xsd/definitions.ts';
import { derivationOf } from '../../workloads/formats/xml/xsd/members.ts';
import { patternExample } from './pattern-example.ts';

const maxParts = 10_000;
const maxLength = 1000;

const numeric = /decimal|float|double|int|long|short|byte/i;
const builtInExamples: Partial<Record<string, string>> = {
  boolean: 'true',
  date: '2030-01-31',
  dateTime: '2030-01-31T12:00:00Z',
  time: '12:00:00',
  duration: 'P1D',
  gYear: '2030',
  gYearMonth: '2030-01',
  gMonth: '--01',
  gMonthDay: '--01-31',
  gDay: '---31',
  hexBinary: '00',
  base64Binary: 'AA==',
  language: 'en',
  negativeInteger: '-1',
  nonPositiveInteger: '0',
};

export function xsdExample(definitions: Definitions): Element {
  let partsLeft = maxParts;

  function addElement(declaration: Part, parent: Element | undefined, depth: number): Element {
    const element = newElement(declaration.get('name') ?? '', declaration.namespace, parent);
    const type = declaration.part('complexType') ?? definitions.find('type', declaration, 'type');
    const isComplex = type?.kind === 'complexType';
    if (isComplex) addContent(type, element, depth + 1);
    if (!isComplex || type.part('simpleContent')) element.children.push(textOf(declaration, definitions));
    else indent(element, depth);
    return element;
  }

  function addContent(type: Part, element: Element, depth: number): void {
    const derivation = derivationOf(type);
    const base = derivation && definitions.find('type', derivation, 'base');
    if (base) addContent(base, element, depth);
    // A restriction repeats the elements that it keeps.
    if (derivation?.kind === 'restriction') element.children = [];
    for (const part of (derivation ?? type).parts) addParticle(part, element, depth);
  }

  function addParticle(part: Part, element: Element, depth: number): void {
    const { kind } = part;
    const count = kind === 'attribute' ? Number(part.get('use') === 'required') : Number(part.get('minOccurs') ?? 1);
    for (let made = 0; made < count && depth < maxNesting && partsLeft-- > 0; made++) {
      if (kind === 'element') addElement(concrete(definitions.find(kind, part, 'ref') ?? part), element, depth);
      else if (kind === 'any') newElement('any', 'urn:example', element);
      else if (kind === 'attribute') {
        const declaration = definitions.find(kind, part, 'ref') ?? part;
        const [name = '', { namespace }] = [declaration.get('name'), declaration];
        element.attributes = element.attributes.filter((inherited) => inherited.name !== name);
        addAttribute(element, { key: name, name, namespace }, part.get('fixed') ?? textOf(declaration, definitions));
      } else {
        const group = kind === 'group' || kind === 'attributeGroup' ? definitions.find(kind, part, 'ref') : undefined;
        for (const one of (group ?? part).parts.slice(0, kind === 'choice' ? 1 : undefined))
          addParticle(one, element, depth);
      }
    }
  }

  function concrete(declaration: Part): Part {
    if (!declaration.is('abstract')) return declaration;
    const member = definitions.all.find(
      (part) => definitions.find('element', part, 'substitutionGroup') === declaration,
    );
    return member ? concrete(member) : declaration;
  }

  return addElement(definitions.root(undefined), undefined, 0);
}

function indent(element: Element, depth: number): void {
  const line = (level: number): string => `\n${'  '.repeat(level)}`;
  if (element.children.length === 0) return;
  element.children = [...element.children.flatMap((child) => [line(depth + 1), child]), line(depth)];
}

/** Follows a declaration down to a built-in type, and keeps the first facet of each kind on the way. */
function textOf(declaration: Part, definitions: Definitions): string {
  const facets = new Map<string, string | undefined>();
  let builtIn = '';
  for (let part: Part | undefined = declaration; part;) {
    for (const one of part.parts) if (!facets.has(one.kind)) facets.set(one.kind, one.get('value'));
    const at: Part = part;
    const reference = ['type', 'base', 'itemType', 'memberTypes'].find((name) => at.get(name) !== undefined) ?? '';
    builtIn = part.name(reference)?.name ?? '';
    part =
      part.part('simpleType', 'complexType', 'restriction', 'list', 'union') ??
      derivationOf(part) ??
      definitions.find('type', part, reference);
  }
  const given = declaration.get('fixed') ?? declaration.get('default') ?? facets.get('enumeration');
  const pattern = facets.get('pattern');
  if (given !== undefined || pattern !== undefined) return given ?? patternExample(pattern ?? '');
  const bound = facets.get('minInclusive') ?? facets.get('maxInclusive') ?? builtInExamples[builtIn];
  if (bound !== undefined) return bound;
  if (numeric.test(builtIn)) return String(Math.floor(Number(facets.get('minExclusive') ?? 0)) + 1);
  const [least, most] = ['minLength', 'maxLength'].map((facet) => facets.get('length') ?? facets.get(facet));
  return 'text'.padEnd(Math.min(Number(least ?? 0), maxLength), 'x').slice(0, Number(most ?? maxLength));
}
