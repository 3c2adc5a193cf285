/** The functions that find nodes by their identifiers (F&O 3.1, section 14.5). */

import { isNcName } from '../../../xml/names.js';
import { failure } from '../../model/errors.js';
import { EMPTY, type XNode } from '../../model/items.js';
import { inDocumentOrder, rootOf, walkAxis } from '../../nodes/axes.js';
import { dtdOf } from '../../nodes/parse-xml.js';
import type { Guard } from '../../runtime/context.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';

const ON_CONTEXT_ITEM = { defaultsToContextItem: true };
/** The elements of each built document by ID. A tree never changes, so it is walked once. */
const idTables = new WeakMap<XNode, ReadonlyMap<string, XNode>>();

export const ID_FUNCTIONS: readonly Definition[] = [
  pure('fn:id(xs:string*, node()) as element()*', elementsWithIds, ON_CONTEXT_ITEM),
  pure('fn:element-with-id(xs:string*, node()) as element()*', elementsWithIds, ON_CONTEXT_ITEM),
  contextual('fn:idref(xs:string*, node()) as node()*', referencesTo, ON_CONTEXT_ITEM),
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
  const ids = lists.flatMap(idsIn);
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

function referencesTo(
  { context: { execution } }: Call,
  ids: readonly string[],
  node: XNode,
): readonly XNode[] {
  const document = documentOf(node);
  const tables = execution.remember(referencesTo, () => new Map<string, ReadonlyMap<string, XNode[]>>());
  const key = `${document.tree} ${document.position}`;
  const table = tables.get(key) ?? referenceTable(document, execution.guard);
  tables.set(key, table);
  return inDocumentOrder(ids.flatMap((id) => table.get(id.trim()) ?? []));
}

/** Lists the attributes of type IDREF or IDREFS by the IDs that they hold. */
function referenceTable(document: XNode, guard: Guard): ReadonlyMap<string, XNode[]> {
  const table = new Map<string, XNode[]>();
  const dtd = dtdOf(document);
  if (document.tree === 0 && dtd?.entities.unread !== undefined) {
    throw failure(
      'FODC0002',
      'the store does not record which attributes an external DTD gives the type IDREF',
      'Name the attribute, as in //@ref[tokenize(.) = $id].',
    );
  }
  if (!dtd || dtd.attributeLists.size === 0) return table;
  const waiting = [document.eachChild()[Symbol.iterator]()];
  while (waiting.length > 0) {
    guard.tick();
    const next = waiting[waiting.length - 1].next();
    if (next.done) waiting.pop();
    if (next.done || next.value.kind !== 'element') continue;
    const declared = dtd.attributeLists.get(String(next.value.name));
    for (const attribute of declared ? next.value.attributes() : EMPTY) {
      if (!declared?.get(String(attribute.name))?.isIdReference) continue;
      for (const id of idsIn(attribute.stringValue()))
        if (!table.get(id)?.push(attribute)) table.set(id, [attribute]);
    }
    waiting.push(next.value.eachChild()[Symbol.iterator]());
  }
  return table;
}

function idsIn(list: string): string[] {
  return list.split(/[ \t\r\n]+/).filter(isNcName);
}
