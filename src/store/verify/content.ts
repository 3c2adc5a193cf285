/** Checks that each node's value is in exactly one place, and that its markup agrees with the index. */

import { SplitContent } from '../../tapes/content/split-content.js';
import type { Format1Content } from '../../tapes/format-1.js';
import {
  COMMENT,
  clusterOfCode,
  DOCUMENT,
  INSTRUCTION,
  isAttributeCode,
  isContainerCode,
  isTextCode,
  LEAF_TEXT,
  TEXT,
} from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { must } from './invariant.js';

export function checkContent(part: Part): void {
  const { content } = part;
  checkNames(part);
  if (content instanceof SplitContent) checkPlaces(part, content);
  else checkRegionCodes(part, content);
}

function checkNames({ nodes, levels, tags, content }: Part): void {
  // Nodes that are written alike share a record, so one that follows its like need not be read again.
  const checkedRecords = new Int32Array(levels.clusterCount).fill(-1);
  for (let id = 0; id < nodes.length; id++) {
    const code = nodes.code(id);
    if (code <= DOCUMENT) continue;
    const cluster = clusterOfCode(code);
    const record = content instanceof SplitContent ? content.markups.records.get(id) : id;
    if (checkedRecords[cluster] === record) continue;
    checkedRecords[cluster] = record;
    const written = content.writtenName(id);
    const isNamed = written.slice(written.indexOf(':') + 1) === tags.get(levels.tag(cluster)).local;
    must(isNamed, 'nodes', id, 'a node is written with the name of its tag');
  }
}

function checkPlaces({ nodes }: Part, { text, markups }: SplitContent): void {
  const { starts, tape } = text;
  const coversTape =
    starts.length === nodes.length + 1 &&
    starts.get(0) === 0 &&
    starts.get(nodes.length) === tape.range.bytes;
  must(coversTape, 'regions', 0, 'the regions cover the document tape');
  for (let id = 0; id < nodes.length; id++) {
    const code = nodes.code(id);
    const length = starts.get(id + 1) - starts.get(id);
    must(length >= 0, 'regions', id, 'regions follow one another');
    if (code < DOCUMENT) {
      const { bytes, openStart } = markups.ofNode(id);
      const open = bytes.toString('latin1', openStart, openStart + '<!-'.length);
      const isOfKind =
        (open === '<!-') === (code === COMMENT) && open.startsWith('<?') === (code === INSTRUCTION);
      must(isOfKind, 'markup', id, 'a node is written as one of its kind');
    }
    const leafValue = text.leafValue(id, code);
    if (isContainerCode(code)) {
      must(length === 0, 'regions', id, 'an element has no text but that of the nodes below it');
      if (leafValue) checkLeaf(nodes, id, leafValue.to > leafValue.from);
    } else if (code === LEAF_TEXT) {
      must(leafValue !== undefined && length === 0, 'nodes', id, "a leaf's text is its value");
    } else if (code === TEXT || isAttributeCode(code)) {
      must(length > 0 === (leafValue === undefined), 'regions', id, 'a value is on exactly one tape');
    }
  }
}

function checkLeaf(nodes: Part['nodes'], element: number, hasText: boolean): void {
  const last = nodes.last(element);
  let child = element + 1;
  while (child <= last && isAttributeCode(nodes.code(child))) child++;
  const isLeaf = hasText ? child === last && nodes.code(child) === LEAF_TEXT : child > last;
  must(isLeaf, 'nodes', element, 'only a leaf has its value on the values tape');
}

/** In format 1, each node is a range of bytes of the document tape. */
function checkRegionCodes({ nodes }: Part, content: Format1Content): void {
  const { text } = content;
  const characterAt = (offset: number): string => text.read(offset, offset + 1).toString('latin1');
  for (let id = 0, position = 0; id < nodes.length; id++) {
    const code = nodes.code(id);
    const [start, end] = [content.start(id), content.end(id)];
    const limit = code === DOCUMENT ? text.range.bytes : content.end(nodes.parent(id));
    must(start >= position && end > start && end <= limit, 'nodes', id, 'region codes nest');
    position = nodes.last(id) > id ? start : end;
    if (code === DOCUMENT || isTextCode(code) || isAttributeCode(code)) continue;
    // The end of a long node is left unread, because that would read the tape out of order.
    const isNear = end - start <= text.range.buffer.pageSize;
    const isMarkup = characterAt(start) === '<' && (!isNear || characterAt(end - 1) === '>');
    must(isMarkup, 'nodes', id, 'markup starts with < and ends with >');
  }
}
