/** A text file starts with a byte-order mark or an ASCII character, so its first two bytes reveal UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** A transfer from a mainframe or from DOS may end a file with zeros, or with an end-of-file mark. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** Reads a file that was saved as UTF-8 or UTF-16, without its byte-order mark. Returns undefined for any other. */
export function decodeTextFile(bytes: Uint8Array): string | undefined {
  try {
    const text = withoutPadding(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes));
    // Files joined with `cat` each keep their byte-order mark. Not every parser takes a lone CR for the end of a line.
    return text.replace(/^\uFEFF/gm, '').replace(/\r(?!\n)/g, '\n');
  } catch {
    return undefined;
  }
}
