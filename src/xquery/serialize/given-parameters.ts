/** Reads the second argument of `fn:serialize`, which is a map or an `output:serialization-parameters` element. */

import { spellAtomic } from '../atomic/spell.js';
import { type AtomicType, XS } from '../model/atomic-types.js';
import { failure, XQueryError } from '../model/errors.js';
import { type Atomic, type Boxed, type Item, type Sequence, XNode } from '../model/items.js';
import { OUTPUT_NAMESPACE, QName } from '../model/names.js';
import type { Occurrence } from '../model/sequence-type.js';
import { NO_NAMESPACES } from '../nodes/scopes.js';
import { coerce } from '../values/coercion.js';
import { describeItem } from '../values/describe.js';
import { XMap } from '../values/maps.js';
import { matchesType } from '../values/matching.js';
import {
  DEFAULT_PARAMETERS,
  isParameterName,
  type ParameterName,
  type Parameters,
  parseParameter,
} from './parameters.js';

const ROOT_NAME = new QName(OUTPUT_NAMESPACE, 'serialization-parameters');

export function givenParameters(given: Item | undefined): Parameters {
  if (given === undefined) return DEFAULT_PARAMETERS;
  if (given instanceof XMap) return fromMap(given);
  if (given instanceof XNode && given.kind === 'element' && given.name?.equals(ROOT_NAME))
    return fromElement(given);
  const wanted = 'a map or an output:serialization-parameters element';
  throw failure('XPTY0004', `argument 2 of fn:serialize must be ${wanted}, but is ${describeItem(given)}`);
}

function fromMap(map: XMap): Parameters {
  const parameters = { ...DEFAULT_PARAMETERS };
  for (const name of Object.keys(DEFAULT_PARAMETERS) as ParameterName[]) {
    const value = map.get(name);
    if (value !== undefined && value.length > 0)
      Object.assign(parameters, { [name]: fromEntry(name, value) });
  }
  return parameters;
}

function fromEntry(name: ParameterName, value: Sequence): Parameters[ParameterName] {
  const as = (type: AtomicType, occurrence: Occurrence = '1'): readonly Atomic[] =>
    coerce(value, { item: { kind: 'atomic', type }, occurrence }, `the option "${name}"`) as Atomic[];
  if (name === 'use-character-maps') return characterMapOf(value);
  if (name === 'cdata-section-elements' || name === 'suppress-indentation')
    return new Set(as(XS.QName, '*').map((each) => (each as Boxed<'QName'>).value.key));
  if (name === 'standalone' || typeof DEFAULT_PARAMETERS[name] === 'boolean')
    return as(XS.boolean)[0] as boolean;
  const [first] = value;
  if (name.endsWith('method') && value.length === 1 && typeof first === 'object' && first.kind === 'QName')
    return parseParameter(name, first.value.key, NO_NAMESPACES);
  return parseParameter(
    name,
    spellAtomic(as(name === 'html-version' ? XS.decimal : XS.string)[0]),
    NO_NAMESPACES,
  );
}

function characterMapOf(value: Sequence): ReadonlyMap<string, string> {
  const text = { item: { kind: 'atomic', type: XS.string }, occurrence: '1' } as const;
  if (!matchesType(value, { item: { kind: 'map', entry: { key: XS.string, value: text } }, occurrence: '1' }))
    throw failure('XPTY0004', 'the option "use-character-maps" must be a map from strings to strings');
  const characters = new Map<string, string>();
  for (const [key, [replacement]] of (value[0] as XMap).entries()) {
    const character = spellAtomic(key);
    if ([...character].length !== 1)
      throw failure(
        'SEPM0016',
        `a character map's key must be one character, but is "${character.slice(0, 60)}"`,
      );
    characters.set(character, spellAtomic(replacement as Atomic));
  }
  return characters;
}

function fromElement(root: XNode): Parameters {
  const parameters = { ...DEFAULT_PARAMETERS };
  const seen = new Set<string>();
  attributeValues(root, []);
  for (const element of elementsIn(root)) {
    const { uri, local, key } = element.name as QName;
    if (seen.has(key)) throw failure('SEPM0019', `the output parameter ${local} is given twice`);
    seen.add(key);
    if (uri !== OUTPUT_NAMESPACE && uri !== '') continue;
    if (uri === '' || !isParameterName(local)) throw malformed(`${element.name} is not an output parameter`);
    Object.assign(parameters, {
      [local]: local === 'use-character-maps' ? characterMapIn(element) : valueIn(element, local),
    });
  }
  return parameters;
}

function valueIn(element: XNode, name: ParameterName): Parameters[ParameterName] {
  const [text] = attributeValues(element, ['value']);
  if (elementsIn(element).length > 0) throw malformed(`${element.name} must be empty`);
  try {
    return parseParameter(name, text, element.inScopeNamespaces());
  } catch (error) {
    throw error instanceof XQueryError ? failure('SEPM0017', error.description) : error;
  }
}

function characterMapIn(parameter: XNode): ReadonlyMap<string, string> {
  const characters = new Map<string, string>();
  attributeValues(parameter, []);
  for (const element of elementsIn(parameter)) {
    const { uri, local } = element.name as QName;
    if (uri !== OUTPUT_NAMESPACE || local !== 'character-map')
      throw malformed(`${element.name} is not an output:character-map`);
    const [character, replacement] = attributeValues(element, ['character', 'map-string']);
    if ([...character].length !== 1) throw malformed(`"${character.slice(0, 60)}" is not one character`);
    if (characters.has(character)) throw failure('SEPM0018', `the character "${character}" is mapped twice`);
    characters.set(character, replacement);
  }
  return characters;
}

function elementsIn(parent: XNode): XNode[] {
  if (parent.children().some((child) => child.kind === 'text' && child.stringValue().trim() !== ''))
    throw malformed(`${parent.name} cannot hold text`);
  return parent.children().filter(({ kind }) => kind === 'element');
}

/** Gives the values of the attributes that an element must have. Any other must be in a foreign namespace. */
function attributeValues(element: XNode, names: readonly string[]): string[] {
  const values = new Map<string, string>();
  for (const attribute of element.attributes()) {
    const { uri, local } = attribute.name as QName;
    if (uri === '' && names.includes(local)) values.set(local, attribute.stringValue());
    else if (uri === '' || uri === OUTPUT_NAMESPACE)
      throw malformed(`${element.name} cannot have the attribute ${attribute.name}`);
  }
  return names.map((name) => {
    const value = values.get(name);
    if (value === undefined) throw malformed(`${element.name} needs the attribute ${name}`);
    return value;
  });
}

function malformed(problem: string): XQueryError {
  return failure('SEPM0017', `in the output parameters, ${problem}`);
}
