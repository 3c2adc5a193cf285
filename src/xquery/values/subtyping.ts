/** The subtype relation of XQuery 3.1, section 2.5.6. */

import { type AtomicType, XS } from '../model/atomic-types.js';
import {
  ANY_SEQUENCE,
  type ItemType,
  type NodeTest,
  type Occurrence,
  type SequenceType,
  type Signature,
} from '../model/sequence-type.js';

export function allowsEmpty(occurrence: Occurrence): boolean {
  return occurrence !== '1' && occurrence !== '+';
}

export function allowsMany(occurrence: Occurrence): boolean {
  return occurrence === '*' || occurrence === '+';
}

export function exactlyOne(type: AtomicType): SequenceType {
  return { item: { kind: 'atomic', type }, occurrence: '1' };
}

/** Tells whether every value of type `a` is a value of type `b`. */
export function isSubtype(a: SequenceType, b: SequenceType): boolean {
  if (allowsEmpty(a.occurrence) && !allowsEmpty(b.occurrence)) return false;
  if (hasNoItems(a)) return true;
  if (b.occurrence === '0' || (allowsMany(a.occurrence) && !allowsMany(b.occurrence))) return false;
  return isItemSubtype(a.item, b.item);
}

/** Tells whether a function with the signature `a` can be used wherever one with `b` is wanted. */
export function isSubsignature(a: Signature, b: Signature): boolean {
  return (
    a.parameters.length === b.parameters.length &&
    isSubtype(a.result, b.result) &&
    b.parameters.every((parameter, i) => isSubtype(parameter, a.parameters[i]))
  );
}

function hasNoItems({ item, occurrence }: SequenceType): boolean {
  return occurrence === '0' || (item.kind === 'atomic' && item.type === XS.error);
}

function isItemSubtype(a: ItemType, b: ItemType): boolean {
  switch (b.kind) {
    case 'item':
      return true;
    case 'atomic':
      return a.kind === 'atomic' && a.type.derivesFrom(b.type);
    case 'node':
      return a.kind === 'node' && isNodeSubtype(a, b);
    case 'map':
      if (a.kind !== 'map') return false;
      if (!b.entry) return true;
      return (
        (a.entry?.key ?? XS.anyAtomicType).derivesFrom(b.entry.key) &&
        isSubtype(a.entry?.value ?? ANY_SEQUENCE, b.entry.value)
      );
    case 'array':
      return a.kind === 'array' && isSubtype(a.member ?? ANY_SEQUENCE, b.member ?? ANY_SEQUENCE);
    case 'function': {
      if (a.kind !== 'function' && a.kind !== 'map' && a.kind !== 'array') return false;
      if (!b.signature) return true;
      const signature = signatureOf(a);
      return signature !== undefined && isSubsignature(signature, b.signature);
    }
  }
}

function signatureOf(type: Extract<ItemType, { kind: 'function' | 'map' | 'array' }>): Signature | undefined {
  if (type.kind === 'function') return type.signature;
  if (type.kind === 'array')
    return { parameters: [exactlyOne(XS.integer)], result: type.member ?? ANY_SEQUENCE };
  // A map gives the empty sequence for a key that it lacks.
  const { item, occurrence } = type.entry?.value ?? ANY_SEQUENCE;
  const orEmpty = occurrence === '1' ? '?' : occurrence === '+' ? '*' : occurrence;
  return { parameters: [exactlyOne(XS.anyAtomicType)], result: { item, occurrence: orEmpty } };
}

function isNodeSubtype(a: NodeTest, b: NodeTest): boolean {
  if (b.nodeKind === undefined) return true;
  if (a.nodeKind !== b.nodeKind) return false;
  if (b.uri !== undefined && a.uri !== b.uri) return false;
  if (b.local !== undefined && a.local !== b.local) return false;
  if (b.rootElement) return a.rootElement !== undefined && isNodeSubtype(a.rootElement, b.rootElement);
  return b.annotation === undefined || isDerivedAnnotation(a.annotation, b.annotation);
}

function isDerivedAnnotation(a: string | undefined, b: string): boolean {
  if (a === b || b === 'anyType') return true;
  if (a === undefined || !Object.hasOwn(XS, a)) return false;
  const types: Readonly<Record<string, AtomicType>> = XS;
  return b === 'anySimpleType' || (Object.hasOwn(XS, b) && types[a].derivesFrom(types[b]));
}
