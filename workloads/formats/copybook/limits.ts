// docs/copybooks.md states each of these.
import { maxDocumentBytes } from '../body-text.ts';

/** Of a record that is read or written. */
export const maxRecordBytes = maxDocumentBytes;
/** Of a layout with every table at its maximum. */
export const maxLayoutBytes = 16 << 20;
export const maxOccurs = 100_000;
/** The fields and groups in all the elements of one record's tables. Each takes memory, however few bytes it has. */
export const maxTableValues = 250_000;
export const maxCountedTables = 500;
export const maxEntries = 20_000;
export const maxNesting = 32;
export const maxNameLength = 128;
/** Of a picture as it is written, and of an edited number as it is printed. */
export const maxPictureLength = 255;
export const maxDigits = 38;
/** Of the copybook, before and after `replacing`. */
export const maxSourceLength = 1 << 20;
export const maxReplacedLength = 256;
