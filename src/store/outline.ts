import { liveNodes, type Tree } from '../query/nodes/tree.js';
import { ROOT_CHUNK } from '../tapes/chunks.js';
import { inOrderOfAppearance, type Tag, type Tags } from '../tapes/tags.js';
import type { Catalog } from './catalog.js';
import { rootPrefixes, tagSpeller } from './prefixes.js';
import type { PathCount } from './types.js';

/** One distinct path, with its chunk in each part that contains it. */
interface Branch {
  tag: Tag | undefined;
  depth: number;
  count: number;
  chunks: [Tree, number][];
}

/** Gives siblings the order that they would have if the store were one part. */
function inStoreOrder(siblings: Branch[], tagsOfParts: readonly Tags[]): Branch[] {
  if (siblings.length < 2 || tagsOfParts.length < 2) return siblings;
  const byTag = new Map(siblings.map((branch) => [branch.tag as Tag, branch]));
  return inOrderOfAppearance([...byTag.keys()], tagsOfParts).map((tag) => byTag.get(tag) as Branch);
}

function branchesBelow({ chunks: parents, depth }: Branch, tagsOfParts: readonly Tags[]): Branch[] {
  const byTag = new Map<string, Branch>();
  for (const [tree, parent] of parents) {
    const { chunks, tags } = tree.part;
    for (const chunk of chunks.children(parent)) {
      const count = liveNodes(tree, chunk);
      if (count === 0) continue;
      const tag = tags.get(chunks.tag(chunk));
      const key = `${tag.kind} ${tag.local} ${tag.uri}`;
      const branch = byTag.get(key) ?? { tag, depth: depth + 1, count: 0, chunks: [] };
      branch.count += count;
      branch.chunks.push([tree, chunk]);
      byTag.set(key, branch);
    }
  }
  const isElement = ({ tag }: Branch): number => Number(tag?.kind === 'element');
  return inStoreOrder([...byTag.values()], tagsOfParts).sort((a, b) => isElement(a) - isElement(b));
}

/**
 * Yields the merged 1-indexes of all parts. A path comes before those below it, and attributes come before
 * elements.
 */
export function* outline(catalog: Catalog): Generator<PathCount> {
  const spell = tagSpeller(rootPrefixes(catalog));
  const root: Branch = {
    tag: undefined,
    depth: 0,
    count: 0,
    chunks: catalog.parts.map(({ tree }) => [tree, ROOT_CHUNK]),
  };
  const tagsOfParts = catalog.parts.map(({ tree }) => tree.part.tags);
  const pending = [root];
  const paths = [''];
  for (let branch = pending.pop(); branch; branch = pending.pop()) {
    const { tag, depth, count } = branch;
    if (tag) {
      const name = (tag.kind === 'attribute' ? '@' : '') + spell(tag);
      paths[depth] = `${paths[depth - 1]}/${name}`;
      yield { path: paths[depth], name, depth, count };
    }
    for (const below of branchesBelow(branch, tagsOfParts).reverse()) pending.push(below);
  }
}
