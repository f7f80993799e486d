// Says how a document breaks its XSD. libxml2's messages quote values, so only their codes, and the parts of them that
// come from the XSD, are used.
import { elementsIn, Misfit, shownName, type Element } from '../element.ts';
import type { Problem } from './libxml2.ts';

/** libxml2 cuts a very long message short, and its end is then part of a value. */
const maxWholeMessage = 4000;

/** By libxml2's XML_SCHEMAV codes, from the first of each range to the last. */
const sentences: [first: number, last: number, sentence: string][] = [
  [1818, 1818, 'takes too many steps to check against the XSD'],
  [1824, 1826, 'is not a valid value of its type in the XSD'],
  [1827, 1827, 'is an attribute that the XSD does not allow'],
  [1828, 1828, 'may hold no elements, by the XSD'],
  [1830, 1830, "does not have the XSD's length"],
  [1831, 1831, "is shorter than the XSD's minLength"],
  [1832, 1832, "is longer than the XSD's maxLength"],
  [1833, 1833, "is less than the XSD's minInclusive"],
  [1834, 1834, "is greater than the XSD's maxInclusive"],
  [1835, 1835, "is not greater than the XSD's minExclusive"],
  [1836, 1836, "is not less than the XSD's maxExclusive"],
  [1837, 1837, "has more digits than the XSD's totalDigits"],
  [1838, 1838, "has more decimal places than the XSD's fractionDigits"],
  [1839, 1839, "does not match the XSD's pattern"],
  [1840, 1840, "is not in the XSD's enumeration"],
  [1841, 1841, 'must be empty, by the XSD'],
  [1842, 1842, 'may hold no elements, by the XSD'],
  [1843, 1843, 'may hold no text, by the XSD'],
  [1845, 1845, 'is not an element that the XSD declares; check its name and its namespace'],
  [1846, 1846, 'is abstract in the XSD'],
  [1847, 1847, 'is nil, and the XSD does not make it nillable'],
  [1848, 1849, 'is nil, and so may have no content and no fixed value'],
  [1850, 1852, 'has an xsi:type that the XSD does not allow there'],
  [1856, 1858, "does not have the XSD's fixed value"],
  [1865, 1867, 'is an attribute that the XSD does not allow'],
  [1868, 1868, 'is missing, and the XSD requires that attribute'],
  [1874, 1874, "does not have the XSD's fixed value"],
  [1876, 1876, 'has an abstract type in the XSD, and needs an xsi:type'],
  [1877, 1877, "breaks one of the XSD's key, keyref or unique constraints"],
];
const boundedFacets = { first: 1830, last: 1838 };
const wrongChildren = 1871;

export function elementAt(root: Element, path: readonly number[]): Element {
  return path.reduce((element, index) => elementsIn(element)[index] ?? element, root);
}

export function violation(root: Element, { code, message: whole, path }: Problem): Misfit {
  const element = elementAt(root, path);
  const message = whole.length > maxWholeMessage ? '' : whole;
  if (code === wrongChildren) return new Misfit(element, childrenSentence(element, message));
  const field = /^Element '[^']*'(?:, attribute|: The attribute) '(?:\{[^}]*\})?([^']+)'/.exec(message)?.[1];
  const sentence = sentences.find(([first, last]) => code >= first && code <= last)?.[2];
  const hasBound = code >= boundedFacets.first && code <= boundedFacets.last;
  const bound = hasBound ? /'([\d.:TZ+-]{1,40})'\)?\.$/.exec(message)?.[1] : undefined;
  const text = sentence ?? `does not conform to the XSD (libxml2's error ${code})`;
  return new Misfit(element, bound === undefined ? text : `${text} of ${bound}`, { field });
}

function childrenSentence({ name }: Element, message: string): string {
  const listed = /Expected is (?:one of )?\( (.*) \)\.$/.exec(message)?.[1];
  const names =
    listed
      ?.replace(/\{[^}]*\}/g, '')
      .split(', ')
      .map(shownName) ?? [];
  const expected = names.length > 1 ? `one of ${names.join(', ')}` : names[0];
  if (message.includes('Missing child element'))
    return `lacks an element that the XSD requires${expected ? `: ${expected}` : ''}`;
  if (names.includes(name)) return 'is not in the namespace that the XSD gives it';
  return `is not allowed at that place by the XSD${expected ? `, which expects ${expected}` : ''}`;
}
