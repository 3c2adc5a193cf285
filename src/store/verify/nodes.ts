import type { Families } from '../../tapes/levels.js';
import { clusterOfCode, DOCUMENT, isAttributeCode, isContainerCode, NO_NODE } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { must } from './invariant.js';

/** Checks that the nodes form trees, and that the levels tape lists each d-node once, in its cluster. */
export function checkNodes(part: Part): void {
  const { nodes, levels, documents, columns } = part;
  const open: { id: number; last: number; row: number }[] = [];
  const rowsSeen = new Int32Array(levels.clusterCount);
  let document = -1;
  for (let id = 0; id < nodes.length; id++) {
    while (open.length > 0 && open[open.length - 1].last < id) open.pop();
    const parent = open[open.length - 1];
    const code = nodes.code(id);
    const last = nodes.last(id);
    must(
      nodes.parent(id) === (parent?.id ?? NO_NODE),
      'nodes',
      id,
      "a node's parent is the nearest node that holds it",
    );
    must((code === DOCUMENT) === !parent, 'nodes', id, 'only a document node has no parent');
    must(last >= id && last <= (parent?.last ?? nodes.length - 1), 'nodes', id, 'subtrees nest');
    must(
      isContainerCode(code) || last === id,
      'nodes',
      id,
      'only elements and documents have nodes below them',
    );
    if (code === DOCUMENT) {
      const isListed = ++document < documents.length && documents.columns.root.get(document) === id;
      must(isListed, 'nodes', id, 'each document is listed');
    } else if (isAttributeCode(code)) {
      const followsAttribute = isAttributeCode(nodes.code(id - 1)) && nodes.parent(id - 1) === parent.id;
      must(id - 1 === parent.id || followsAttribute, 'nodes', id, 'attributes come first');
    }
    if (code < DOCUMENT) continue;
    const row = checkListed(part, id, code, open.length, rowsSeen);
    const isLinked = !columns || columns.families.parent.get(row) === (parent?.row ?? 0);
    must(isLinked, 'levelParents', row, "a row is linked to its parent's");
    if (isContainerCode(code)) open.push({ id, last, row });
  }
  must(document + 1 === documents.length, 'documents', document + 1, 'each has a document node');
  checkClusters(part, rowsSeen);
  if (columns) checkFamilies(part, columns.families);
}

/** The planner trusts these summaries to rule clusters out, so they must be exact. */
function checkFamilies({ levels }: Part, families: Families): void {
  for (let cluster = 0; cluster < levels.clusterCount; cluster++) {
    let [least, greatest, hasSiblings] = [Number.POSITIVE_INFINITY, 0, false];
    for (let row = levels.firstRow(cluster), end = levels.endRow(cluster), previous = -1; row < end; row++) {
      const parent = families.parent.get(row);
      least = Math.min(least, parent);
      greatest = Math.max(greatest, parent);
      hasSiblings ||= parent === previous;
      previous = parent;
    }
    const holds = (parents: number, row: number): boolean =>
      parents < levels.clusterCount && row >= levels.firstRow(parents) && row < levels.endRow(parents);
    const isExact =
      holds(families.firstParent.get(cluster), least) &&
      holds(families.lastParent.get(cluster), greatest) &&
      families.hasSiblings.get(cluster) === Number(hasSiblings);
    must(isExact, 'families', cluster, "it describes the parents of the cluster's rows");
  }
}

/** Returns the node's row. */
function checkListed(
  { nodes, levels, tags }: Part,
  id: number,
  code: number,
  level: number,
  rowsSeen: Int32Array,
): number {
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
  return row;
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
