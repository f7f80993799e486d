// Lists the fields of a pipeline's copybooks, so that their offsets can be compared with a compiler's listing.
import type { EventPipeline } from '../../crds/event-pipeline.ts';
import { listLayout, type ListedField, type Listing } from '../../workloads/formats/copybook/listing.ts';
import { usesOf } from '../copybooks/layouts.ts';
import { table, type Cell } from '../terminal/table.ts';
import { counted, safe } from '../terminal/text.ts';

export type NamedListing = Listing & { of: string };

/** The pipeline must be valid, with its ConfigMaps inlined. */
export const listingsOf = (pipeline: EventPipeline): NamedListing[] =>
  usesOf(pipeline).map((use) => ({ of: use.field, ...listLayout(use) }));

function notesOn({ occurs, redefines, conditions, slides }: ListedField): string {
  return [
    occurs && (occurs.dependingOn ? `occurs ${occurs.min} to ${occurs.max}` : `occurs ${occurs.max}`),
    occurs?.dependingOn && `depending on ${occurs.dependingOn}`,
    redefines && `redefines ${redefines}`,
    slides && 'moves up after a shorter table',
    conditions.length > 0 && `88: ${conditions.join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}

function row(field: ListedField): Cell[] {
  const { level, name, depth, offset, length, type, picture, usage } = field;
  const stored = [picture, usage !== 'DISPLAY' && usage].filter(Boolean).join(' ');
  return [
    `${'  '.repeat(depth)}${String(level).padStart(2, '0')} ${name}`,
    offset,
    length,
    type,
    stored,
    notesOn(field),
  ];
}

export function listingLines({ of, fields, fixedLength, maxLength }: NamedListing): string[] {
  const length = fixedLength === undefined ? `up to ${counted(maxLength, 'byte')}` : counted(fixedLength, 'byte');
  return [
    safe(`${of}: records of ${length}`),
    ...table(['FIELD', 'OFFSET', 'LENGTH', 'TYPE', 'PICTURE', 'NOTES'], fields.map(row)),
  ];
}
