/** The nodes of trees that a query builds. Positions count up in document order, and may have gaps. */

import { EMPTY, XNode } from '../model/items.js';
import { type Namespaces, type QName, XML_NAMESPACE } from '../model/names.js';
import type { NodeKind } from '../model/sequence-type.js';
import { inherit, NO_NAMESPACES } from './scopes.js';

let treeCount = 0;

/** Numbers a new tree. The stored documents have the number 0. */
export function newTree(): number {
  return ++treeCount;
}

export function isXmlId({ local, uri }: QName): boolean {
  return local === 'id' && uri === XML_NAMESPACE;
}

/** An attribute, text, comment, processing instruction or namespace node. */
export class Leaf extends XNode {
  readonly kind: NodeKind;
  readonly name: QName | undefined;
  readonly parent: XNode | undefined;
  readonly tree: number;
  readonly position: number;
  /** The builder adds to the value of a text node until the node's next sibling comes. */
  value: string;

  constructor(kind: NodeKind, name: QName | undefined, value: string, parent?: XNode, position = 0) {
    super();
    this.kind = kind;
    this.name = name;
    this.parent = parent;
    this.tree = parent ? parent.tree : newTree();
    this.position = position;
    this.value = value;
  }

  stringValue(): string {
    return this.value;
  }

  attributes(): readonly XNode[] {
    return EMPTY;
  }

  children(): readonly XNode[] {
    return EMPTY;
  }

  inScopeNamespaces(): Namespaces {
    return NO_NAMESPACES;
  }

  treeBaseUri(): string | undefined {
    return this.parent?.treeBaseUri();
  }

  documentUri(): undefined {
    return undefined;
  }

  isId(): boolean {
    return this.kind === 'attribute' && isXmlId(this.name as QName);
  }
}

/** An attribute that a DTD gives the type ID. */
export class IdAttribute extends Leaf {
  override isId(): boolean {
    return true;
  }
}

export function attributeNode(name: QName, value: string): XNode {
  return new Leaf('attribute', name, value);
}

export function textNode(text: string): XNode {
  return new Leaf('text', undefined, text);
}

/** A document or an element. The builder sets its fields, which do not change once the node has ended. */
export class Branch extends XNode {
  readonly kind: 'document' | 'element';
  readonly name: QName | undefined;
  readonly parent: Branch | undefined;
  readonly tree: number;
  readonly position: number;
  private readonly baseUri: string | undefined;
  scope: Namespaces = NO_NAMESPACES;
  attributeNodes: readonly XNode[] = EMPTY;
  childNodes: readonly XNode[] = EMPTY;
  last: number;
  isOfAnyType = false;

  /** A branch without a name is a document. */
  constructor(name: QName | undefined, parent: Branch | undefined, position: number, baseUri?: string) {
    super();
    this.kind = name ? 'element' : 'document';
    this.name = name;
    this.parent = parent;
    this.tree = parent ? parent.tree : newTree();
    this.position = position;
    this.baseUri = baseUri;
    this.last = position;
  }

  stringValue(): string {
    const { childNodes } = this;
    if (childNodes.length === 1 && childNodes[0].kind === 'text') return childNodes[0].stringValue();
    let text = '';
    const waiting = childNodes.toReversed();
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (node instanceof Branch) {
        for (let i = node.childNodes.length - 1; i >= 0; i--) waiting.push(node.childNodes[i]);
      } else if (node.kind === 'text' || node.kind === 'element') {
        text += node.stringValue();
      }
    }
    return text;
  }

  attributes(): readonly XNode[] {
    return this.attributeNodes;
  }

  children(): readonly XNode[] {
    return this.childNodes;
  }

  inScopeNamespaces(): Namespaces {
    return this.scope;
  }

  treeBaseUri(): string | undefined {
    return this.baseUri;
  }

  documentUri(): undefined {
    return undefined;
  }

  isId(): boolean {
    return false;
  }

  override lastPosition(): number {
    return this.last;
  }

  override hasAnyType(): boolean {
    return this.isOfAnyType;
  }
}

/**
 * A copy of a stored element, made in the mode `preserve, inherit`. Its attributes and children are copied when
 * they are asked for, and keep their distances from it in position.
 */
export class StoredCopy extends XNode {
  readonly kind = 'element';
  readonly name: QName;
  readonly parent: XNode;
  readonly tree: number;
  readonly position: number;
  readonly source: XNode;
  private readonly scope: Namespaces;
  private readonly baseUri: string | undefined;
  private readonly keepsIds: boolean;
  private childNodes: readonly XNode[] | undefined = undefined;

  constructor(source: XNode, scope: Namespaces, parent: XNode, position: number, keepsIds: boolean) {
    super();
    this.name = source.name as QName;
    this.parent = parent;
    this.tree = parent.tree;
    this.position = position;
    this.source = source;
    this.scope = scope;
    this.baseUri = parent.treeBaseUri();
    this.keepsIds = keepsIds;
  }

  stringValue(): string {
    return this.source.stringValue();
  }

  attributes(): readonly XNode[] {
    return this.source.attributes().map((attribute) => this.copyOf(attribute));
  }

  children(): readonly XNode[] {
    this.childNodes ??= this.source.children().map((child) => this.copyOf(child));
    return this.childNodes;
  }

  override *eachChild(): Iterable<XNode> {
    for (const child of this.source.eachChild()) yield this.copyOf(child);
  }

  inScopeNamespaces(): Namespaces {
    return this.scope;
  }

  treeBaseUri(): string | undefined {
    return this.baseUri;
  }

  documentUri(): undefined {
    return undefined;
  }

  isId(): boolean {
    return false;
  }

  override lastPosition(): number {
    return this.position + this.source.lastPosition() - this.source.position;
  }

  private copyOf(node: XNode): XNode {
    const position = this.position + node.position - this.source.position;
    const { kind, name } = node;
    if (kind === 'element') {
      const scope = inherit(this.scope, node.inScopeNamespaces(), name as QName);
      return new StoredCopy(node, scope, this, position, this.keepsIds);
    }
    const Copy = this.keepsIds && kind === 'attribute' && node.isId() ? IdAttribute : Leaf;
    return new Copy(kind, name, node.stringValue(), this, position);
  }
}

/** Gives the stored element that an element is, or is a copy of. */
export function storedOriginal(element: XNode): XNode | undefined {
  if (element.tree === 0) return element;
  return element instanceof StoredCopy ? element.source : undefined;
}
