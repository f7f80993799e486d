import { isFields, isList, type Value } from '../../../lib/values/value.ts';

/** Text that `JSON.stringify` would not change. Testing for it costs less than the call. */
const plain = /^[ !#-[\]-\ud7ff\ue000-\uffff]*$/;

const quoted = (text: string): string => (plain.test(text) ? `"${text}"` : JSON.stringify(text));

/** Writes what `JSON.stringify` would, except that keys keep their order and numbers their spelling. */
export function writeValue(value: Value, indent = 0): string {
  return indent > 0 ? indented(value, ' '.repeat(indent), '\n') : compact(value);
}

function compact(value: Value): string {
  if (typeof value === 'string') return quoted(value);
  let text = '';
  if (isFields(value)) {
    for (const [name, field] of value) text += `${text ? ',' : ''}${quoted(name)}:${compact(field)}`;
    return `{${text}}`;
  }
  if (isList(value)) {
    for (const item of value) text += text ? `,${compact(item)}` : compact(item);
    return `[${text}]`;
  }
  return value === null ? 'null' : value.toString();
}

function indented(value: Value, step: string, margin: string): string {
  const inner = margin + step;
  if (isFields(value) && value.size > 0) {
    const fields = [...value].map(([name, field]) => `${inner}${quoted(name)}: ${indented(field, step, inner)}`);
    return `{${fields.join(',')}${margin}}`;
  }
  if (isList(value) && value.length > 0) {
    return `[${value.map((item) => inner + indented(item, step, inner)).join(',')}${margin}]`;
  }
  return compact(value);
}
