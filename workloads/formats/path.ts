/** The keys and indexes that lead to a part of a value or of a schema. */
export type Path = readonly (string | number)[];

/** Stands in a path for a key that the schema does not name. Such a key may be personal data, as an address is. */
export const anyKey = '*';

/** Writes a path such as `lines[2].code`. `whole` names the value that the empty path leads to. */
export function pathText(path: Path, whole: string): string {
  const text = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  return text.startsWith('.') ? text.slice(1) : whole + text;
}

/** An output's keys mostly come from the spec, but it can copy an event's. Only what reads as a field's name is shown. */
export const shownKey = (key: string): string => (/^[A-Za-z_]{1,40}\d{0,2}$/.test(key) ? key : anyKey);
