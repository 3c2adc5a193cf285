import type { XNode } from '../model/items.js';
import type { NodeTest } from '../model/sequence-type.js';

/** The type of every attribute, and the types that it derives from. */
const ATTRIBUTE_TYPES: readonly string[] = ['untypedAtomic', 'anyAtomicType', 'anySimpleType', 'anyType'];

export function matchesNode(node: XNode, test: NodeTest): boolean {
  if (test.nodeKind !== undefined && test.nodeKind !== node.kind) return false;
  if (test.local !== undefined && test.local !== node.name?.local) return false;
  if (test.uri !== undefined && test.uri !== node.name?.uri) return false;
  if (test.annotation !== undefined && !hasType(node, test.annotation)) return false;
  return test.rootElement === undefined || hasRootElement(node, test.rootElement);
}

function hasType(node: XNode, type: string): boolean {
  if (node.kind === 'attribute') return ATTRIBUTE_TYPES.includes(type);
  return type === 'anyType' || (type === 'untyped' && !node.hasAnyType());
}

function hasRootElement(document: XNode, test: NodeTest): boolean {
  const content = document.children().filter(({ kind }) => kind === 'element' || kind === 'text');
  return content.length === 1 && matchesNode(content[0], test);
}
