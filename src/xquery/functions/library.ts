/** The list of built-in functions. A signature is parsed only when a query uses the function. */

import { ARRAY_NAMESPACE, FN_NAMESPACE, MAP_NAMESPACE, MATH_NAMESPACE, type QName } from '../model/names.js';
import { CONTEXT_FUNCTIONS } from './context.js';
import { COMPONENT_FUNCTIONS } from './dates/components.js';
import { IETF_DATE_FUNCTIONS } from './dates/ietf.js';
import { ZONE_FUNCTIONS } from './dates/zones.js';
import type { Definition } from './definition.js';
import { DOCUMENT_FUNCTIONS } from './documents.js';
import { FORMATTING_FUNCTIONS } from './formatting/functions.js';
import { JSON_FUNCTIONS } from './json/json.js';
import { NODE_FUNCTIONS } from './nodes/accessors.js';
import { ID_FUNCTIONS } from './nodes/ids.js';
import { XML_TEXT_FUNCTIONS } from './nodes/xml-text.js';
import { AGGREGATE_FUNCTIONS } from './numbers/aggregates.js';
import { MATH_FUNCTIONS } from './numbers/math.js';
import { RANDOM_FUNCTIONS } from './numbers/random.js';
import { ROUNDING_FUNCTIONS } from './numbers/rounding.js';
import { SEQUENCE_FUNCTIONS } from './sequences.js';
import { type BuiltIn, bindArity, describeArities } from './signatures.js';
import { ARRAY_FUNCTIONS } from './structures/arrays.js';
import { HIGHER_ORDER_FUNCTIONS } from './structures/higher-order.js';
import { MAP_FUNCTIONS } from './structures/maps.js';
import { COLLATED_FUNCTIONS } from './text/collated.js';
import { NAME_FUNCTIONS } from './text/names.js';
import { REGEX_FUNCTIONS } from './text/regex.js';
import { STRING_FUNCTIONS } from './text/strings.js';
import { URI_FUNCTIONS } from './text/uris.js';

const DEFINITIONS: readonly (readonly Definition[])[] = [
  CONTEXT_FUNCTIONS,
  DOCUMENT_FUNCTIONS,
  SEQUENCE_FUNCTIONS,
  AGGREGATE_FUNCTIONS,
  ARRAY_FUNCTIONS,
  COLLATED_FUNCTIONS,
  COMPONENT_FUNCTIONS,
  FORMATTING_FUNCTIONS,
  HIGHER_ORDER_FUNCTIONS,
  ID_FUNCTIONS,
  IETF_DATE_FUNCTIONS,
  JSON_FUNCTIONS,
  MAP_FUNCTIONS,
  MATH_FUNCTIONS,
  NAME_FUNCTIONS,
  NODE_FUNCTIONS,
  RANDOM_FUNCTIONS,
  REGEX_FUNCTIONS,
  ROUNDING_FUNCTIONS,
  STRING_FUNCTIONS,
  URI_FUNCTIONS,
  XML_TEXT_FUNCTIONS,
  ZONE_FUNCTIONS,
];

const PREFIXES: ReadonlyMap<string, string> = new Map([
  [FN_NAMESPACE, 'fn'],
  [MATH_NAMESPACE, 'math'],
  [MAP_NAMESPACE, 'map'],
  [ARRAY_NAMESPACE, 'array'],
]);

let byName: Map<string, Definition[]> | undefined;
const found = new Map<string, BuiltIn>();

/** Gives the definitions by their names with the usual prefixes, such as `map:get`. */
function definitionsByName(): ReadonlyMap<string, readonly Definition[]> {
  if (byName) return byName;
  byName = new Map();
  for (const definition of DEFINITIONS.flat()) {
    const name = definition.signature.slice(0, definition.signature.indexOf('('));
    byName.set(name, [...(byName.get(name) ?? []), definition]);
  }
  return byName;
}

function usualName(name: QName): string {
  return `${PREFIXES.get(name.uri)}:${name.local}`;
}

export function findBuiltIn(name: QName, arity: number): BuiltIn | undefined {
  const key = `${usualName(name)}#${arity}`;
  if (!found.has(key))
    for (const definition of definitionsByName().get(usualName(name)) ?? []) {
      const builtIn = bindArity(definition, arity);
      if (builtIn) found.set(key, builtIn);
    }
  return found.get(key);
}

/** Lists the numbers of arguments that a built-in function takes, such as `1` or `2 or more`. */
export function builtInArities(name: QName): string[] {
  return (definitionsByName().get(usualName(name)) ?? []).flatMap(describeArities);
}

export function builtInNames(): Iterable<string> {
  return definitionsByName().keys();
}
