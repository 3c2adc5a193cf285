import type { Node } from '../algebra.js';
import type { NodeSyntax } from '../syntax/tree.js';

/** Gives slots to the variables of one query or subquery. */
export class Names {
  /** The name of every slot. A query and its subqueries share this list. */
  readonly bySlot: string[];
  private readonly slots: Map<string, number>;

  constructor(bySlot: string[] = [], slots: Map<string, number> = new Map()) {
    this.bySlot = bySlot;
    this.slots = slots;
  }

  slot(name: string): number {
    const slot = this.slots.get(name) ?? this.newSlot(name);
    this.slots.set(name, slot);
    return slot;
  }

  /** Makes a slot that no variable refers to. Its name is only shown in plans. */
  newSlot(name: string): number {
    return this.bySlot.push(name) - 1;
  }

  /** Makes the variable refer to `slot` from now on. */
  assign(name: string, slot: number): void {
    this.slots.set(name, slot);
    this.bySlot[slot] = name;
  }

  node(syntax: NodeSyntax): Node {
    return syntax.termType === 'Variable' ? this.slot(syntax.name) : syntax;
  }

  /** Returns a copy that later calls of `assign` do not affect. */
  snapshot(): Names {
    return new Names(this.bySlot, new Map(this.slots));
  }
}
