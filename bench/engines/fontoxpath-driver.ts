import { readFileSync } from 'node:fs';
import fontoxpath from 'fontoxpath';
import { parseXmlDocument } from 'slimdom';
import { serveQueries } from './serve-queries.js';

await serveQueries((xmlPath) => {
  const document = parseXmlDocument(readFileSync(xmlPath, 'utf8'));
  return (xpath) => fontoxpath.evaluateXPathToNodes(xpath, document);
});
