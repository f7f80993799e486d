// Reads a copybook and its settings. The decoder, the encoder and the commands all start from the result.
import type { CopybookSettings } from '../../../crds/copybook.ts';
import { Misconfigured } from '../../../lib/faults.ts';
import { suggestion } from '../../../lib/values/nearest.ts';
import { placeAfter, withoutMark } from '../body-text.ts';
import type { FormatSettings } from '../format.ts';
import { codePageNumbers } from './charset.ts';
import { answersTo, itemsIn, layoutOf, type Item, type Layout } from './layout.ts';
import { maxReplacedLength, maxSourceLength } from './limits.ts';
import { fieldName, filler } from './syntax/entries.ts';
import { Mistake, shown } from './syntax/mistake.ts';
import { parseCopybook } from './syntax/parse.ts';
import { withoutDelimiters, type Replacements } from './syntax/replacing.ts';

export interface Copybook extends Layout {
  /** The field of the spec that has the settings, such as `input.copybook`. */
  field: string;
  settings: CopybookSettings;
  /** Every record, group and field, in the order of their places. */
  items: readonly Item[];
  asText: ReadonlySet<Item>;
  /** The views and records that the setting `when` names, each with its name there. */
  when: ReadonlyMap<Item, { name: string; source: string }>;
  /** The error to throw for a mistake at this index in the copybook. */
  mistake(at: number, why: string): Misconfigured;
}

const invalid = (field: string, why: string): Misconfigured => new Misconfigured('InvalidSpec', `${field}: ${why}`);

/** Throws `Misconfigured`, with the line and column of a mistake in the copybook. */
export function readCopybook({ field: outer, schema = '', copybook: settings = {} }: FormatSettings): Copybook {
  const field = `${outer}.copybook`;
  const source = withoutEndMark(withoutMark(schema));
  const mistake = (at: number, why: string): Misconfigured =>
    new Misconfigured(
      'InvalidSchema',
      `${outer}.schema, ${placeAfter(source.slice(0, at).replaceAll('\u0085', '\n'))}: ${why}`,
    );
  const { codePage, sourceFormat, dependingOn, asText = [], when = {} } = settings;
  if (codePage !== undefined && !codePageNumbers.includes(codePage)) {
    throw invalid(`${field}.codePage`, `${codePage} is not supported; use one of ${codePageNumbers.join(', ')}`);
  }
  if (source.length > maxSourceLength) throw mistake(0, `the copybook has more than ${maxSourceLength} characters`);
  if (/^.{0,3}\0/s.test(source)) throw mistake(0, 'the text has zero bytes, as UTF-16 does; save it as UTF-8');
  try {
    const entries = parseCopybook(source, sourceFormat, replacementsOf(settings, `${field}.replacing`));
    const layout = layoutOf(entries, dependingOn !== 'Maximum');
    const items = layout.records.flatMap(itemsIn);
    const codes = new Set(asText.flatMap((name) => codesNamed(name, items, `${field}.asText`)));
    return {
      ...layout,
      field,
      settings,
      items,
      asText: codes,
      when: viewsNamed(when, items, `${field}.when`),
      mistake,
    };
  } catch (error) {
    throw error instanceof Mistake ? mistake(error.at, error.message) : error;
  }
}

function withoutEndMark(text: string): string {
  let end = text.length;
  while (end > 0 && ' \r\n\0\x1a'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

function replacementsOf({ replacing = {} }: CopybookSettings, field: string): Replacements {
  return Object.entries(replacing).map(([written, to]) => {
    const from = withoutDelimiters(written);
    if (from && from.length <= maxReplacedLength) return [from, withoutDelimiters(to)];
    throw invalid(field, `a text to replace must have 1 to ${maxReplacedLength} characters`);
  });
}

/** A setting may write a name as the copybook or as the event does, and qualify it as `HEAD.N` or `N OF HEAD`. */
function itemsNamed(name: string, items: readonly Item[], field: string): Item[] {
  const words = fieldName(name).trim().split(/\s+/);
  const names = words.filter((word, index) => index % 2 === 0 || !/^(OF|IN)$/.test(word)).reverse();
  const path = names.flatMap((one) => one.split('.'));
  const found = items.filter((item) => answersTo(item, path));
  if (found.length > 0) return found;
  const nearest = suggestion(path.at(-1) ?? '', new Set(items.map(({ entry }) => entry.name)));
  throw invalid(field, `the copybook has no ${shown(name)}${nearest}`);
}

function codesNamed(name: string, items: readonly Item[], field: string): Item[] {
  const named = itemsNamed(name, items, field);
  const codes = named.filter(({ storage }) => storage && storage.kind !== 'float');
  if (codes.length > 0) return codes;
  throw invalid(field, `${shown(name)} is a group or a floating-point number; name a field that has a picture`);
}

/** A view without a name goes by the name of any of its fields. */
function viewOf(item: Item): Item | undefined {
  const { parent } = item;
  if (!parent) return item.entry.level === 0 && item.entry.name === filler ? undefined : item;
  if (parent.areas.some(({ views }) => views.length > 1 && views.includes(item))) return item;
  return parent.entry.name === filler || parent.entry.level === 0 ? viewOf(parent) : undefined;
}

function viewsNamed(when: Record<string, string>, items: readonly Item[], field: string): Copybook['when'] {
  const views = new Map<Item, { name: string; source: string }>();
  for (const [name, source] of Object.entries(when)) {
    const [view, other] = new Set(itemsNamed(name, items, field).flatMap((item) => viewOf(item) ?? []));
    if (!view) throw invalid(field, `${shown(name)} is not an 01 level, and neither redefines nor is redefined`);
    if (other) throw invalid(field, `several views are named ${shown(name)}; put its group first, as in GROUP.NAME`);
    const earlier = views.get(view);
    if (earlier) throw invalid(field, `${shown(earlier.name)} and ${shown(name)} name the same view; keep one of them`);
    views.set(view, { name, source });
  }
  return views;
}
