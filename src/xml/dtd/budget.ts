import { Fault } from '../fault.js';

/** Entities and attribute defaults may add this many bytes to any document. */
export const FREE_EXPANSION_BYTES = 16 * 2 ** 20;
/** Beyond the free bytes, expansion may add this many times the input read so far. */
export const MAX_EXPANSION_RATIO = 100;
/** An expansion inside a DTD, or inside one tag, is held in memory, so it also has this fixed limit. */
export const MAX_HELD_EXPANSION_BYTES = 256 * 2 ** 20;
/** How deep entities may lie inside one another. */
export const MAX_ENTITY_DEPTH = 64;

/** Limits how much text a document's entities and attribute defaults may add. */
export class ExpansionBudget {
  /** The input read so far. */
  documentBytes = 0;
  dtdFileBytes = 0;
  spent = 0;

  /** Charges `bytes` to the budget, and must be called before expanding them. A fault is reported at `at`. */
  spend(bytes: number, at: number): void {
    this.spent += bytes;
    const input = this.documentBytes + this.dtdFileBytes;
    if (this.spent <= FREE_EXPANSION_BYTES + MAX_EXPANSION_RATIO * input) return;
    throw new Fault(
      at,
      `entities and attribute defaults expand past the limit of ${FREE_EXPANSION_BYTES / 2 ** 20} MiB ` +
        `plus ${MAX_EXPANSION_RATIO} times the input read`,
      'LIMIT_EXCEEDED',
    );
  }
}

/** Throws if an expansion is too large to hold in memory. `what` names it in the message. */
export function checkHeld(bytes: number, what: string, at: number): void {
  if (bytes <= MAX_HELD_EXPANSION_BYTES) return;
  const limit = `${MAX_HELD_EXPANSION_BYTES / 2 ** 20} MiB`;
  throw new Fault(at, `${what} expands past the limit of ${limit}`, 'LIMIT_EXCEEDED');
}

export function checkDepth(depth: number, at: number): void {
  if (depth <= MAX_ENTITY_DEPTH) return;
  throw new Fault(at, `entities are nested deeper than the limit of ${MAX_ENTITY_DEPTH}`, 'LIMIT_EXCEEDED');
}
