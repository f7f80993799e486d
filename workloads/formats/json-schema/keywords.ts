// Replaces the keywords of ajv that round numbers or can take quadratic time, and adds one that counts steps.
import { _, type Ajv, type KeywordDefinition } from 'ajv';
import type { Ajv2020 } from 'ajv/dist/2020.js';
import type { Decimal } from '../../../lib/values/decimal.ts';
import { isObject } from '../json.ts';
import { isStandIn } from './stand-ins.ts';
import type { Validation } from './validation.ts';

/** The keyword that each subschema is given before it is compiled. */
export const costKeyword = 'lifeline:cost';

export interface Cost {
  steps: number;
  /** Whether the subschema passes over the whole of a text, list or object. */
  scans: boolean;
}

const stepsOfExactArithmetic = 40;

export function replaceKeywords(ajv: Ajv | Ajv2020, validation: Validation): void {
  const definitions = [
    bound('minimum', 'at least', (order) => order >= 0, validation),
    bound('maximum', 'at most', (order) => order <= 0, validation),
    bound('exclusiveMinimum', 'more than', (order) => order > 0, validation),
    bound('exclusiveMaximum', 'less than', (order) => order < 0, validation),
    multipleOf(validation),
    ...equalities(validation),
    cost(validation),
  ];
  for (const definition of definitions) ajv.removeKeyword(definition.keyword as string).addKeyword(definition);
}

function cost(validation: Validation): KeywordDefinition {
  return {
    keyword: costKeyword,
    before: '$ref',
    trackErrors: true,
    code({ gen, data, errsCount, schema }) {
      const { steps, scans } = schema as Cost;
      const state = gen.scopeValue('obj', { ref: validation });
      gen.code(_`${state}.enter(${steps}, ${errsCount})`);
      if (scans) gen.code(_`${state}.scan(${data})`);
    },
  };
}

function bound(
  keyword: string,
  words: string,
  holds: (order: number) => boolean,
  validation: Validation,
): KeywordDefinition {
  return {
    keyword,
    type: 'number',
    errors: false,
    error: { message: ({ schema }) => `must be ${words} ${validation.numbers.exact(schema as number).toString()}` },
    compile(limit: number) {
      const exactLimit = validation.numbers.exact(limit);
      return (data: number) =>
        holds(isStandIn(data) || isStandIn(limit) ? validation.numbers.exact(data).compare(exactLimit) : data - limit);
    },
  };
}

function multipleOf(validation: Validation): KeywordDefinition {
  return {
    keyword: 'multipleOf',
    type: 'number',
    errors: false,
    error: {
      message: ({ schema }) => `must be a multiple of ${validation.numbers.exact(schema as number).toString()}`,
    },
    compile(double: number) {
      const divisor = validation.numbers.exact(double);
      const isShort = !isStandIn(double) && divisor.scale >= 0 && divisor.scale <= 15;
      const power = Number(`1e${divisor.scale}`);
      const unscaledDivisor = Number(divisor.unscaled);
      return (data: number) => {
        // Below 10^15 the product is close enough to round to the right integer, and the division is checked exactly.
        const unscaled = Math.round(data * power);
        if (isShort && !isStandIn(data) && Math.abs(unscaled) < 1e15) {
          return unscaled / power === data && unscaled % unscaledDivisor === 0;
        }
        validation.spend(stepsOfExactArithmetic);
        return divides(divisor, validation.numbers.exact(data));
      };
    },
  };
}

function divides(divisor: Decimal, number: Decimal): boolean {
  const scale = Math.max(divisor.scale, number.scale);
  const whole = (decimal: Decimal): bigint => decimal.unscaled * 10n ** BigInt(scale - decimal.scale);
  return whole(number) % whole(divisor) === 0n;
}

/** Equal values have the same text, whatever the order of their keys. */
function canonical(json: unknown): string {
  if (Array.isArray(json)) return `[${json.map(canonical).join()}]`;
  if (!isObject(json)) return JSON.stringify(json);
  const names = Object.keys(json).sort();
  return `{${names.map((name) => `${JSON.stringify(name)}:${canonical(json[name])}`).join()}}`;
}

const isCompound = (json: unknown): boolean => typeof json === 'object' && json !== null;

function equalities(validation: Validation): KeywordDefinition[] {
  function paidCanonical(json: unknown): string {
    const text = canonical(json);
    validation.spend(1 + (text.length >> 2));
    return text;
  }

  function oneOf(allowed: unknown[]): (data: unknown) => boolean {
    const scalars = new Set(allowed);
    const compounds = new Set(allowed.filter(isCompound).map(canonical));
    return (data) => (isCompound(data) ? compounds.size > 0 && compounds.has(paidCanonical(data)) : scalars.has(data));
  }

  const allDiffer = (items: unknown[]): boolean =>
    items.length < 2 || new Set(items.map(paidCanonical)).size === items.length;

  return [
    { keyword: 'enum', errors: false, error: { message: 'must be one of the values in its enum' }, compile: oneOf },
    { keyword: 'const', errors: false, error: { message: 'must equal its const' }, compile: (only) => oneOf([only]) },
    {
      keyword: 'uniqueItems',
      type: 'array',
      errors: false,
      error: { message: 'must not hold the same item twice' },
      compile: (unique: boolean) => (unique ? allDiffer : () => true),
    },
  ];
}
