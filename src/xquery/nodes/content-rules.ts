/** What becomes of the content of element and document constructors (XQuery 3.1, section 3.9.1.3). */

import { spellAtomic } from '../atomic/spell.js';
import { failure, type XQueryError } from '../model/errors.js';
import { Boxed, type Item, XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import type { Receiver } from '../model/receiver.js';
import type { StaticContext } from '../model/static-context.js';
import { attributeNode, textNode } from './built-nodes.js';
import { bindsNames, fixUp, inherit, NO_NAMESPACES, StartTag, scopeOfCopy, usedBy } from './scopes.js';
import { NODES_PER_STEP, type TreeHandler, TreeWalk } from './tree-walk.js';

/** The part of an execution's guard that long copies need. */
export interface Ticker {
  tick(weight?: number): void;
}

/** Beyond this many attributes, a repeated name is looked for in a set. */
const FEW_ATTRIBUTES = 16;

/** Turns the calls of constructors into whole items and well-formed trees, which a subclass builds or writes. */
export abstract class ContentRules implements Receiver {
  protected readonly statics: StaticContext;
  protected readonly guard: Ticker | undefined;
  /** The handler of the current tree. It is set while `scopes` is not empty. */
  private handler!: TreeHandler;
  /** The scope of each open element or document. The last is not final while the tag is open. */
  private readonly scopes: Namespaces[] = [];
  /** For the depth of an open element whose names needed new prefixes, its scope without them. */
  private scopesForNested: (Namespaces | undefined)[] | undefined = undefined;
  /** The length of `scopes` at the start of each open document. */
  private documentDepths: number[] | undefined = undefined;
  private isRootDocument = false;
  private followsAtomic = false;

  /** The start tag stays open for attributes and namespaces until the element has other content. */
  private isTagOpen = false;
  private readonly tag = new StartTag();
  private declared = NO_NAMESPACES;
  private isNested = false;
  private namespaceNodes: Map<string, string> | undefined = undefined;
  private attributeKeys: Set<string> | undefined = undefined;

  constructor(statics: StaticContext, guard?: Ticker) {
    this.statics = statics;
    this.guard = guard;
  }

  /** Takes an item of the result that is already whole. */
  protected abstract addItem(item: Item): void;
  /** Starts an item of the result that comes as events. */
  protected abstract startTree(kind: 'document' | 'element'): TreeHandler;
  protected abstract endTree(): void;

  item(item: Item): void {
    if (this.scopes.length === 0) {
      this.addItem(item);
    } else if (item instanceof XNode) {
      this.copy(item);
    } else if (typeof item !== 'object' || item instanceof Boxed) {
      const text = typeof item === 'string' ? item : spellAtomic(item);
      this.text(this.followsAtomic ? ` ${text}` : text);
      this.followsAtomic = true;
    } else {
      const members = item.contents();
      const hint = 'Use serialize(…, map { "method": "json" }) to put a map in as text.';
      if (!members)
        throw failure(
          'XQTY0105',
          `a ${item.kind} cannot be part of a node`,
          item.kind === 'map' ? hint : undefined,
        );
      for (const member of members) this.item(member);
    }
  }

  endEnclosed(): void {
    this.followsAtomic = false;
  }

  startElement(name: QName, declared: Namespaces, isNested = false): void {
    if (this.scopes.length === 0) this.handler = this.startTree('element');
    else if (this.isTagOpen) this.closeTag();
    this.scopes.push(NO_NAMESPACES);
    this.tag.reset(name, this.statics.preservesTypes);
    this.declared = declared;
    this.isNested = isNested;
    this.isTagOpen = true;
    this.followsAtomic = false;
  }

  endElement(): void {
    if (this.isTagOpen) this.closeTag();
    this.handler.endElement();
    this.leave();
  }

  startDocument(): void {
    const { scopes } = this;
    // Inside another node a document adds no level, so an empty one leaves the start tag open.
    if (scopes.length === 0) {
      this.handler = this.startTree('document');
      this.isRootDocument = true;
      scopes.push(NO_NAMESPACES);
    }
    this.documentDepths ??= [];
    this.documentDepths.push(scopes.length);
    this.followsAtomic = false;
  }

  endDocument(): void {
    this.documentDepths?.pop();
    this.followsAtomic = false;
    if (!this.isRootDocument || this.documentDepths?.length !== 0) return;
    this.isRootDocument = false;
    this.leave();
  }

  attribute(name: QName, value: string, isId = false): void {
    if (this.scopes.length === 0) {
      this.addItem(attributeNode(name, value));
      return;
    }
    if (!this.takesAttributes()) throw this.misplaced(`the attribute ${name}`);
    if (this.tag.count > 0 && this.hasAttribute(name))
      throw failure('XQDY0025', `the element ${this.tag.name} has two attributes named ${name}`);
    this.tag.add(name, value, isId);
    this.followsAtomic = false;
  }

  text(text: string): void {
    this.followsAtomic = false;
    if (this.scopes.length === 0) {
      this.addItem(textNode(text));
    } else if (text !== '') {
      if (this.isTagOpen) this.closeTag();
      this.handler.text(text);
    }
  }

  private leave(): void {
    this.followsAtomic = false;
    if (this.scopesForNested) this.scopesForNested[this.scopes.length] = undefined;
    this.scopes.pop();
    if (this.scopes.length === 0) this.endTree();
  }

  private copy(node: XNode): void {
    const { kind } = node;
    this.followsAtomic = false;
    if (kind === 'text') this.text(node.stringValue());
    else if (kind === 'attribute')
      this.attribute(node.name as QName, node.stringValue(), this.statics.preservesTypes && node.isId());
    else if (kind === 'namespace') this.bind(node.name?.local ?? '', node.stringValue());
    else if (kind !== 'document' || node.children().length > 0) this.copySubtree(node);
  }

  private copySubtree(node: XNode): void {
    if (this.isTagOpen) this.closeTag();
    const { handler, statics } = this;
    const outer = this.scopes[this.scopes.length - 1];
    if (node.kind === 'element' && handler.takeWhole(node, scopeOfCopy(node, outer, statics))) return;
    const walk = new TreeWalk(handler, statics).begin(node, outer);
    while (walk.advance(NODES_PER_STEP)) this.guard?.tick(NODES_PER_STEP);
  }

  private bind(prefix: string, uri: string): void {
    if (!this.takesAttributes()) throw this.misplaced(`the namespace node for "${prefix}"`);
    if (prefix === 'xml') return;
    this.namespaceNodes ??= new Map();
    const declared = this.declared.get(prefix);
    const isInherited = declared === this.scopes.at(-2)?.get(prefix);
    const earlier = this.namespaceNodes.get(prefix) ?? (isInherited ? undefined : declared);
    if (earlier !== undefined && earlier !== uri) {
      const problem = `the element ${this.tag.name} binds the prefix "${prefix}" to both "${earlier}" and "${uri}"`;
      throw failure('XQDY0102', problem);
    }
    this.namespaceNodes.set(prefix, uri);
  }

  private takesAttributes(): boolean {
    return this.isTagOpen && !this.isDirectlyInDocument();
  }

  private isDirectlyInDocument(): boolean {
    return this.documentDepths !== undefined && this.documentDepths.at(-1) === this.scopes.length;
  }

  private misplaced(what: string): XQueryError {
    if (this.isDirectlyInDocument()) return failure('XPTY0004', `${what} cannot be part of a document node`);
    return failure(
      'XQTY0024',
      `${what} comes after other content of its element`,
      'Put attributes first, or use string() to put in the value as text.',
    );
  }

  private hasAttribute(name: QName): boolean {
    const { tag } = this;
    if (tag.count < FEW_ATTRIBUTES) return tag.attribute(name.uri, name.local) !== undefined;
    if (tag.count === FEW_ATTRIBUTES || !this.attributeKeys)
      this.attributeKeys = new Set(tag.names.slice(0, tag.count).map(({ key }) => key));
    return this.attributeKeys.size === this.attributeKeys.add(name.key).size;
  }

  private closeTag(): void {
    const { tag, scopes } = this;
    const outer = scopes.length > 1 ? scopes[scopes.length - 2] : NO_NAMESPACES;
    const hasNone = outer.size === 0 && this.declared.size === 0 && this.namespaceNodes === undefined;
    tag.scope = hasNone && bindsNames(outer, tag) ? outer : this.scopeOfTag(outer);
    scopes[scopes.length - 1] = tag.scope;
    this.isTagOpen = false;
    this.handler.startElement(tag);
  }

  private scopeOfTag(outer: Namespaces): Namespaces {
    const { tag, declared, namespaceNodes, statics } = this;
    this.namespaceNodes = undefined;
    const isCopied = this.scopes.length > 1 && !this.isNested;
    const depth = this.scopes.length;
    const offered = (this.isNested && this.scopesForNested?.[depth - 1]) || outer;
    const base = statics.inheritsNamespaces ? offered : NO_NAMESPACES;
    const preserves = statics.preservesNamespaces || !isCopied;
    if (preserves && namespaceNodes === undefined) {
      const scope = inherit(base, declared, tag.name);
      if (bindsNames(scope, tag)) return scope;
    }
    const own = fixUp(tag, declared, namespaceNodes);
    // An element written inside this one's tags is not copied, so it does not inherit the prefixes added here.
    const passedOn = own.has('') ? new Map(declared).set('', own.get('') as string) : declared;
    this.scopesForNested ??= [];
    this.scopesForNested[depth] = preserves ? inherit(base, passedOn, tag.name) : undefined;
    return inherit(base, preserves ? own : usedBy([tag.name, ...tag.names.slice(0, tag.count)]), tag.name);
  }
}
