import { requireModule } from '../../support/package-files.js';
import { AMPERSAND, HASH, INCOMPLETE, isIllegalControl } from '../characters.js';
import type { Dtd } from '../dtd/dtd.js';
import { Fault } from '../fault.js';
import { BARE, isEntityReference, isSurrogate, referencedCode, referenceEnd } from '../syntax/references.js';
import { type Edit, NOTHING } from './held-text.js';
import type { RepairKind } from './repair.js';

const BARE_AMPERSAND: Edit = { kind: 'bare-ampersand', length: 1, replacement: Buffer.from('&amp;') };
const FIRST_LOW_SURROGATE = 0xdc00;

const htmlEdits = new Map<string, Edit>();

/** Returns the edit for a reference such as `&eacute;`, if HTML defines it. */
function htmlEdit(reference: string): Edit | undefined {
  let edit = htmlEdits.get(reference);
  if (edit === undefined) {
    const html = requireModule<typeof import('entities/decode')>('entities/decode', import.meta.url);
    const text = html.decodeHTMLStrict(reference);
    if (text === reference) return undefined;
    // An ASCII character stays a reference, because it may be markup, a quote or a line end.
    const escaped = text.replace(/[\t-~]/g, (character) => `&#${character.charCodeAt(0)};`);
    edit = { kind: 'html-entity', length: reference.length, replacement: Buffer.from(escaped) };
    htmlEdits.set(reference, edit);
  }
  return edit;
}

/** Returns the edit for the whole entity reference at `bytes[at..end)`, if only HTML defines it. */
export function entityRepair(bytes: Buffer, at: number, end: number, dtd: Dtd): Edit | undefined {
  if (dtd.entities.find(bytes, at + 1, end - 1) !== undefined) return undefined;
  return htmlEdit(bytes.toString('latin1', at, end));
}

/**
 * Examines the `&` at `at`. Returns the edit that repairs it, or else the index past the reference, or INCOMPLETE.
 * An entity that neither the DTD nor HTML defines is left for the scanner to refuse.
 */
export function referenceRepair(bytes: Buffer, at: number, end: number, dtd: () => Dtd): Edit | number {
  const next = referenceEnd(bytes, at, end);
  if (next === BARE) return BARE_AMPERSAND;
  if (next === INCOMPLETE) return INCOMPLETE;
  if (bytes[at + 1] !== HASH)
    return (isEntityReference(bytes, at) && entityRepair(bytes, at, next, dtd())) || next;

  const code = referencedCode(bytes, at, next);
  if (code < 0) throw new Fault(at, 'a malformed character reference');
  if (isIllegalControl(code)) return removal('control-reference', next - at);
  if (code === 0xfffe || code === 0xffff) return removal('noncharacter', next - at);
  if (!isSurrogate(code)) return next;
  if (code < FIRST_LOW_SURROGATE) {
    const pairEnd = bytes[next] === AMPERSAND ? referenceEnd(bytes, next, end) : BARE;
    if (next === end || pairEnd === INCOMPLETE) return INCOMPLETE;
    const low = pairEnd !== BARE && bytes[next + 1] === HASH ? referencedCode(bytes, next, pairEnd) : -1;
    if (low >= FIRST_LOW_SURROGATE && isSurrogate(low)) {
      const replacement = Buffer.from(String.fromCharCode(code, low));
      return { kind: 'surrogate-pair', length: pairEnd - at, replacement };
    }
  }
  return { kind: 'lone-surrogate', length: next - at, replacement: REPLACEMENT_CHARACTER };
}

const REPLACEMENT_CHARACTER = Buffer.from('\ufffd');

function removal(kind: RepairKind, length: number): Edit {
  return { kind, length, replacement: NOTHING };
}
