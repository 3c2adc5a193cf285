/*
 * The namespaces in scope on constructed and copied elements (XQuery 3.1, sections 3.9.1.3 and 3.9.4). A scope
 * never holds `xml` or an empty URI. An element that adds nothing shares its parent's scope, so that writers can
 * compare scopes by identity.
 */

import { failure } from '../model/errors.js';
import type { XNode } from '../model/items.js';
import { type Namespaces, QName } from '../model/names.js';
import type { StaticContext } from '../model/static-context.js';

export const NO_NAMESPACES: Namespaces = new Map();

export type CopyMode = Pick<StaticContext, 'preservesNamespaces' | 'inheritsNamespaces' | 'preservesTypes'>;

/** An element's name and attributes. Only the first `count` names and values are its own. */
export class StartTag {
  name = new QName('', '');
  scope: Namespaces = NO_NAMESPACES;
  hasAnyType = false;
  count = 0;
  readonly names: QName[] = [];
  readonly values: string[] = [];
  /** The indexes of the attributes that a DTD gives the type ID. */
  ids: number[] | undefined = undefined;

  reset(name: QName, hasAnyType: boolean): void {
    this.name = name;
    this.hasAnyType = hasAnyType;
    this.count = 0;
    this.ids = undefined;
  }

  add(name: QName, value: string, isId = false): void {
    if (isId) this.ids = [...(this.ids ?? []), this.count];
    this.names[this.count] = name;
    this.values[this.count++] = value;
  }

  clone(): StartTag {
    const tag = new StartTag();
    tag.reset(this.name, this.hasAnyType);
    tag.scope = this.scope;
    for (let i = 0; i < this.count; i++) tag.add(this.names[i], this.values[i], this.ids?.includes(i));
    return tag;
  }

  attribute(uri: string, local: string): string | undefined {
    for (let i = 0; i < this.count; i++)
      if (this.names[i].local === local && this.names[i].uri === uri) return this.values[i];
    return undefined;
  }
}

/** Lays an element's own bindings over those that it inherits. An empty URI removes a binding. */
export function inherit(outer: Namespaces, own: Namespaces, name: QName): Namespaces {
  const dropsDefault = name.uri === '' && outer.size > 0 && outer.has('');
  if (!dropsDefault && includes(outer, own)) return outer;
  const scope = new Map(outer);
  if (dropsDefault) scope.delete('');
  for (const [prefix, uri] of own) {
    if (uri === '') scope.delete(prefix);
    else if (prefix !== 'xml') scope.set(prefix, uri);
  }
  return scope;
}

function includes(outer: Namespaces, own: Namespaces): boolean {
  if (own.size === 0 || own === outer) return true;
  for (const [prefix, uri] of own) if ((outer.get(prefix) ?? '') !== uri) return false;
  return true;
}

/** Gives the scope of an element's copy, whose new parent has the scope `outer`. */
export function scopeOfCopy(element: XNode, outer: Namespaces, mode: CopyMode): Namespaces {
  const name = element.name as QName;
  const own = mode.preservesNamespaces
    ? element.inScopeNamespaces()
    : usedBy([name, ...element.attributes().map((attribute) => attribute.name as QName)]);
  return mode.inheritsNamespaces ? inherit(outer, own, name) : own;
}

export function usedBy(names: readonly QName[]): Namespaces {
  const bound = names.filter(({ prefix, uri }) => uri !== '' && prefix !== 'xml');
  return new Map(bound.map(({ prefix, uri }) => [prefix, uri]));
}

/** Tells whether a scope already gives the prefixes in a tag their meanings. */
export function bindsNames(scope: Namespaces, { name, names, count }: StartTag): boolean {
  if ((scope.size === 0 ? '' : (scope.get(name.prefix) ?? '')) !== name.uri) return false;
  for (let i = 0; i < count; i++) {
    const { prefix, uri } = names[i];
    if (uri !== '' && prefix !== 'xml' && (prefix === '' || scope.get(prefix) !== uri)) return false;
  }
  return true;
}

/**
 * Gives a constructed element's own bindings: those `declared` on it and around it, those of the namespace nodes
 * in its content, and those that its names need. A name whose prefix is taken gets another, in `tag`.
 */
export function fixUp(
  tag: StartTag,
  declared: Namespaces,
  fromNodes: Namespaces = NO_NAMESPACES,
): Namespaces {
  const own = new Map([...declared, ...fromNodes]);
  const { name } = tag;
  if ((fromNodes.get(name.prefix) ?? name.uri) !== name.uri) {
    if (name.uri === '')
      throw failure(
        'XQDY0102',
        `the element ${name} is in no namespace, so it cannot have a default namespace`,
      );
    tag.name = withFreePrefix(name, own);
  }
  if (name.prefix !== 'xml') own.set(tag.name.prefix, name.uri);
  for (let i = 0; i < tag.count; i++) {
    const { prefix, uri } = tag.names[i];
    if (uri === '' || prefix === 'xml') continue;
    if (prefix === '' || (own.get(prefix) || uri) !== uri) tag.names[i] = withFreePrefix(tag.names[i], own);
    own.set(tag.names[i].prefix, uri);
  }
  return own;
}

function withFreePrefix({ uri, local, prefix }: QName, taken: Namespaces): QName {
  for (const [other, bound] of taken) if (bound === uri && other !== '') return new QName(uri, local, other);
  let number = 1;
  while (taken.has(`${prefix || 'ns'}_${number}`)) number++;
  return new QName(uri, local, `${prefix || 'ns'}_${number}`);
}
