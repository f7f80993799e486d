import { decodeText, type Source } from './documents.ts';

/** Each line that is not blank, in UTF-8 and without its line end, named FILE:LINE. */
export const linesOf = (source: Source): Source[] =>
  decodeText(source)
    .split(/\r?\n/)
    .flatMap((line, index) => (line.trim() ? { name: `${source.name}:${index + 1}`, bytes: Buffer.from(line) } : []));
