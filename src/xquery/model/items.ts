/*
 * The items of XQuery's data model. The four commonest atomic types are JavaScript's own:
 *
 *   xs:string  string      xs:boolean  boolean      xs:integer  bigint      xs:double  number
 *
 * Any other atomic value is `Boxed`. Every item that is an object has a `kind` that tells it from the others.
 */

import type { DateTime } from '../../xsd/date-time.js';
import type { Decimal } from '../../xsd/decimal.js';
import type { Duration } from '../../xsd/duration.js';
import { type AtomicType, XS } from './atomic-types.js';
import type { Namespaces, QName } from './names.js';
import type { NodeKind, Signature } from './sequence-type.js';

/** The value that each kind of boxed item holds. */
interface BoxedValues {
  untyped: string;
  /** This is for the types derived from `xs:string`. */
  string: string;
  anyURI: string;
  /** This is for the types derived from `xs:integer`. */
  integer: bigint;
  decimal: Decimal;
  /** The number has been rounded to single precision. */
  float: number;
  /** This is for `xs:dateTime`, `xs:date`, `xs:time` and the five partial dates. */
  moment: DateTime;
  duration: Duration;
  QName: QName;
  binary: Uint8Array;
}

export type BoxedKind = keyof BoxedValues;

export class Boxed<Kind extends BoxedKind> {
  readonly kind: Kind;
  readonly type: AtomicType;
  readonly value: BoxedValues[Kind];

  constructor(kind: Kind, type: AtomicType, value: BoxedValues[Kind]) {
    this.kind = kind;
    this.type = type;
    this.value = value;
  }
}

export type AnyBoxed = { [Kind in BoxedKind]: Boxed<Kind> }[BoxedKind];
export type Atomic = string | boolean | bigint | number | AnyBoxed;
export type Item = Atomic | XNode | FunctionItem;
/** A sequence is never changed once it has been handed on. */
export type Sequence = readonly Item[];

export const EMPTY: readonly never[] = [];

/** A node of a stored document, or of a tree that the query has built. No node has a schema type. */
export abstract class XNode {
  abstract readonly kind: NodeKind;
  /** A processing instruction's target and a namespace node's prefix are local names. */
  abstract readonly name: QName | undefined;
  abstract readonly parent: XNode | undefined;
  /**
   * Nodes are in document order by `tree` and then by `position`, and two objects with the same pair are the
   * same node. All stored nodes have the tree 0, and their ids as positions.
   */
  abstract readonly tree: number;
  abstract readonly position: number;

  abstract stringValue(): string;
  abstract attributes(): readonly XNode[];
  abstract children(): readonly XNode[];
  /** Gives an element's namespaces, apart from `xml`. Any other node has none. */
  abstract inScopeNamespaces(): Namespaces;
  /** Gives the base URI of the node's tree, before any `xml:base` is applied. */
  abstract treeBaseUri(): string | undefined;
  /** Gives the name by which `doc` finds a document node. Any other node has none. */
  abstract documentUri(): string | undefined;
  /** Tells whether the node is an attribute of type ID. */
  abstract isId(): boolean;

  /** Gives the children one by one. A stored node overrides this, so that millions are never held at once. */
  eachChild(): Iterable<XNode> {
    return this.children();
  }

  /** Gives the highest `position` in the node's subtree. A stored node overrides this, and reads no children. */
  lastPosition(): number {
    let last: XNode = this;
    for (let below = last.children(); below.length > 0; below = last.children())
      last = below[below.length - 1];
    return (last.attributes().at(-1) ?? last).position;
  }

  /** Tells whether the node is an element of type `xs:anyType`, as `declare construction preserve` makes them. */
  hasAnyType(): boolean {
    return false;
  }

  /** Gives a stored document's text, with its DOCTYPE, in pieces of UTF-8. */
  writtenDocument(): Iterable<Uint8Array> | undefined {
    return undefined;
  }

  /** Gives a stored element's XML as it was written, made to stand alone, in pieces of UTF-8. */
  writtenXml(): Iterable<Uint8Array> | undefined {
    return undefined;
  }

  /** Finds the elements of a stored node's document that have one of the IDs. Any other tree must be searched. */
  elementsWithIds(_ids: readonly string[]): readonly XNode[] | undefined {
    return undefined;
  }
}

/** A function, a map or an array. It keeps whatever context it needs, so a call takes only arguments. */
export abstract class FunctionItem {
  abstract readonly kind: 'function' | 'map' | 'array';
  abstract readonly name: QName | undefined;
  abstract readonly signature: Signature;

  /** The caller has checked the number of arguments. The function converts them to its parameters' types. */
  abstract call(args: readonly Sequence[]): Sequence;

  /** Gives the items in an array, with nested arrays flattened. A map or a function has none. */
  contents(): Sequence | undefined {
    return undefined;
  }
}

export function isAtomic(item: Item): item is Atomic {
  return typeof item !== 'object' || item instanceof Boxed;
}

export function typeOfAtomic(value: Atomic): AtomicType {
  if (typeof value === 'object') return value.type;
  if (typeof value === 'string') return XS.string;
  if (typeof value === 'boolean') return XS.boolean;
  return typeof value === 'bigint' ? XS.integer : XS.double;
}

export function untyped(text: string): Boxed<'untyped'> {
  return new Boxed('untyped', XS.untypedAtomic, text);
}

export function anyUri(text: string): Boxed<'anyURI'> {
  return new Boxed('anyURI', XS.anyURI, text);
}

export function decimal(value: Decimal): Boxed<'decimal'> {
  return new Boxed('decimal', XS.decimal, value);
}

export function float(value: number): Boxed<'float'> {
  return new Boxed('float', XS.float, Math.fround(value));
}

export function qName(name: QName): Boxed<'QName'> {
  return new Boxed('QName', XS.QName, name);
}

/** Orders two nodes in document order. The result is 0 for the same node. */
export function compareNodes(a: XNode, b: XNode): number {
  return a.tree - b.tree || a.position - b.position;
}
