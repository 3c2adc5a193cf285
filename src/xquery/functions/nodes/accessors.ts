/** The accessors and the functions on nodes (F&O 3.1, sections 2 and 13). */

import { resolveUri } from '../../atomic/uris.js';
import { atomize } from '../../model/conversions.js';
import { type Atomic, anyUri, compareNodes, qName, type Sequence, type XNode } from '../../model/items.js';
import { XML_NAMESPACE } from '../../model/names.js';
import { ancestorsOrSelf, inDocumentOrder, rootOf } from '../../nodes/axes.js';
import { contextual, type Definition, pure, type Returned } from '../definition.js';
import { pathOf } from './path.js';

const ON_CONTEXT_ITEM = { defaultsToContextItem: true };

/** Defines a function of one node, which is the context item by default. */
function ofNode(
  name: string,
  result: string,
  read: (node: XNode) => Returned,
  ofNothing?: Atomic,
): Definition {
  const implementation = (node: XNode | undefined): Returned => (node ? read(node) : ofNothing);
  return pure(`fn:${name}(node()?) as ${result}`, implementation, ON_CONTEXT_ITEM);
}

export const NODE_FUNCTIONS: readonly Definition[] = [
  ofNode('name', 'xs:string', ({ name }) => name?.toString() ?? '', ''),
  ofNode('local-name', 'xs:string', ({ name }) => name?.local ?? '', ''),
  ofNode('namespace-uri', 'xs:anyURI', ({ name }) => anyUri(name?.uri ?? ''), anyUri('')),
  ofNode('node-name', 'xs:QName?', ({ name }) => name && qName(name)),
  ofNode('nilled', 'xs:boolean?', ({ kind }) => (kind === 'element' ? false : undefined)),
  ofNode('base-uri', 'xs:anyURI?', (node) => optionalUri(baseUriOf(node))),
  ofNode('document-uri', 'xs:anyURI?', (node) => optionalUri(node.documentUri())),
  ofNode('root', 'node()?', rootOf),
  contextual(
    'fn:path(node()?) as xs:string?',
    ({ context }, node: XNode | undefined) => node && pathOf(node, context.execution),
    ON_CONTEXT_ITEM,
  ),
  ofNode('has-children', 'xs:boolean', hasChildren, false),
  ofNode('generate-id', 'xs:string', ({ tree, position }) => `t${tree}n${position}`, ''),
  pure('fn:data(item()*) as xs:anyAtomicType*', (items: Sequence) => atomize(items), ON_CONTEXT_ITEM),
  pure('fn:lang(xs:string?, node()) as xs:boolean', isInLanguage, ON_CONTEXT_ITEM),
  pure('fn:innermost(node()*) as node()*', innermost),
  pure('fn:outermost(node()*) as node()*', outermost),
];

function optionalUri(uri: string | undefined): Atomic | undefined {
  return uri === undefined ? undefined : anyUri(uri);
}

function xmlAttribute(node: XNode, local: string): string | undefined {
  return node
    .attributes()
    .find(({ name }) => name?.local === local && name.uri === XML_NAMESPACE)
    ?.stringValue();
}

function baseUriOf(node: XNode): string | undefined {
  if (node.kind === 'namespace') return undefined;
  let base = node.treeBaseUri();
  for (const above of ancestorsOrSelf(node).reverse()) {
    const written = xmlAttribute(above, 'base');
    if (written !== undefined) base = resolveUri(written, base) ?? written;
  }
  return base;
}

function hasChildren(node: XNode): boolean {
  return !node.eachChild()[Symbol.iterator]().next().done;
}

function isInLanguage(wanted: string | undefined, node: XNode): boolean {
  for (let above: XNode | undefined = node; above; above = above.parent) {
    const language = xmlAttribute(above, 'lang');
    if (language !== undefined)
      return `${language}-`.toLowerCase().startsWith(`${wanted ?? ''}-`.toLowerCase());
  }
  return false;
}

function encloses(outer: XNode, inner: XNode): boolean {
  return (
    outer.tree === inner.tree && compareNodes(outer, inner) < 0 && inner.position <= outer.lastPosition()
  );
}

function innermost(nodes: readonly XNode[]): readonly XNode[] {
  const sorted = inDocumentOrder(nodes);
  return sorted.filter((node, i) => i + 1 === sorted.length || !encloses(node, sorted[i + 1]));
}

function outermost(nodes: readonly XNode[]): readonly XNode[] {
  const kept: XNode[] = [];
  for (const node of inDocumentOrder(nodes))
    if (kept.length === 0 || !encloses(kept[kept.length - 1], node)) kept.push(node);
  return kept;
}
