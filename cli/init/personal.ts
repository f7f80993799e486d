// Guesses which fields of the samples hold personal data, from their names and from the form of their values.
import { isFields, isList, type Value } from '../../lib/values/value.ts';

const personalNames = new RegExp(
  ' (' +
    [
      '(first|last|full|middle|given|family|maiden|sur|fore|nick|user) ?name',
      'e ?mail|phone|telephone|mobile|fax|address|street|post ?code|postal ?code|zip|city',
      'birth ?(date|day)?|dob|gender|sex|nationality|salary|income|diagnosis|latitude|longitude',
      'ssn|social security|national (id|insurance)|tax (id|number)|passport|licen[cs]e (number|plate)',
      'iban|account (number|no)|card (number|no)|password',
      // ISO 20022 abbreviates its names.
      'pstl adr|(phne|mob) nb',
    ].join('|') +
    ')(e?s)? ',
);

/** A bare `name` is a person's only within a person, or at the top of the event. */
const personsName =
  /^ name $|(holder|customer|client|person|user|insured|patient|employee|contact|owner)s? name $|(dbtr|cdtr|ownr) nm $/;

/** An e-mail address, an IBAN, an international telephone number, and a US social security number. */
const personalValues = /^(?:[^\s@]+@[^\s@.]+\.[^\s@]+|[A-Z]{2}\d\d[A-Z\d ]{11,38}|\+\d[\d ()-]{7,}|\d{3}-\d\d-\d{4})$/;

/** `dateOfBirth` and `DATE_OF_BIRTH` both give " date of birth ". */
const words = (name: string): string =>
  ` ${name
    .replace(/(?<=[a-z])(?=[A-Z\d])/g, ' ')
    .replace(/[^A-Za-z\d]+/g, ' ')
    .trim()
    .toLowerCase()} `;

function looksPersonal(path: readonly string[], value: Value): boolean {
  if (personalNames.test(words(path.at(-1) ?? '')) || personsName.test(words(path.slice(-2).join(' ')))) return true;
  return typeof value === 'string' && value.length <= 254 && personalValues.test(value);
}

/** A path has no step for a list, as in `omit`. Nothing is listed within a field that is listed itself. */
export function personalPaths(events: readonly Value[]): string[][] {
  const found = new Map<string, string[]>();
  function search(value: Value, path: string[]): void {
    if (path.length > 0 && looksPersonal(path, value)) found.set(JSON.stringify(path), path);
    else if (isList(value)) for (const item of value) search(item, path);
    else if (isFields(value)) for (const [name, field] of value) search(field, [...path, name]);
  }
  for (const event of events) search(event, []);
  return [...found.values()];
}
