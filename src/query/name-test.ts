import type { Part } from '../tapes/part.js';
import type { TagKind } from '../tapes/tags.js';
import type { NameTest } from '../xpath/ast.js';

/**
 * Returns the tags that pass a name test, in ascending order. Returns undefined if every tag of the kind
 * passes.
 */
export function tagsPassing(part: Part, { uri, local }: NameTest, kind: TagKind): number[] | undefined {
  if (uri === undefined && local === undefined) return undefined;
  const ids: number[] = [];
  for (const tag of local === undefined ? part.tags : part.tags.named(local)) {
    if (tag.kind === kind && (uri === undefined || tag.uri === uri)) ids.push(tag.id);
  }
  return ids.length > 1 ? ids.sort((a, b) => a - b) : ids;
}
