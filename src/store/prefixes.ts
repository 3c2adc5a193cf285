import type { Binding } from '../query/nodes/names.js';
import type { Tree } from '../query/nodes/tree.js';
import { isElementCode } from '../tapes/nodes.js';
import type { Tag } from '../tapes/tags.js';
import { XML_NAMESPACE } from '../xml/namespaces.js';
import { formatName } from '../xpath/format.js';
import type { Catalog } from './catalog.js';
import type { QueryOptions } from './types.js';

/** The prefix that stands for the default namespace of a root element. */
const DEFAULT_PREFIX = '_';

function declaredOnRoot({ part: { nodes }, names }: Tree, document: number): readonly Binding[] {
  let child = document + 1;
  while (!isElementCode(nodes.code(child))) child++;
  return names.declaredOn(child);
}

const known: WeakMap<Catalog, ReadonlyMap<string, string>> = new WeakMap();

/** Returns the prefixes declared on root elements. Where documents disagree, the first one wins. */
export function rootPrefixes(catalog: Catalog): ReadonlyMap<string, string> {
  const cached = known.get(catalog);
  if (cached) return cached;
  const prefixes = new Map<string, string>();
  for (const { tree } of catalog.parts) {
    if (tree.part.nodes.columns.declaring.length === 0) continue;
    for (const document of tree.roots) {
      for (const [prefix, uri] of declaredOnRoot(tree, document)) {
        if (uri !== '' && !prefixes.has(prefix)) prefixes.set(prefix, uri);
      }
    }
  }
  const defaultUri = prefixes.get('');
  prefixes.delete('');
  if (defaultUri !== undefined && !prefixes.has(DEFAULT_PREFIX)) prefixes.set(DEFAULT_PREFIX, defaultUri);
  known.set(catalog, prefixes);
  return prefixes;
}

/** Returns the namespace URI that a prefix has in a query with these options. */
export function resolvePrefix(catalog: Catalog, options: QueryOptions, prefix: string): string | undefined {
  const { namespaces, ignoreNamespaces } = options;
  if (ignoreNamespaces) return '';
  return namespaces && Object.hasOwn(namespaces, prefix)
    ? namespaces[prefix]
    : rootPrefixes(catalog).get(prefix);
}

/** Returns a function that writes a tag as an XPath name test, using one of `prefixes` if it can. */
export function tagSpeller(
  prefixes: Iterable<readonly [prefix: string, uri: string]>,
): (tag: Pick<Tag, 'uri' | 'local'>) => string {
  const prefixOf = new Map([[XML_NAMESPACE, 'xml']]);
  for (const [prefix, uri] of prefixes) if (uri !== '' && !prefixOf.has(uri)) prefixOf.set(uri, prefix);
  return ({ uri, local }) => (prefixOf.has(uri) ? `${prefixOf.get(uri)}:${local}` : formatName(uri, local));
}
