/** Builds trees in memory. */

import { EMPTY, type Item, type XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import type { StaticContext } from '../model/static-context.js';
import { Branch, IdAttribute, Leaf, StoredCopy, storedOriginal } from './built-nodes.js';
import { ContentRules } from './content-rules.js';
import type { StartTag } from './scopes.js';
import type { TreeHandler } from './tree-walk.js';

/** Collects a result as items, and builds the nodes that are constructed. */
export class TreeBuilder extends ContentRules {
  readonly items: Item[] = [];
  private current: GrowingTree | undefined = undefined;

  protected addItem(item: Item): void {
    this.items.push(item);
  }

  protected startTree(kind: 'document' | 'element'): TreeHandler {
    this.current = new GrowingTree(kind, this.statics);
    return this.current;
  }

  protected endTree(): void {
    this.items.push((this.current as GrowingTree).finish());
  }
}

/** Builds one tree from its events. */
export class GrowingTree implements TreeHandler {
  private readonly statics: StaticContext;
  /** The innermost node that has not ended, or the root once it has. */
  private open: Branch | undefined;
  private nextPosition = 1;
  /** The text node that more text would join. */
  private lastText: Leaf | undefined = undefined;

  constructor(kind: 'document' | 'element', statics: StaticContext) {
    this.statics = statics;
    this.open = kind === 'document' ? new Branch(undefined, undefined, 0, statics.baseUri) : undefined;
  }

  startElement(tag: StartTag): void {
    const element = new Branch(tag.name, this.open, this.nextPosition++, this.statics.baseUri);
    element.scope = tag.scope;
    element.isOfAnyType = tag.hasAnyType;
    if (tag.count > 0) {
      const attributes: XNode[] = new Array(tag.count);
      for (let i = 0; i < tag.count; i++) {
        const Attribute = tag.ids?.includes(i) ? IdAttribute : Leaf;
        attributes[i] = new Attribute('attribute', tag.names[i], tag.values[i], element, this.nextPosition++);
      }
      element.attributeNodes = attributes;
    }
    if (this.open) this.append(element);
    this.open = element;
  }

  endElement(): void {
    const element = this.open as Branch;
    element.last = this.nextPosition - 1;
    this.open = element.parent ?? element;
    this.lastText = undefined;
  }

  text(text: string): void {
    if (this.lastText) {
      this.lastText.value += text;
    } else {
      const node = new Leaf('text', undefined, text, this.open, this.nextPosition++);
      this.append(node);
      this.lastText = node;
    }
  }

  comment(text: string): void {
    this.append(new Leaf('comment', undefined, text, this.open, this.nextPosition++));
  }

  instruction(target: QName, text: string): void {
    this.append(new Leaf('processing-instruction', target, text, this.open, this.nextPosition++));
  }

  takeWhole(element: XNode, scope: Namespaces): boolean {
    const source = storedOriginal(element);
    if (!source || !this.statics.preservesNamespaces || !this.statics.inheritsNamespaces) return false;
    const copy = new StoredCopy(
      source,
      scope,
      this.open as Branch,
      this.nextPosition,
      this.statics.preservesTypes,
    );
    this.nextPosition = copy.lastPosition() + 1;
    this.append(copy);
    return true;
  }

  finish(): XNode {
    const root = this.open as Branch;
    root.last = this.nextPosition - 1;
    return root;
  }

  private append(child: XNode): void {
    const parent = this.open as Branch;
    if (parent.childNodes === EMPTY) parent.childNodes = [child];
    else (parent.childNodes as XNode[]).push(child);
    this.lastText = undefined;
  }
}
