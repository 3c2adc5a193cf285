/** A tree as a series of events, which is how trees are copied and written. */

import type { XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import { type CopyMode, NO_NAMESPACES, StartTag, scopeOfCopy } from './scopes.js';

export const NODES_PER_STEP = 1024;

/** Takes the events of a well-formed tree. One text node may come in several calls, and none is empty. */
export interface TreeHandler {
  /** The tag is valid only during the call. */
  startElement(tag: StartTag): void;
  endElement(): void;
  text(text: string): void;
  comment(text: string): void;
  instruction(target: QName, text: string): void;
  /** Offers an element with all that is in it, to have the given scope. If it is refused, its events follow. */
  takeWhole(element: XNode, scope: Namespaces): boolean;
}

/** Sends nodes and their descendants to a handler. It keeps its own stack, so any depth is safe. */
export class TreeWalk {
  private readonly handler: TreeHandler;
  /** The mode in which elements are copied. Without one, they keep their scopes. */
  private readonly mode: CopyMode | undefined;
  private readonly tag = new StartTag();
  /** The children that are left of each open element, after the nodes that the walk began with. */
  private readonly waiting: Iterator<XNode>[] = [];
  private readonly scopes: Namespaces[] = [];

  constructor(handler: TreeHandler, mode?: CopyMode) {
    this.handler = handler;
    this.mode = mode;
  }

  /** Begins with a node whose new parent has the scope `outer`. A document stands for its children. */
  begin(node: XNode, outer: Namespaces = NO_NAMESPACES): this {
    this.waiting.push((node.kind === 'document' ? node.eachChild() : [node])[Symbol.iterator]());
    this.scopes.push(outer);
    return this;
  }

  /** Sends up to `count` nodes, and tells whether there may be more. */
  advance(count: number): boolean {
    const { waiting, scopes } = this;
    for (let sent = 0; sent < count && waiting.length > 0; sent++) {
      const next = waiting[waiting.length - 1].next();
      if (next.done) {
        waiting.pop();
        scopes.pop();
        if (waiting.length > 0) this.handler.endElement();
      } else {
        this.send(next.value);
      }
    }
    return waiting.length > 0;
  }

  private send(node: XNode): void {
    const { handler } = this;
    if (node.kind === 'element') this.enter(node);
    else if (node.kind === 'comment') handler.comment(node.stringValue());
    else if (node.kind === 'processing-instruction')
      handler.instruction(node.name as QName, node.stringValue());
    else this.sendText(node.stringValue());
  }

  private sendText(text: string): void {
    if (text !== '') this.handler.text(text);
  }

  private enter(element: XNode): void {
    const { tag, scopes, mode } = this;
    const scope = mode ? scopeOfCopy(element, scopes[scopes.length - 1], mode) : element.inScopeNamespaces();
    if (this.handler.takeWhole(element, scope)) return;
    tag.reset(element.name as QName, element.hasAnyType());
    tag.scope = scope;
    const attributes = element.attributes();
    for (let i = 0; i < attributes.length; i++)
      tag.add(
        attributes[i].name as QName,
        attributes[i].stringValue(),
        mode?.preservesTypes && attributes[i].isId(),
      );
    this.handler.startElement(tag);
    this.waiting.push(element.eachChild()[Symbol.iterator]());
    scopes.push(scope);
  }
}
