import type { ItemType, NodeTest, SequenceType } from '../model/sequence-type.js';

/** Writes a type as a query would. */
export function formatType({ item, occurrence }: SequenceType): string {
  if (occurrence === '0') return 'empty-sequence()';
  const text = formatItemType(item);
  if (occurrence === '1') return text;
  return item.kind === 'function' && item.signature ? `(${text})${occurrence}` : text + occurrence;
}

function formatItemType(type: ItemType): string {
  switch (type.kind) {
    case 'item':
      return 'item()';
    case 'atomic':
      return type.type.toString();
    case 'node':
      return formatNodeTest(type);
    case 'map':
      return type.entry ? `map(${type.entry.key}, ${formatType(type.entry.value)})` : 'map(*)';
    case 'array':
      return `array(${type.member ? formatType(type.member) : '*'})`;
    case 'function': {
      if (!type.signature) return 'function(*)';
      const { parameters, result } = type.signature;
      return `function(${parameters.map(formatType).join(', ')}) as ${formatType(result)}`;
    }
  }
}

export function formatNodeTest({ nodeKind, uri, local, annotation, rootElement }: NodeTest): string {
  if (nodeKind === undefined) return 'node()';
  if (nodeKind === 'document') return `document-node(${rootElement ? formatNodeTest(rootElement) : ''})`;
  if (nodeKind === 'namespace') return 'namespace-node()';
  const name = uri ? `Q{${uri}}${local ?? '*'}` : (local ?? '');
  return annotation ? `${nodeKind}(${name || '*'}, xs:${annotation})` : `${nodeKind}(${name})`;
}
