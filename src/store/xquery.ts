/** Joins the XQuery engine, which is loaded on first use, to an open store. */

import { check, checkCount, checkSwitch, checkTimeout, guarded, isRecord } from '../support/checks.js';
import { requireModule } from '../support/package-files.js';
import type { XQueryEngine } from '../xquery/api/engine.js';
import type { Catalog } from './catalog.js';
import { checkEntries } from './options.js';
import { rootPrefixes } from './prefixes.js';
import { findNode, idInStore } from './results/node.js';
import type { XmlNode, XQueryOptions, XQueryResult } from './types.js';

const engines: WeakMap<Catalog, XQueryEngine<XmlNode>> = new WeakMap();

function engineOf(catalog: Catalog): XQueryEngine<XmlNode> {
  let engine = engines.get(catalog);
  if (!engine) {
    const code: typeof import('../xquery/api/engine.js') = requireModule(
      '../../dist/xquery/api/engine.js',
      import.meta.url,
    );
    engine = new code.XQueryEngine({
      buffer: catalog.buffer,
      parts: catalog.parts.map(({ tree, base }) => ({ files: tree.part.files, base })),
      rootNamespace: (prefix) => rootPrefixes(catalog).get(prefix),
      nodeOf: (id) => findNode(catalog, id),
      idOf: (value) => idInStore(catalog, value),
    });
    engines.set(catalog, engine);
  }
  return engine;
}

export function xquery(catalog: Catalog, text: string, options: XQueryOptions): XQueryResult {
  check(typeof text === 'string', 'the query', 'a string', text);
  check(isRecord(options), 'the options', 'an object', options);
  const { variables = {}, namespaces, ignoreNamespaces, limit, timeoutMs, onTrace } = options;
  check(isRecord(variables), 'variables', 'an object', variables);
  checkEntries('namespaces', namespaces, ['string']);
  checkSwitch('ignoreNamespaces', ignoreNamespaces);
  if (limit !== Number.POSITIVE_INFINITY) checkCount('limit', limit);
  checkTimeout(timeoutMs);
  const settings = { ...options, variables: { ...variables }, onTrace: guarded('onTrace', onTrace) };
  return engineOf(catalog).query(text, settings);
}
