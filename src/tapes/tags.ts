/*
 * Tags are numbered in order of first appearance. Tag 0 stands for the document node.
 *
 *   tags.key           strings: "<local name> <e or a><namespace URI>", for an element or an attribute
 *   tags.order         column: the tags, sorted by key in UTF-16 code units, which groups them by local name
 *   tags.isAttribute   column: per tag, 1 for an attribute
 */
import type { Column } from '../storage/columns/column.js';
import { TableWriter } from '../storage/columns/table-writer.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { openIndexTable } from './index-table.js';
import { Strings, writeStrings } from './strings.js';

export const DOCUMENT_TAG = 0;
export const DOCUMENT_TAG_KEY = ' d';

const TAG_KEYS = 'tags.key';
const TAGS = { name: 'tags', fields: ['order', 'isAttribute'] } as const;
const MAX_REMEMBERED = 4096;

export type TagKind = 'element' | 'attribute';

export interface Tag {
  readonly id: number;
  readonly kind: TagKind | 'document';
  readonly uri: string;
  readonly local: string;
}

export function tagKey(kind: TagKind, uri: string, local: string): string {
  return `${local} ${kind[0]}${uri}`;
}

export function writeTags(file: TapeFileWriter, scratch: Scratch, keys: string[]): void {
  writeStrings(file, scratch, TAG_KEYS, keys);
  const table = new TableWriter(scratch, TAGS);
  for (const tag of Array.from(keys.keys()).sort((a, b) => (keys[a] < keys[b] ? -1 : 1)))
    table.columns.order.push(tag);
  for (const key of keys) table.columns.isAttribute.push(Number(key[key.indexOf(' ') + 1] === 'a'));
  table.writeTo(file);
}

function remember<Key, Value>(cache: Map<Key, Value>, key: Key, value: Value): Value {
  if (cache.size === MAX_REMEMBERED) cache.clear();
  cache.set(key, value);
  return value;
}

export class Tags {
  readonly length: number;
  private readonly keys: Strings;
  private readonly order: Column;
  private readonly attributeFlags: Column;
  private readonly byId: Map<number, Tag> = new Map();
  private readonly byLocalName: Map<string, Tag[]> = new Map();

  constructor(files: PartFiles) {
    this.keys = new Strings(files, TAG_KEYS);
    ({ order: this.order, isAttribute: this.attributeFlags } = openIndexTable(files, TAGS));
    this.length = this.keys.length;
  }

  get keyBytes(): number {
    return this.keys.bytes;
  }

  get(id: number): Tag {
    return this.byId.get(id) ?? remember(this.byId, id, this.read(id));
  }

  isAttribute(id: number): boolean {
    return this.attributeFlags.get(id) === 1;
  }

  /** Returns the tags with this local name, in any namespace and of either kind. */
  named(local: string): readonly Tag[] {
    return this.byLocalName.get(local) ?? remember(this.byLocalName, local, this.search(local));
  }

  *[Symbol.iterator](): Iterator<Tag> {
    for (let id = DOCUMENT_TAG + 1; id < this.length; id++) yield this.read(id);
  }

  private read(id: number): Tag {
    const key = this.keys.get(id);
    const space = key.indexOf(' ');
    const kind = id === DOCUMENT_TAG ? 'document' : key[space + 1] === 'e' ? 'element' : 'attribute';
    return { id, kind, uri: key.slice(space + 2), local: key.slice(0, space) };
  }

  private search(local: string): Tag[] {
    const prefix = `${local} `;
    let low = 0;
    for (let high = this.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.keys.get(this.order.get(middle)) < prefix) low = middle + 1;
      else high = middle;
    }
    const tags: Tag[] = [];
    for (; low < this.length; low++) {
      const tag = this.read(this.order.get(low));
      if (tag.local !== local) break;
      tags.push(tag);
    }
    return tags;
  }
}

/** Sorts tags by where a store first has them, so that the order does not depend on how it is cut into parts. */
export function inOrderOfAppearance(tags: readonly Tag[], tagsOfParts: readonly Tags[]): Tag[] {
  const unplaced = new Set(tags);
  const sorted: Tag[] = [];
  for (const tagsOfPart of tagsOfParts) {
    const here: [id: number, tag: Tag][] = [];
    for (const tag of unplaced) {
      const same = tagsOfPart.named(tag.local).find(({ kind, uri }) => kind === tag.kind && uri === tag.uri);
      if (!same) continue;
      here.push([same.id, tag]);
      unplaced.delete(tag);
    }
    for (const [, tag] of here.sort(([a], [b]) => a - b)) sorted.push(tag);
  }
  return sorted;
}
