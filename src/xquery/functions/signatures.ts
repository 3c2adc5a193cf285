/** Reads the signatures in which built-in functions are defined. */

import type { SequenceType, Signature } from '../model/sequence-type.js';
import { parseSequenceType } from '../syntax/parse.js';
import type { Definition } from './definition.js';

/** A built-in function with a given number of arguments. */
export interface BuiltIn {
  readonly definition: Definition;
  /** The name with its usual prefix. */
  readonly name: string;
  readonly signature: Signature;
  /** The type of the last parameter, if the context item stands in for its argument. */
  readonly contextParameter: SequenceType | undefined;
}

interface WrittenSignature {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly required: number;
  readonly isVariadic: boolean;
  readonly result: string;
}

/** A reference such as `concat#1000000000` must not build its list of parameters. */
const MOST_ARGUMENTS = 2 ** 20;

function split(text: string): WrittenSignature {
  const open = text.indexOf('(');
  const written: string[] = [];
  let start = open + 1;
  for (let at = start, depth = 1; depth > 0; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')') depth--;
    if (depth === 0 || (depth === 1 && text[at] === ',')) {
      if (at > start) written.push(text.slice(start, at));
      start = at + 1;
    }
  }
  const optional = written.findIndex((parameter) => parameter.includes('['));
  const parameters = written.map((each) => each.replace(/[[\]]|\.\.\./g, '').trim()).filter(Boolean);
  return {
    name: text.slice(0, open),
    parameters,
    required: optional < 0 ? parameters.length : optional,
    isVariadic: text.includes('...'),
    result: text.slice(start).replace(/^\s*as\s+/, ''),
  };
}

const parsedTypes = new Map<string, SequenceType>();

function parseType(text: string): SequenceType {
  const type = parsedTypes.get(text) ?? parseSequenceType(text);
  parsedTypes.set(text, type);
  return type;
}

/** Gives undefined if the function does not take `arity` arguments. */
export function bindArity(definition: Definition, arity: number): BuiltIn | undefined {
  const { name, parameters, required, isVariadic, result } = split(definition.signature);
  const takesContextItem = definition.defaultsToContextItem === true && arity === required - 1;
  if (arity < required && !takesContextItem) return undefined;
  if (arity > (isVariadic ? MOST_ARGUMENTS : parameters.length)) return undefined;
  const typeAt = (i: number): SequenceType => parseType(parameters[Math.min(i, parameters.length - 1)]);
  return {
    definition,
    name,
    signature: { parameters: Array.from({ length: arity }, (_, i) => typeAt(i)), result: parseType(result) },
    contextParameter: takesContextItem ? typeAt(arity) : undefined,
  };
}

export function describeArities(definition: Definition): string[] {
  const { parameters, required, isVariadic } = split(definition.signature);
  if (isVariadic) return [`${required} or more`];
  const fewest = definition.defaultsToContextItem ? required - 1 : required;
  return Array.from({ length: parameters.length - fewest + 1 }, (_, i) => String(fewest + i));
}
