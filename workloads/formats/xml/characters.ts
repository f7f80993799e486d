// The characters that XML 1.0 allows.

/** Not even a character reference can stand for one of these. */
export const unwritable = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const first = String.raw`A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd`;
const localName = new RegExp(String.raw`^[${first}][\u0300-\u036f${first}\d.\xb7\u203f\u2040-]*$`);

export const isName = (text: string): boolean => localName.test(text) && text !== 'xmlns';
