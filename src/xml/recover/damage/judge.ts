// Decides how much text a fault spoils. Nothing here runs on a well-formed document, except to confirm that a
// record is closed. Positions are window indexes.

import { LIST_BYTES, LIST_CHILDREN, type RecordNames } from '../open-elements.js';
import type { LooseTag, LooseTags } from './loose-tags.js';

/** How far to look for a sibling, or for an end tag where they are known to go missing. */
const NEARBY_BYTES = 2 ** 15;
/** Each wrapper that is found costs a pass over its text, so a deeper element is always a record. */
const MAX_WRAPPER_DEPTH = 32;
const MAX_OPEN_TAGS = 2 ** 16;
const MIN_LIST_ITEMS = 3;
const MIN_LIST_ROWS = 5;

export interface Surroundings {
  tags: LooseTags;
  /** The names of the root and the wrappers. */
  ancestors: string[];
  hasNoWrappers: boolean;
  records: RecordNames;
  /** The offset in the text of the window's first byte. */
  offset: number;
}

/** How far an element reaches, and what it holds. */
class Outline {
  /** What ends it: its own end tag, that of an ancestor, the end of the input, or the limit of the search. */
  ending: 'closed' | 'ancestor' | 'input' | 'limit' = 'limit';
  end = 0;
  /** The first tag inside it that may begin the next record, and the first that has the element's own name. */
  nextRecord: number | undefined = undefined;
  namesake: number | undefined = undefined;
  /** The number of children with each name, of children with elements inside, and of those with several attributes. */
  readonly children = new Map<string, number>();
  parents = 0;
  rows = 0;
  /** True if two elements of one name follow each other anywhere inside. */
  holdsRepeat = false;
  /** True if the end tag of a known kind of record stands where its own should. */
  endsAsRecord = false;
}

interface OpenTag {
  name: string;
  lastChild: string | undefined;
}

function isEndTag({ kind }: LooseTag): boolean {
  return kind === 'end' || kind === 'cut-end';
}

/** Whether a tag closes a wrapper. It does not if the records, or the open one, plainly go on after it. */
function closesAncestor(
  tag: LooseTag,
  openNames: Map<string, number>,
  { tags, ancestors }: Surroundings,
): boolean {
  if (tag.kind !== 'end' || !ancestors.includes(tag.name)) return false;
  const next = tags.next(tag.end);
  return next === undefined || ancestors.includes(next.name) || !openNames.get(next.name);
}

/** Reads the element that `first` begins, up to `limit` at most. An end tag that matches no open tag is ignored. */
function outlineOf(first: LooseTag, around: Surroundings, limit = Number.POSITIVE_INFINITY): Outline {
  const { tags, records, offset } = around;
  const outline = new Outline();
  if (first.kind === 'empty') return Object.assign(outline, { ending: 'closed', end: first.end });
  const open: OpenTag[] = [{ name: first.name, lastChild: undefined }];
  const openNames = new Map([[first.name, 1]]);
  const indent = tags.indentAt(first.start);
  const isKnown = records.counts.has(first.name);
  // A name that only one record has may be a field of a new kind of record, as `title` is in RSS.
  const minCount = isKnown ? 1 : 2;
  let indentTells = indent >= 0;
  let strayName: string | undefined;
  let stop = limit;
  for (let tag = tags.next(first.end); tag !== undefined; tag = tags.next(tag.end)) {
    const { name, start } = tag;
    outline.end = start;
    if (start >= stop || open.length > MAX_OPEN_TAGS) return outline;
    if (isEndTag(tag)) {
      strayName = undefined;
      if (openNames.get(name)) {
        for (let closed = ''; closed !== name; openNames.set(closed, (openNames.get(closed) ?? 0) - 1))
          closed = (open.pop() as OpenTag).name;
        if (open.length === 0) return Object.assign(outline, { ending: 'closed', end: tag.end });
      } else if (closesAncestor(tag, openNames, around)) {
        return Object.assign(outline, { ending: 'ancestor' });
      } else if (open[0].lastChild !== name) {
        strayName = name;
        outline.endsAsRecord ||= open.length === 1 && records.counts.has(name);
      }
      continue;
    }

    if (name === first.name) outline.namesake ??= start;
    if (outline.nextRecord === undefined) {
      const isField = (records.fields.get(name) ?? Number.POSITIVE_INFINITY) < offset + first.start;
      const isAligned = indentTells && tags.indentAt(start) === indent;
      // Where a first child is aligned with its parent, the text is not indented.
      if (isAligned && open[0].lastChild === undefined) indentTells = false;
      const isRecordName = (records.counts.get(name) ?? 0) >= minCount || name === strayName;
      if (name === first.name || (!isField && (isRecordName || (isAligned && indentTells))))
        outline.nextRecord = start;
    }
    const likelyEnd = isKnown ? outline.nextRecord : outline.namesake;
    if (records.hasLostEndTag && likelyEnd !== undefined) stop = Math.min(stop, likelyEnd + NEARBY_BYTES);
    strayName = undefined;
    const parent = open[open.length - 1];
    outline.holdsRepeat ||= parent.lastChild === name || parent.name === name;
    if (open.length === 2 && parent.lastChild === undefined) outline.parents++;
    // A child whose end tag is missing holds its later siblings.
    if (open.length === 1 || name === open[1].name) {
      outline.children.set(name, (outline.children.get(name) ?? 0) + 1);
      if (tag.attributes > 1) outline.rows++;
    }
    parent.lastChild = name;
    if (tag.kind !== 'empty') {
      open.push({ name, lastChild: undefined });
      openNames.set(name, (openNames.get(name) ?? 0) + 1);
    }
  }
  return Object.assign(outline, { ending: tags.reachesEnd ? 'input' : 'limit', end: tags.end });
}

/** Whether the element that `first` begins has an end tag. */
export function isClosed(first: LooseTag, around: Surroundings): boolean {
  return outlineOf(first, around).ending === 'closed';
}

/** Whether an element is plainly a list of records, although it may have siblings of its own name. */
function isList({ children, parents, rows, end }: Outline, first: LooseTag, isTagSound: boolean): boolean {
  let all = 0;
  let items = 0;
  for (const count of children.values()) {
    all += count;
    items = Math.max(items, count);
  }
  if (all >= LIST_CHILDREN && end - first.start > LIST_BYTES) return true;
  // A small list is not worth keeping without the attributes that tell it from its siblings.
  if (items < MIN_LIST_ITEMS || !isTagSound) return false;
  if (parents > 0 && 2 * parents >= items - 1) return all - items <= items / 4;
  // Rows of attributes may be the fields of one record, as the tags of an OpenStreetMap node are.
  const minRows = first.attributes > 1 ? LIST_CHILDREN : MIN_LIST_ROWS;
  return all === items && items >= minRows && 2 * rows > items;
}

/** Whether a sibling with a name comes soon after an index. */
function hasLaterSibling(name: string, from: number, { tags }: Surroundings): boolean {
  let depth = 0;
  for (
    let tag = tags.next(from);
    tag !== undefined && tag.start < from + NEARBY_BYTES;
    tag = tags.next(tag.end)
  ) {
    if (isEndTag(tag)) depth--;
    else if (depth === 0 && tag.name === name) return true;
    else if (tag.kind !== 'empty') depth++;
    if (depth < 0) break;
  }
  return false;
}

export interface Verdict {
  /** A wrapper stays, and the fault is looked for among its children. A record is dropped. */
  isWrapper: boolean;
  /** Where the element ends. For a wrapper, it is set only if the end tag is missing and a sibling follows. */
  end: number | undefined;
  lacksEndTag: boolean;
}

/** Judges the child of a wrapper that holds a fault. `first` is its start tag. */
export function judgeElement(first: LooseTag, isTagSound: boolean, around: Surroundings): Verdict {
  let outline = outlineOf(first, around);
  const { ending, nextRecord, namesake } = outline;
  const isKnown = around.records.counts.has(first.name);
  const lacksEndTag = ending !== 'closed';
  const sibling =
    lacksEndTag && (ending !== 'limit' || isKnown || namesake !== undefined) ? nextRecord : undefined;
  if (ending === 'limit' && sibling === undefined) return { isWrapper: true, end: undefined, lacksEndTag };
  if (sibling !== undefined) outline = outlineOf(first, around, sibling);
  else if (first.kind === 'cut' && lacksEndTag && !isKnown)
    return { isWrapper: false, end: first.end, lacksEndTag };

  const { end, holdsRepeat } = outline;
  const isUnique = (): boolean =>
    !isKnown && sibling === undefined && !hasLaterSibling(first.name, end, around);
  const isWrapper =
    !around.hasNoWrappers &&
    around.ancestors.length < MAX_WRAPPER_DEPTH &&
    (isList(outline, first, isTagSound) ||
      (holdsRepeat && !(lacksEndTag && outline.endsAsRecord) && isUnique()));
  return { isWrapper, end: isWrapper ? sibling : end, lacksEndTag };
}

/**
 * Returns the end of a fault that lies between records and is not in a start tag. It is the next tag, unless
 * the fault is in the start tag of a record, whose end tag then comes before the next record.
 */
export function fragmentEnd(at: number, around: Surroundings): number {
  const { tags, records, ancestors } = around;
  const next = tags.next(at);
  if (next === undefined) return tags.end;
  if (next.start === at) return next.end;
  let depth = 0;
  for (let tag: LooseTag | undefined = next; tag !== undefined; tag = tags.next(tag.end)) {
    if (tag.start > at + NEARBY_BYTES) break;
    if (!isEndTag(tag)) {
      if (depth === 0 && records.counts.has(tag.name) && !records.fields.has(tag.name)) break;
      if (tag.kind !== 'empty') depth++;
    } else if (depth-- === 0) {
      const isOwn = !ancestors.includes(tag.name) && tags.mentions(tag.name, at, next.start);
      return isOwn ? tag.end : next.start;
    }
  }
  return next.start;
}
