/** Tells indentation from text that says something. */

import { isTextCode } from '../../tapes/nodes.js';
import type { Tree } from './tree.js';

const SHORT_TEXT_BYTES = 256;
/** The only bytes of XML text that are not above this one are white space. */
export const SPACE = 0x20;

/** Tells whether a node's string-value is empty or all white space. */
export function isBlank(tree: Tree, id: number): boolean {
  const { bytes, from, to } = tree.stringValue(id, SHORT_TEXT_BYTES);
  for (let at = from; at < to; at++) if (bytes[at] > SPACE) return false;
  if (to - from < SHORT_TEXT_BYTES) return true;
  for (const piece of tree.stringValuePieces(id)) if (piece.some((byte) => byte > SPACE)) return false;
  return true;
}

/** Tells whether one of an element's children is text that is more than white space. */
export function hasOwnText(tree: Tree, element: number): boolean {
  const { nodes } = tree.part;
  for (let child = element + 1, last = nodes.last(element); child <= last; child = nodes.last(child) + 1)
    if (isTextCode(nodes.code(child)) && !isBlank(tree, child)) return true;
  return false;
}
