import { Slice } from '../../storage/pages/tape.js';
import {
  clusterOfCode,
  DOCUMENT,
  ESCAPED_TEXT,
  isAttributeCode,
  isElementCode,
  NO_NODE,
} from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { must } from './invariant.js';

const LESS_THAN = 0x3c;
const GREATER_THAN = 0x3e;

/** The nodes form trees whose regions nest, and the levels tape lists each d-node once, in its cluster. */
export function checkNodes(part: Part): void {
  const { nodes, levels, documents, text } = part;
  const piece = new Slice();
  const byteAt = (offset: number): number => text.piece(offset, offset + 1, piece).bytes[piece.from];
  const open: { id: number; last: number; end: number }[] = [];
  const rowsSeen = new Int32Array(levels.clusterCount);
  let document = -1;
  let position = 0;
  for (let id = 0; id < nodes.length; id++) {
    while (open.length > 0 && open[open.length - 1].last < id) position = (open.pop() as { end: number }).end;
    const parent = open[open.length - 1];
    const code = nodes.code(id);
    const [last, start, end] = [nodes.last(id), nodes.start(id), nodes.end(id)];
    must(
      nodes.parent(id) === (parent?.id ?? NO_NODE),
      'nodes',
      id,
      "a node's parent is the nearest node that holds it",
    );
    must((code === DOCUMENT) === !parent, 'nodes', id, 'only a document node has no parent');
    must(last >= id && last <= (parent?.last ?? nodes.length - 1), 'nodes', id, 'subtrees nest');
    must(
      start >= position && end > start && end <= (parent?.end ?? text.range.bytes),
      'nodes',
      id,
      'region codes nest',
    );
    if (code === DOCUMENT) {
      must(
        ++document < documents.length && documents.columns.root.get(document) === id,
        'nodes',
        id,
        'each document is listed',
      );
    } else if (isAttributeCode(code)) {
      must(
        id - 1 === parent.id || (isAttributeCode(nodes.code(id - 1)) && nodes.parent(id - 1) === parent.id),
        'nodes',
        id,
        'attributes come first',
      );
    } else if (code > ESCAPED_TEXT) {
      must(byteAt(start) === LESS_THAN, 'nodes', id, 'markup starts with <');
      must(
        end - start > text.range.buffer.pageSize || byteAt(end - 1) === GREATER_THAN,
        'nodes',
        id,
        'markup ends with >',
      );
    }
    if (code >= DOCUMENT) checkListed(part, id, code, open.length, rowsSeen);
    const canHold = code === DOCUMENT || isElementCode(code);
    must(canHold || last === id, 'nodes', id, 'only elements and documents have nodes below them');
    if (canHold) open.push({ id, last, end });
    position = canHold ? start : end;
  }
  must(document + 1 === documents.length, 'documents', document + 1, 'each has a document node');
  checkClusters(part, rowsSeen);
}

function checkListed(
  { nodes, levels, tags }: Part,
  id: number,
  code: number,
  level: number,
  rowsSeen: Int32Array,
): void {
  const cluster = clusterOfCode(code);
  must(
    cluster < levels.clusterCount && levels.level(cluster) === level,
    'nodes',
    id,
    "a node is at its cluster's level",
  );
  if (rowsSeen[cluster] === 0) {
    const isAttribute = tags.get(levels.tag(cluster)).kind === 'attribute';
    must(isAttribute === isAttributeCode(code), 'nodes', id, "a node is of its tag's kind");
  }
  const row = levels.firstRow(cluster) + rowsSeen[cluster]++;
  const isListed =
    row < levels.endRow(cluster) && levels.id.get(row) === id && levels.size.get(row) === nodes.last(id) - id;
  must(isListed, 'levels', row, 'a cluster lists its d-nodes in document order');
}

function checkClusters({ levels, tags }: Part, rowsSeen: Int32Array): void {
  for (const [cluster, rows] of rowsSeen.entries()) {
    must(
      rows === levels.endRow(cluster) - levels.firstRow(cluster),
      'clusters',
      cluster,
      'a cluster lists nothing else',
    );
  }
  let listed = 0;
  for (let tag = 0; tag < tags.length; tag++) {
    must(
      tags.named(tags.get(tag).local).some(({ id }) => id === tag),
      'tags',
      tag,
      'a tag is found by its name',
    );
    must(
      tags.isAttribute(tag) === (tags.get(tag).kind === 'attribute'),
      'tags',
      tag,
      'its kind is that of its key',
    );
    let level = -1;
    for (const cluster of levels.clustersOf(tag)) {
      must(
        levels.tag(cluster) === tag && levels.level(cluster) > level,
        'clusters',
        cluster,
        "a tag's clusters are listed by level",
      );
      level = levels.level(cluster);
      listed++;
    }
  }
  must(listed === levels.clusterCount, 'clusters', listed, 'each is listed under its tag');
}
