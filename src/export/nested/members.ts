/** Lays out a branch of the outline as an object. Nested records and linked tables share this layout. */

import { DistinctNames, RECORD_TAG_NAME, REST_NAME, TEXT_NAME } from '../names.js';
import { type Branch, isCut } from '../outline/branch.js';
import { LIMITS_IN_WORDS, type Outline } from '../outline/outline.js';

/** A member holds a child branch, the element's own text, the XML that is past the limits, or its tag. */
export type Member =
  | { readonly kind: 'child'; readonly name: string; readonly branch: Branch }
  | { readonly kind: 'text' | 'rest' | 'tag'; readonly name: string };

/** Whether a branch is only ever text, and so is given as a string and not as an object. */
export function isPlain(branch: Branch): boolean {
  return branch.children.size === 0 && !branch.hasRest;
}

/** Lists an object's members. The document's names are taken first, so in a clash it is `text` or `xml` that gets `_2`. */
export function membersOf(branch: Branch, outline: Outline): Member[] {
  const names = new DistinctNames();
  const members = [...branch.children.values()].map(
    (child): Member => ({ kind: 'child', name: names.take(child.name), branch: child }),
  );
  if (branch.hasText || isPlain(branch)) members.push({ kind: 'text', name: names.takeForSql(TEXT_NAME) });
  if (branch === outline.record && outline.hasSeveralTags)
    members.push({ kind: 'tag', name: names.takeForSql(RECORD_TAG_NAME) });
  if (branch.hasRest) members.push({ kind: 'rest', name: names.takeForSql(REST_NAME) });
  return members;
}

/** Returns the note for an outline that has reached its limits, if it has. */
export function notesOn(outline: Outline, holders: 'members' | 'columns'): string[] {
  if (!isCut(outline.record)) return [];
  return [`${LIMITS_IN_WORDS}, so the rest is kept as XML in ${holders} named "${REST_NAME}"`];
}
