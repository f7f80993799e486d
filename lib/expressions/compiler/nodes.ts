// Hands each node of the syntax tree to the part of the compiler that knows it.
import type { ASTNode } from '@marcbachmann/cel-js';
import { suggestion } from '../../values/nearest.ts';
import { compileAccess, compileVariable } from './access.ts';
import { compileCall, type Call } from './calls.ts';
import { compileList, compileLiteral, compileMap } from './literals.ts';
import { macros } from './macros.ts';
import { compileChoice, compileEquality, compileIn, compileLogic, compileNot, compileOrder } from './operators.ts';
import type { Node } from './syntax.ts';
import type { Context, Term } from './term.ts';

export function compileNode(node: ASTNode, context: Context): Term {
  switch (node.op) {
    case 'value':
      return compileLiteral(node, context);
    case 'list':
      return compileList(node, context);
    case 'map':
      return compileMap(node, context);
    case 'id':
      return compileVariable(node, context);
    case '.':
    case '.?':
    case '[]':
    case '[?]':
      return compileAccess(node, context);
    case '&&':
    case '||':
      return compileLogic(node, context);
    case '!_':
      return compileNot(node, context);
    case '?:':
      return compileChoice(node, context);
    case '==':
    case '!=':
      return compileEquality(node, context);
    case '<':
    case '<=':
    case '>':
    case '>=':
      return compileOrder(node, context);
    case 'in':
      return compileIn(node, context);
    case '-_':
      if (isNumber(node.args)) return compileLiteral(node.args, context, '-');
      return compileNamed({ node, name: '-', isMethod: false, args: [node.args] }, context);
    case '+':
    case '-':
    case '*':
    case '/':
    case '%':
      return compileNamed({ node, name: node.op, isMethod: false, args: node.args }, context);
    case 'call':
      return compileNamed({ node, name: node.args[0], isMethod: false, args: node.args[1] }, context);
    case 'rcall':
      return compileNamed(dottedCall(node, context), context);
  }
}

const isNumber = (node: ASTNode): node is Node<'value'> =>
  node.op === 'value' && (typeof node.args === 'bigint' || typeof node.args === 'number');

const callableNames = (context: Context): string[] =>
  [...macros.map(({ name }) => name), ...context.functions.keys()].filter((name) => /^\w/.test(name));

/** Tells a function in a namespace, such as `math.abs(x)`, from a method of a variable. */
function dottedCall(node: Node<'rcall'>, context: Context): Call {
  const [name, receiver, args] = node.args;
  if (receiver.op === 'id') {
    const names = callableNames(context);
    const qualified = `${receiver.args}.${name}`;
    const isNamespace = !context.variable(receiver.args) && names.some((one) => one.startsWith(`${receiver.args}.`));
    if (isNamespace || names.includes(qualified)) return { node, name: qualified, isMethod: false, args };
  }
  return { node, name, isMethod: true, args: [receiver, ...args] };
}

function compileNamed(call: Call, context: Context): Term {
  const { node, name, isMethod, args } = call;
  const overloads = context.functions.get(name);
  if (overloads) return compileCall(call, overloads, context);

  const forms = macros.filter((macro) => macro.name === name);
  const macro = forms.find((form) => form.isMethod === isMethod && form.arity === args.length);
  if (macro) return macro.compile(call, context, ...args);
  if (forms.length > 0) throw context.mistake(node, `write ${forms.map(({ form }) => form).join(' or ')}`);
  if (name === 'pseudonym') throw context.mistake(node, 'pseudonym() needs a key; set spec.pseudonymKey');
  throw context.mistake(node, `there is no function ${name}${suggestion(name, callableNames(context))}`);
}
