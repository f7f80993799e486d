// What a JSON Schema says about XML: types, lists and order, and under the keyword `xml`, names and namespaces. That
// keyword is OpenAPI's, apart from `markup`.
import { suggestion } from '../../../lib/values/nearest.ts';
import { anyShape, type Shape } from '../../../lib/values/shape.ts';
import type { Value } from '../../../lib/values/value.ts';
import { isObject } from '../json.ts';
import { outlineOf, type Outline } from '../json-schema/references.ts';
import { shapeOf } from '../json-schema/shape.ts';
import { StandIns } from '../json-schema/stand-ins.ts';
import { childrenOf, inPlace, under, type Keywords, type Subschema } from '../json-schema/vocabulary.ts';
import type { Path } from '../path.ts';
import { SchemaError } from '../schema-error.ts';
import { isName, unwritable } from './characters.ts';
import { contentOf, textKey, type Content, type Field, type Layout } from './content.ts';

interface Annotation {
  name?: string;
  namespace?: string;
  attribute?: boolean;
  markup?: boolean;
}

const annotationTypes = new Map([
  ['name', 'string'],
  ['namespace', 'string'],
  ['prefix', 'string'],
  ['attribute', 'boolean'],
  ['markup', 'boolean'],
  ['wrapped', 'boolean'],
]);

/** Takes a schema that is known to be well formed. Throws `SchemaError`. */
export function layoutOf(schema: Value): Layout {
  const root = new StandIns().plain(schema) as Subschema;
  const outline = outlineOf(root);
  for (const [subschema, path] of outline.paths) checkAnnotation(subschema.xml, [...path, 'xml']);
  const known = new Map<Shape, Content>();

  function content(shape: Shape, members: Keywords[]): Content {
    if (shape.type !== 'object') return contentOf(shape.type, annotationOf(members).markup);
    const found = known.get(shape);
    if (found) return found;
    // It is listed before its fields are worked out, since one of them may have the same content.
    const result = contentOf('object');
    known.set(shape, result);
    for (const [key, inner] of shape.fields) {
      const subschemas = members.flatMap(({ properties }) =>
        isObject(properties) && Object.hasOwn(properties, key) ? [properties[key] as Subschema] : [],
      );
      const one = field(key, inner, subschemas);
      const path = outline.paths.get(subschemas[0] as Keywords) ?? [];
      if (!isName(one.name)) throw new SchemaError(path, `${key} cannot be a name in XML; give it one with xml.name`);
      const namesakes = result.byName.get(one.name) ?? [];
      if (namesakes.some((other) => !other.attribute === !one.attribute && other.namespace === one.namespace)) {
        throw new SchemaError(path, `${key} has the same name and namespace in XML as another field`);
      }
      result.byName.set(one.name, [...namesakes, one]);
      result.fields.set(key, one);
    }
    const text = result.fields.get(textKey);
    if (text && !text.attribute && !text.isNamed && !text.list && text.content.type !== 'object') result.text = text;
    if (shape.others) result.others = field('', shape.others, []);
    return result;
  }

  function field(key: string, shape: Shape, subschemas: Subschema[]): Field {
    const own = closure(subschemas, outline);
    const list = shape.type === 'list';
    const members = list
      ? [
          ...own,
          ...closure(
            own.flatMap((one) => under(one, 'items')),
            outline,
          ),
        ]
      : own;
    const item = list ? shape.items : shape;
    const { name, namespace, attribute } = annotationOf(members);
    if (item.type === 'list' || (attribute && (list || item.type === 'object'))) {
      const why = attribute ? 'an attribute cannot be an array or an object' : 'XML has no arrays of arrays';
      throw new SchemaError(outline.paths.get(members[0] ?? {}) ?? [], why);
    }
    return {
      key,
      name: name ?? key,
      isNamed: name !== undefined,
      namespace,
      attribute,
      list,
      content: content(item, members),
    };
  }

  const shape = typeof root === 'boolean' ? anyShape : shapeOf(root, outline);
  if (shape.type === 'list') throw new SchemaError(['type'], 'a document has one root element, so it is no array');
  const members = closure([root], outline);
  const { name, namespace } = annotationOf(members);
  return { name, namespace, content: content(shape, members) };

  /** The nearest annotation wins. The root's name is not that of a field which refers to the root. */
  function annotationOf(members: Keywords[]): Annotation {
    const own = members.filter((member, index) => index === 0 || member !== root);
    return Object.assign({}, ...own.map(({ xml }) => xml).reverse()) as Annotation;
  }
}

/** Adds every subschema that may apply to the same value. */
function closure(subschemas: Subschema[], { targets }: Outline): Keywords[] {
  const found = new Set(subschemas);
  for (const subschema of found) {
    if (typeof subschema === 'boolean') continue;
    found.add(targets.get(subschema) ?? true);
    for (const [child, [keyword]] of childrenOf(subschema)) {
      if (keyword !== 'not' && inPlace.has(String(keyword))) found.add(child);
    }
  }
  return [...found].filter((subschema) => typeof subschema === 'object');
}

function checkAnnotation(annotation: unknown, path: Path): void {
  if (annotation === undefined) return;
  if (!isObject(annotation)) throw new SchemaError(path, 'xml must be an object');
  for (const [key, value] of Object.entries(annotation)) {
    const wrong = (why: string): SchemaError => new SchemaError([...path, key], `xml.${key} ${why}`);
    const type = annotationTypes.get(key);
    if (!type) throw wrong(`is not known${suggestion(key, annotationTypes.keys())}`);
    if (typeof value !== type) throw wrong(`must be a ${type}`);
    if (key === 'name' && !isName(value as string)) throw wrong('must be a name in XML, without a prefix');
    if (key === 'namespace' && unwritable.test(value as string)) throw wrong('has a character that XML cannot hold');
    if (key === 'wrapped' && value)
      throw wrong('is not supported; describe the wrapper as an object that holds the array');
  }
}
