import { readFileSync } from 'node:fs';
import fontoxpath from 'fontoxpath';
import { type Node, parseXmlDocument } from 'slimdom';
import { serveQueries } from './serve-queries.js';

await serveQueries<Node>((xmlPath) => {
  const document = parseXmlDocument(readFileSync(xmlPath, 'utf8'));
  const namespaceResolver = (prefix: string): string | null =>
    prefix === '' ? null : document.lookupNamespaceURI(prefix === '_' ? null : prefix);
  const nodes = (xpath: string): Node[] =>
    fontoxpath.evaluateXPathToNodes(xpath, document, null, null, { namespaceResolver });
  return { ids: nodes, nodes, text: (node) => node.textContent ?? '' };
});
