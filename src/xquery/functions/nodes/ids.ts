/** The functions that find nodes by their identifiers (F&O 3.1, section 14.5). */

import { isNcName } from '../../../xml/names.js';
import { failure } from '../../model/errors.js';
import { EMPTY, type XNode } from '../../model/items.js';
import { inDocumentOrder, rootOf, walkAxis } from '../../nodes/axes.js';
import { type Definition, pure } from '../definition.js';

const ON_CONTEXT_ITEM = { defaultsToContextItem: true };
/** The elements of each built document by ID. A tree never changes, so it is walked once. */
const idTables = new WeakMap<XNode, ReadonlyMap<string, XNode>>();

export const ID_FUNCTIONS: readonly Definition[] = [
  pure('fn:id(xs:string*, node()) as element()*', elementsWithIds, ON_CONTEXT_ITEM),
  pure('fn:element-with-id(xs:string*, node()) as element()*', elementsWithIds, ON_CONTEXT_ITEM),
  pure('fn:idref(xs:string*, node()) as node()*', referencesTo, ON_CONTEXT_ITEM),
];

function documentOf(node: XNode): XNode {
  const root = rootOf(node);
  if (root.kind === 'document') return root;
  throw failure(
    'FODC0001',
    'IDs are looked for in a document, but the node is not in one',
    'Put its tree in document { … }.',
  );
}

function elementsWithIds(lists: readonly string[], node: XNode): readonly XNode[] {
  const document = documentOf(node);
  const ids = lists.flatMap((list) => list.split(/[ \t\r\n]+/)).filter(isNcName);
  return (
    document.elementsWithIds(ids) ?? inDocumentOrder(ids.flatMap((id) => idTable(document).get(id) ?? []))
  );
}

function idTable(document: XNode): ReadonlyMap<string, XNode> {
  let table = idTables.get(document);
  if (!table) {
    // In reverse, the first element with an ID replaces the later ones.
    const elements = walkAxis(document, 'descendant', { kind: 'node', nodeKind: 'element' }).reverse();
    const ids = elements.flatMap((element) => element.attributes().filter((attribute) => attribute.isId()));
    table = new Map(ids.map((id) => [id.stringValue().trim(), id.parent as XNode]));
    idTables.set(document, table);
  }
  return table;
}

/** No node has the type IDREF: of the types that a DTD gives attributes, the scanner keeps only ID. */
function referencesTo(_ids: readonly string[], node: XNode): readonly XNode[] {
  documentOf(node);
  return EMPTY;
}
