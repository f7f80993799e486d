// Parses the files of an XSD, and links each include and import to one of them. No location is ever opened.
import { Misconfigured } from '../../../../lib/faults.ts';
import { placeAfter, withoutMark } from '../../body-text.ts';
import type { NamedText } from '../../format.ts';
import { attributeOf, elementsIn, type Element } from '../element.ts';
import { parseXml, XmlError } from '../parse.ts';

export const schemaNamespace = 'http://www.w3.org/2001/XMLSchema';

const maxNesting = 128;

export interface XsdFile {
  root: Element;
  /** What each include, import and redefine refers to. */
  links: Map<Element, XsdFile>;
  /** Makes the error for a mistake at an element. */
  wrong(element: Element, why: string): Misconfigured;
}

/** The parts of a schema or of a definition, without their annotations. */
export const partsOf = (element: Element): Element[] =>
  elementsIn(element).filter(({ name, namespace }) => namespace === schemaNamespace && name !== 'annotation');

export const targetOf = ({ root }: XsdFile): string => attributeOf(root, 'targetNamespace') ?? '';

/** Returns the main file, and then those that it leads to. Throws `Misconfigured`. */
export function linkFiles(texts: readonly NamedText[], field: string): XsdFile[] {
  const files = texts.map((text, index) => parseFile(text, `${field}[${index}]`));
  const reached = new Set(files.slice(0, 1));
  for (const file of reached) {
    for (const link of partsOf(file.root).filter(({ name }) => ['include', 'import', 'redefine'].includes(name))) {
      const location = attributeOf(link, 'schemaLocation');
      const namespaces = link.name === 'import' ? [attributeOf(link, 'namespace') ?? ''] : [targetOf(file), ''];
      const fitting = files.filter((other) => namespaces.includes(targetOf(other)));
      const likeness = (other: XsdFile): number => commonEnding(texts[files.indexOf(other)]?.name, location);
      const best = Math.max(0, ...files.map(likeness));
      // An import may leave out the location, or give a URL that has nothing to do with the file's name.
      const named =
        best > 0 ? files.filter((other) => likeness(other) === best) : link.name === 'import' ? fitting : [];
      const [target, another] = named.length > 1 ? named.filter((other) => fitting.includes(other)) : named;
      if (another) throw file.wrong(link, `the ${link.name} fits several files; give each its path as its name`);
      if (target) {
        file.links.set(link, target);
        reached.add(target);
      } else if (location !== undefined) {
        throw file.wrong(link, `${location} is not among the files, and nothing is fetched; add it under that name`);
      }
    }
  }
  return [...reached];
}

/** Counts the steps that two paths share at their ends. */
function commonEnding(name: string | undefined, location: string | undefined): number {
  const [ours = [], theirs = []] = [name, location].map((path) => path?.trim().split(/[/\\]/).reverse());
  const differing = ours.findIndex((step, index) => step !== theirs[index]);
  return differing < 0 ? ours.length : differing;
}

function parseFile({ name, text: marked }: NamedText, field: string): XsdFile {
  const text = withoutMark(marked);
  const label = name === undefined ? field : `${field} (${name})`;
  const wrongAt = (index: number, why: string): Misconfigured =>
    new Misconfigured('InvalidSchema', `${label}, ${placeAfter(text.slice(0, index))}: ${why}`);
  if (!text.trimStart().startsWith('<')) throw wrongAt(0, 'the file is not XML');
  try {
    const root = parseXml(text, maxNesting);
    if (root.name !== 'schema' || root.namespace !== schemaNamespace) {
      throw wrongAt(root.start, `the file is no XSD, whose root is schema in the namespace ${schemaNamespace}`);
    }
    return { root, links: new Map(), wrong: ({ start }, why) => wrongAt(start, why) };
  } catch (error) {
    throw error instanceof XmlError ? wrongAt(error.index, `the file ${error.message}`) : error;
  }
}
