// Compiles one of an EventPipeline's CEL expressions to closures.
import { ParseError } from '@marcbachmann/cel-js';
import type { Value } from '../values/value.ts';
import { Compilation } from './compiler/compilation.ts';
import { parse, syntaxMistake } from './compiler/syntax.ts';
import type { Term } from './compiler/term.ts';
import { Failure, type Declarations, type Expression } from './expression.ts';
import { overBudget, resetBudget } from './runtime/cost.ts';
import { kindNames, kindOf, Optional, Problem, type Datum, type Kind } from './runtime/datum.ts';
import { toValue } from './runtime/result.ts';
import { mayBe, toShape, typeName } from './runtime/types.ts';

/** `text` is for keys and headers. It allows whatever is not a list or a map, and leaves it as it is. */
export type Expected = 'bool' | 'list' | 'text';

const maxSourceLength = 65_536;

const expectations: Record<Expected, { words: string; kinds: readonly Kind[] }> = {
  bool: { words: 'true or false', kinds: ['bool'] },
  list: { words: 'a list', kinds: ['list'] },
  text: {
    words: 'a string, a number or a bool',
    kinds: ['string', 'number', 'bool', 'null', 'int', 'timestamp', 'duration', 'bytes', 'type'],
  },
};

/** Throws `Misconfigured`, with the position of the mistake. */
export function compileExpression(
  field: string,
  source: string,
  declarations: Declarations,
  expected?: Expected,
): Expression {
  const compilation = new Compilation(field, source, declarations);
  const { run, type, path } = compileSource(compilation);
  const { words = '', kinds } = expected ? expectations[expected] : {};
  const unexpected = (kind: string): string => `it must give ${words}, and gives ${kind}`;
  const content = type.type === 'optional' ? type.value : type;
  if (kinds && !mayBe(content, ...kinds)) throw compilation.mistake(0, unexpected(typeName(content)));

  const fail = compilation.failureAt(0);
  const finish = (result: Datum): Value | undefined | Failure => {
    // What a path leads to is a `Value` already, however large it is.
    const value = path ? ((result instanceof Optional ? result.value : result) as Value | undefined) : toValue(result);
    if (value instanceof Problem) return fail(value.why);
    if (!kinds) return value;
    if (value === undefined) return expected === 'text' ? value : fail(unexpected('an empty optional'));
    const kind = kindOf(value);
    return kinds.includes(kind) ? value : fail(unexpected(kindNames[kind]));
  };
  const isCondition = expected === 'bool';

  return {
    field,
    source,
    shape: toShape(type),
    reads: compilation.reads,
    // A value that may be of the wrong type has to be looked at, so it is not simply copied.
    copies: kinds && content.type === 'any' ? undefined : path,
    evaluate(scope) {
      resetBudget();
      try {
        const result = run(scope);
        if (isCondition && typeof result === 'boolean') return result;
        return result instanceof Failure ? result : finish(result);
      } catch (error) {
        // The text of any other error might quote a value.
        return fail(error === overBudget ? overBudget.message : 'it could not be evaluated');
      }
    },
  };
}

function compileSource(compilation: Compilation): Term {
  const { source } = compilation;
  if (source.trim() === '') throw compilation.mistake(0, 'it is empty');
  if (source.length > maxSourceLength) throw compilation.mistake(0, `it is longer than ${maxSourceLength} characters`);
  if (/^\s*\d+([-/])\d+\1\d+\s*$/.test(source)) throw compilation.mistake(0, 'this is arithmetic; a date needs quotes');
  // The constant parts are worked out now, within one budget.
  resetBudget();
  try {
    return compilation.compile(parse(source));
  } catch (error) {
    if (error instanceof ParseError) {
      const { at, why } = syntaxMistake(source, error);
      throw compilation.mistake(at, why);
    }
    if (error instanceof RangeError) throw compilation.mistake(0, 'it nests too deeply');
    throw error === overBudget ? compilation.mistake(0, overBudget.message) : error;
  }
}
