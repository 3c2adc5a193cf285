/** What `recover` can repair. */
export type RepairKind =
  | 'control-character'
  | 'control-reference'
  | 'bare-ampersand'
  | 'stray-byte'
  | 'space-before-declaration'
  | 'text-between-documents'
  | 'malformed-document'
  | 'truncated-end'
  | 'html-entity'
  | 'surrogate-pair'
  | 'lone-surrogate'
  | 'noncharacter'
  | 'unbound-prefix'
  | 'text-before-root'
  | 'text-after-root'
  | 'malformed-record'
  | 'malformed-wrapper';

/** All the repairs of one kind in one document. */
export interface Repair {
  document: string;
  kind: RepairKind;
  /** A description in the plural, such as "illegal control characters removed". */
  description: string;
  count: number;
  /** The line and column of the first such repair in the source. Both count from 1. */
  line: number;
  column: number;
}
