/** The types that a query can name. */

import type { AtomicType } from './atomic-types.js';

export type NodeKind =
  'document' | 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction' | 'namespace';

/** A kind test. A name test is one too, whose `nodeKind` is the principal kind of its axis. */
export interface NodeTest {
  readonly kind: 'node';
  /** An absent field matches anything. A processing instruction's target is in `local`. */
  readonly nodeKind?: NodeKind;
  readonly uri?: string;
  readonly local?: string;
  /** The local name of the XML Schema type in `element(a, xs:untyped)` or `attribute(a, xs:string)`. */
  readonly annotation?: string;
  /** The test in `document-node(element(a))`. */
  readonly rootElement?: NodeTest;
}

export interface Signature {
  readonly parameters: readonly SequenceType[];
  readonly result: SequenceType;
}

/** The optional fields are absent in `function(*)`, `map(*)` and `array(*)`. */
export type ItemType =
  | { readonly kind: 'item' }
  | { readonly kind: 'atomic'; readonly type: AtomicType }
  | NodeTest
  | { readonly kind: 'function'; readonly signature?: Signature }
  | { readonly kind: 'map'; readonly entry?: { readonly key: AtomicType; readonly value: SequenceType } }
  | { readonly kind: 'array'; readonly member?: SequenceType };

/** The occurrence `0` is that of `empty-sequence()`, whose item type is `item()`. */
export type Occurrence = '0' | '1' | '?' | '*' | '+';

export interface SequenceType {
  readonly item: ItemType;
  readonly occurrence: Occurrence;
}

export const ANY_ITEM: ItemType = { kind: 'item' };
export const ANY_SEQUENCE: SequenceType = { item: ANY_ITEM, occurrence: '*' };
