/** Chooses a table's columns when none were given, so that they hold all the records' attributes and text. */

import { liveNodes } from '../query/nodes/tree.js';
import type { Part } from '../tapes/part.js';
import { inOrderOfAppearance, type Tag } from '../tapes/tags.js';
import { DistinctNames, RECORD_TAG_NAME, REST_NAME, TagNames, TEXT_NAME } from './names.js';
import { type Branch, isCut } from './outline/branch.js';
import { LIMITS_IN_WORDS, outlineOf } from './outline/outline.js';
import { type ChunksByPart, keyOf, recordPaths } from './outline/record-paths.js';
import type { RecordSource } from './record-source.js';
import type { Field } from './rows.js';

/** Keeps the elements whose text is not all in their children. */
const WITH_OWN_TEXT = '[not(*) or text()[normalize-space()]]';

/** Returns the fraction of a chunk's d-nodes that have no child element. */
function leafShare({ chunks, segments, tags }: Part, chunk: number): number {
  let leaves = 0;
  const first = chunks.firstSegment(chunk);
  for (let segment = first, end = first + chunks.segmentCount(chunk); segment < end; segment++) {
    let block = segments.firstBlock(segment);
    const blocksEnd = segments.firstBlock(segment + 1);
    while (block < blocksEnd && tags.isAttribute(chunks.tag(segments.blockChunk(block, chunk)))) block++;
    if (block === blocksEnd) leaves += segments.firstExtent(segment + 1) - segments.firstExtent(segment);
  }
  return leaves / chunks.nodeCount(chunk);
}

/**
 * Returns the child tags whose nodes are mostly leaves. A title is thus still a column when a few titles
 * contain markup.
 */
function leafTagsBelow(parents: ChunksByPart): Tag[] {
  const tallies = new Map<string, { tag: Tag; nodes: number; leaves: number }>();
  for (const [tree, chunks] of parents) {
    const { part } = tree;
    for (const chunk of [...chunks].flatMap((parent) => part.chunks.children(parent))) {
      const nodes = liveNodes(tree, chunk);
      if (nodes === 0) continue;
      const tag = part.tags.get(part.chunks.tag(chunk));
      const key = keyOf(tag);
      const tally = tallies.get(key) ?? { tag, nodes: 0, leaves: 0 };
      tally.nodes += nodes;
      tally.leaves += nodes * leafShare(part, chunk);
      tallies.set(key, tally);
    }
  }
  return [...tallies.values()].filter(({ nodes, leaves }) => leaves * 2 > nodes).map(({ tag }) => tag);
}

/** Lists the fields for a branch and those below it. Inside prose, only attributes need a column. */
function fieldsFrom(branch: Branch, name: string, xpath: string, isInProse: boolean): Field[] {
  const fields: Field[] = [];
  if (branch.isAttribute || (branch.hasText && !isInProse)) {
    const isWhole = branch.isProse || !branch.hasElements;
    fields.push([name, isWhole ? xpath : xpath + WITH_OWN_TEXT]);
  }
  for (const child of branch.children.values())
    fields.push(...fieldsFrom(child, `${name}_${child.name}`, `${xpath}/${child.step}`, branch.isProse));
  return fields;
}

/** Returns an XPath for the record's children under which the outline leaves something out. */
function restOf(record: Branch): string {
  if (record.hasRest) return '*';
  return [...record.children.values()]
    .filter(isCut)
    .map(({ step }) => step)
    .join(' | ');
}

/**
 * The first columns are the record's attributes, its children that are mostly leaves, and its text if it is a
 * leaf or there is nothing else. Programs rely on their names and order, so all other columns follow them.
 */
export function defaultFields(
  source: RecordSource,
  ignoresNamespaces: boolean,
): { fields: Field[]; notes: string[] } {
  const paths = recordPaths(source);
  const tagNames = new TagNames(source, ignoresNamespaces);
  const tags = inOrderOfAppearance(
    leafTagsBelow(paths.chunks),
    source.trees.map(({ part }) => part.tags),
  );
  const names = new DistinctNames();
  const nameOfXPath = new Map<string, string>();
  const addFirst = (name: string, xpath: string): void => {
    if (!nameOfXPath.has(xpath)) nameOfXPath.set(xpath, names.take(name));
  };
  for (const kind of ['attribute', 'element'])
    for (const tag of tags) if (tag.kind === kind) addFirst(tagNames.name(tag), tagNames.step(tag));
  if (paths.hasOwnText || (paths.hasElements && tags.length === 0)) addFirst(TEXT_NAME, '.');

  const { record, hasSeveralTags } = outlineOf(source, paths, tagNames, new Set(nameOfXPath.keys()));
  const add = (name: string, xpath: string): void => {
    if (!nameOfXPath.has(xpath.replace(WITH_OWN_TEXT, ''))) nameOfXPath.set(xpath, names.takeForSql(name));
  };
  for (const child of record.children.values())
    for (const [name, xpath] of fieldsFrom(child, child.name, child.step, false)) add(name, xpath);
  if (record.hasText && !nameOfXPath.has('.'))
    add(TEXT_NAME, record.isProse ? '.' : `self::*${WITH_OWN_TEXT}`);
  if (hasSeveralTags) add(RECORD_TAG_NAME, ignoresNamespaces ? 'local-name()' : 'name()');
  const notes: string[] = [];
  if (isCut(record)) {
    const xpath = `serialize(${restOf(record)})`;
    add(REST_NAME, xpath);
    notes.push(`${LIMITS_IN_WORDS}, so the rest is in the column "${nameOfXPath.get(xpath)}" as XML`);
  }
  return { fields: [...nameOfXPath].map(([xpath, name]) => [name, xpath]), notes };
}
