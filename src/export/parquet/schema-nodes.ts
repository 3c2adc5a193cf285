/**
 * Parquet stores nested data as one column for each leaf of the schema. Each entry of a leaf has two levels, as in
 * Dremel. Its definition level says how much of the path to the leaf is present. Its repetition level is 0 at the
 * start of a row, and otherwise the depth of the list in which it starts a new item.
 *
 * A node sees each cell twice: `survey` finds the types, and `add` then splits the cell among the leaves.
 */

import type { SchemaElement } from 'hyparquet-writer';
import { type Cell, type Column, jsonAsText, type Row, type Shape } from '../rows.js';
import { Leaf, type Place } from './leaf.js';
import type { KnownType } from './value-types.js';

export interface SchemaNode {
  /** Takes account of a cell's values, and returns about how many bytes they occupy in memory. */
  survey(cell: Cell): number;
  /** Ends the survey. It appends the node's elements to `layout.schema`, depth first, and its leaves to `layout.leaves`. */
  layOut(name: string, parent: Place, layout: Layout): void;
  /** Adds a cell to the leaves, and returns about how many bytes they have grown by. */
  add(cell: Cell, repetition: number): number;
  /** Adds an entry with no value to each leaf, because the path is present only down to `definition`. */
  addMissing(repetition: number, definition: number): number;
}

export interface Layout {
  readonly schema: SchemaElement[];
  readonly leaves: Leaf[];
}

/** About what an array costs, apart from its items. */
const ARRAY_BYTES = 48;

/** With `isRaw`, the values of the XML all stay text. */
function nodeOf(shape: Shape, isRaw: boolean): SchemaNode {
  switch (shape.kind) {
    case 'text':
      return new ValueNode(isRaw ? 'text' : undefined);
    case 'integer':
    case 'literal':
      return new ValueNode('exact');
    case 'string':
      return new ValueNode('text');
    case 'double':
      return new ValueNode('double');
    case 'json':
      return new JsonNode();
    case 'values':
      return new MatchesNode(isRaw);
    case 'list':
      return new ListNode(nodeOf(shape.item, isRaw));
    case 'struct':
      return shape.members.length > 0 ? new StructNode(shape.members, isRaw) : new PresenceNode();
  }
}

/** Appends an optional or repeated group to the schema, and returns the place inside it. */
function enter(element: SchemaElement, parent: Place, layout: Layout): Place {
  layout.schema.push(element);
  const repetition = parent.repetition + (element.repetition_type === 'REPEATED' ? 1 : 0);
  return { path: [...parent.path, element], definition: parent.definition + 1, repetition };
}

class ValueNode implements SchemaNode {
  private readonly leaf: Leaf;

  constructor(knownType?: KnownType) {
    this.leaf = new Leaf(knownType);
  }

  survey(cell: Cell): number {
    return cell === null ? 0 : this.leaf.survey(typeof cell === 'string' ? cell : String(cell));
  }

  layOut(name: string, parent: Place, layout: Layout): void {
    this.leaf.place = enter(this.leaf.element(name), parent, layout);
    layout.leaves.push(this.leaf);
  }

  add(cell: Cell, repetition: number): number {
    const { leaf } = this;
    if (cell === null) return leaf.addLevels(repetition, leaf.place.definition - 1);
    return leaf.add(typeof cell === 'string' ? cell : String(cell), repetition);
  }

  addMissing(repetition: number, definition: number): number {
    return this.leaf.addLevels(repetition, definition);
  }
}

/** Values of several types are stored as text. */
class JsonNode extends ValueNode {
  constructor() {
    super('text');
  }

  override add(cell: Cell, repetition: number): number {
    return super.add(cell === null ? null : jsonAsText(cell as string), repetition);
  }
}

/** Parquet has no struct without members, so such a cell is `true` where it is present. */
class PresenceNode extends ValueNode {
  constructor() {
    super();
    super.survey('true');
  }

  override survey(): number {
    return 0;
  }

  override add(cell: Cell, repetition: number): number {
    return super.add(cell === null ? null : 'true', repetition);
  }
}

/** A list has the three levels that Parquet prescribes: an optional group, a repeated group, and the item. */
class ListNode implements SchemaNode {
  private readonly item: SchemaNode;
  private emptyDefinition = 0;
  private itemRepetition = 0;

  constructor(item: SchemaNode) {
    this.item = item;
  }

  survey(cell: Cell): number {
    if (cell === null) return 0;
    let bytes = ARRAY_BYTES;
    for (const item of cell as Row) bytes += this.item.survey(item);
    return bytes;
  }

  layOut(name: string, parent: Place, layout: Layout): void {
    const annotation = { converted_type: 'LIST', logical_type: { type: 'LIST' } } as const;
    const outer = enter(
      { name, repetition_type: 'OPTIONAL', num_children: 1, ...annotation },
      parent,
      layout,
    );
    const inner = enter({ name: 'list', repetition_type: 'REPEATED', num_children: 1 }, outer, layout);
    this.emptyDefinition = outer.definition;
    this.itemRepetition = inner.repetition;
    this.item.layOut('element', inner, layout);
  }

  add(cell: Cell, repetition: number): number {
    const { item } = this;
    if (cell === null) return item.addMissing(repetition, this.emptyDefinition - 1);
    const items = cell as Row;
    if (items.length === 0) return item.addMissing(repetition, this.emptyDefinition);
    let bytes = item.add(items[0], repetition);
    for (let index = 1; index < items.length; index++) bytes += item.add(items[index], this.itemRepetition);
    return bytes;
  }

  addMissing(repetition: number, definition: number): number {
    return this.item.addMissing(repetition, definition);
  }
}

/** The matches of an XPath are a list if any record has several, and otherwise one value or null. */
class MatchesNode implements SchemaNode {
  private readonly single: ValueNode;
  private readonly list: ListNode;
  private isList = false;

  constructor(isText: boolean) {
    this.single = new ValueNode(isText ? 'text' : undefined);
    this.list = new ListNode(this.single);
  }

  survey(cell: Cell): number {
    if ((cell as Row).length > 1) this.isList = true;
    return this.list.survey(cell);
  }

  layOut(name: string, parent: Place, layout: Layout): void {
    (this.isList ? this.list : this.single).layOut(name, parent, layout);
  }

  add(cell: Cell, repetition: number): number {
    if (this.isList) return this.list.add(cell, repetition);
    const matches = cell as Row;
    return this.single.add(matches.length === 0 ? null : matches[0], repetition);
  }

  addMissing(repetition: number, definition: number): number {
    return this.single.addMissing(repetition, definition);
  }
}

/** A struct, or a whole row. */
export class StructNode implements SchemaNode {
  private readonly names: readonly string[];
  private readonly members: readonly SchemaNode[];
  private nullDefinition = 0;

  constructor(columns: readonly Column[], isRaw: boolean) {
    this.names = columns.map(({ name }) => name);
    this.members = columns.map(({ shape }) => nodeOf(shape, isRaw));
  }

  survey(cell: Cell): number {
    if (cell === null) return 0;
    const { members } = this;
    let bytes = ARRAY_BYTES + 8 * members.length;
    for (let index = 0; index < members.length; index++) bytes += members[index].survey((cell as Row)[index]);
    return bytes;
  }

  layOut(name: string, parent: Place, layout: Layout): void {
    this.nullDefinition = parent.definition;
    const element: SchemaElement = { name, repetition_type: 'OPTIONAL', num_children: this.members.length };
    this.layOutMembers(enter(element, parent, layout), layout);
  }

  /** Ends the survey of whole rows, and returns the layout of their file. */
  layOutAsRoot(): Layout {
    const root: SchemaElement = { name: 'schema', num_children: this.members.length };
    const layout: Layout = { schema: [root], leaves: [] };
    this.layOutMembers({ path: [root], definition: 0, repetition: 0 }, layout);
    return layout;
  }

  private layOutMembers(place: Place, layout: Layout): void {
    for (const [index, member] of this.members.entries()) member.layOut(this.names[index], place, layout);
  }

  add(cell: Cell, repetition: number): number {
    if (cell === null) return this.addMissing(repetition, this.nullDefinition);
    const { members } = this;
    let bytes = 0;
    for (let index = 0; index < members.length; index++)
      bytes += members[index].add((cell as Row)[index], repetition);
    return bytes;
  }

  addMissing(repetition: number, definition: number): number {
    let bytes = 0;
    for (const member of this.members) bytes += member.addMissing(repetition, definition);
    return bytes;
  }
}
