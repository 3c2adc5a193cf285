/** Reads elements from the nodes tape as structs, in the layout that members.ts gives. */

import { hasOwnText } from '../../query/nodes/blank-text.js';
import { wholeXml } from '../../query/nodes/subtree.js';
import type { Tree } from '../../query/nodes/tree.js';
import type { QueryMeter } from '../../support/query-meter.js';
import {
  clusterOfCode,
  DOCUMENT,
  isAttributeCode,
  isContainerCode,
  isElementCode,
} from '../../tapes/nodes.js';
import type { Branch } from '../outline/branch.js';
import type { Outline } from '../outline/outline.js';
import type { Cell } from '../rows.js';
import { isPlain, type Member, membersOf } from './members.js';
import { type ValueReader, valueReader } from './node-values.js';

const NO_MEMBER = -1;

/** What the readers of one part share during one pass over the records. */
export class PartReading {
  readonly tree: Tree;
  readonly outline: Outline;
  readonly meter: QueryMeter;
  /** Without lists, a child that repeats is passed over and its cell stays null. */
  readonly readsLists: boolean;
  /** The characters read since the caller last reset this, with one more for each cell. */
  characters = 0;
  private readonly readers: Map<Branch, ElementReader> = new Map();
  private readonly valueReaders: Map<number, ValueReader> = new Map();
  private readonly steps: Map<number, string> = new Map();

  constructor(tree: Tree, outline: Outline, meter: QueryMeter, readsLists: boolean) {
    this.tree = tree;
    this.outline = outline;
    this.meter = meter;
    this.readsLists = readsLists;
  }

  readerOf(branch: Branch): ElementReader {
    return remembered(this.readers, branch, () => new ElementReader(this, branch));
  }

  valuesOf(code: number): ValueReader {
    return remembered(this.valueReaders, code, () => valueReader(this.tree, code));
  }

  stepOf(code: number): string {
    const { tags, levels } = this.tree.part;
    return (
      this.steps.get(code) ??
      remembered(this.steps, code, () =>
        this.outline.tagNames.step(tags.get(levels.tag(clusterOfCode(code)))),
      )
    );
  }

  counted(text: string): string {
    this.characters += text.length + 1;
    return text;
  }
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}

/** Says where the children with one code go. `read` is missing if they are passed over. */
interface Slot {
  readonly member: number;
  readonly isList: boolean;
  readonly read?: (id: number) => Cell;
}

/** Reads the nodes of one branch in one part. */
export class ElementReader {
  private readonly reading: PartReading;
  private readonly branch: Branch;
  private readonly members: readonly Member[];
  private readonly nulls: readonly Cell[];
  private readonly lists: readonly number[];
  private readonly text: number;
  private readonly rest: number;
  private readonly tag: number;
  private readonly slots: Map<number, Slot> = new Map();

  constructor(reading: PartReading, branch: Branch) {
    const members = membersOf(branch, reading.outline);
    const indexOf = (kind: Member['kind']): number => members.findIndex((member) => member.kind === kind);
    this.reading = reading;
    this.branch = branch;
    this.members = members;
    this.nulls = members.map(() => null);
    this.lists = members.flatMap((member, index) =>
      reading.readsLists && member.kind === 'child' && member.branch.repeats ? [index] : [],
    );
    this.text = indexOf('text');
    this.rest = indexOf('rest');
    this.tag = indexOf('tag');
  }

  /** Returns a cell for each member. A node that has no children, such as an attribute, has only its text. */
  read(id: number): Cell[] {
    const { reading } = this;
    const { tree } = reading;
    const { nodes } = tree.part;
    const cells = this.nulls.slice();
    for (const list of this.lists) cells[list] = [];
    reading.characters += cells.length + 1;
    reading.meter.tick();
    if (!Number.isInteger(id)) {
      cells[this.text] = reading.counted(tree.stringValue(id).toString());
      return cells;
    }
    let hasElements = false;
    for (let child = id + 1, last = nodes.last(id); child <= last; child++) {
      const code = nodes.code(child);
      if (code < DOCUMENT) continue;
      const { member, isList, read } = this.slots.get(code) ?? this.addSlot(code);
      if (isList) (cells[member] as Cell[]).push(read?.(child) as Cell);
      else if (read)
        cells[member] = member === this.rest ? `${cells[member] ?? ''}${read(child)}` : read(child);
      if (isAttributeCode(code)) continue;
      hasElements = true;
      child = nodes.last(child);
    }
    if (this.text !== NO_MEMBER) cells[this.text] = this.textOf(id, hasElements);
    if (this.tag !== NO_MEMBER && isElementCode(nodes.code(id))) {
      const { ignoresNamespaces } = reading.outline.tagNames;
      cells[this.tag] = ignoresNamespaces ? tree.names.expanded(id).local : tree.names.qualified(id);
    }
    return cells;
  }

  /** An element that has text beside its children gives all its text, so that no sentence has a hole in it. */
  private textOf(id: number, hasElements: boolean): string | null {
    const { reading } = this;
    const { tree } = reading;
    const code = tree.part.nodes.code(id);
    if (!hasElements && code > DOCUMENT) return reading.counted(reading.valuesOf(code)(id));
    const isWhole = !isContainerCode(code) || this.branch.isProse || hasOwnText(tree, id);
    return isWhole ? reading.counted(tree.stringValue(id).toString()) : null;
  }

  private addSlot(code: number): Slot {
    const slot = this.slotOf(code);
    this.slots.set(code, slot);
    return slot;
  }

  private slotOf(code: number): Slot {
    const { reading } = this;
    const child = this.branch.children.get(reading.stepOf(code));
    if (!child && this.rest !== NO_MEMBER) {
      const end = isAttributeCode(code) ? ' ' : '';
      return {
        member: this.rest,
        isList: false,
        read: (id) => reading.counted(wholeXml(reading.tree, id) + end),
      };
    }
    if (!child || (child.repeats && !reading.readsLists)) return { member: NO_MEMBER, isList: false };
    const member = this.members.findIndex((each) => each.kind === 'child' && each.branch === child);
    if (isPlain(child)) {
      const valueOfNode = reading.valuesOf(code);
      return { member, isList: child.repeats, read: (id) => reading.counted(valueOfNode(id)) };
    }
    const reader = reading.readerOf(child);
    return { member, isList: child.repeats, read: (id) => reader.read(id) };
  }
}
