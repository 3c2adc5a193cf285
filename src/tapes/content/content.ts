import type { Slice } from '../../storage/pages/tape.js';

/** Text is given in pieces of about this size, so that a large node is never held whole. */
export const PIECE_BYTES: number = 1 << 16;

/** What a part's nodes say: their values, and their XML as it was written. All of it is in UTF-8. */
export interface Content {
  /** The result is valid until the next read from the store, and may be cut short after `enough` bytes. */
  stringValue(id: number, enough: number): Slice;
  /** Gives the string-value as buffers that the caller may keep. */
  stringValuePieces(id: number): Generator<Uint8Array>;
  /** Gives the XML of any node but a document node, as buffers to keep. The first holds all of the node's name. */
  xmlPieces(id: number): Generator<Uint8Array>;
  /** Gives the name of an element or an attribute with its prefix, or the target of a processing instruction. */
  writtenName(id: number): string;
  /** The result begins with an element's start tag. Its namespace declarations are whole, but not its values. */
  startTag(element: number): Buffer;
  /** Gives the size of a document as UTF-8 text. */
  documentBytes(document: number): number;
}

/** A name ends at whitespace, or at one of `/ = > ?`. */
export function endsName(byte: number): boolean {
  return byte <= 0x20 || byte === 0x2f || (byte >= 0x3d && byte <= 0x3f);
}
