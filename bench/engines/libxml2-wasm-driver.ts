import { readFileSync } from 'node:fs';
import { ParseOption, XmlDocument, type XmlNode } from 'libxml2-wasm';
import { xmlRegisterFsInputProviders } from 'libxml2-wasm/lib/nodejs.mjs';
import { serveQueries } from './serve-queries.js';

/** Entities are expanded from a local DTD, as xmltape expands them. */
const option =
  ParseOption.XML_PARSE_HUGE |
  ParseOption.XML_PARSE_DTDLOAD |
  ParseOption.XML_PARSE_NOENT |
  ParseOption.XML_PARSE_NONET;

xmlRegisterFsInputProviders();
await serveQueries<XmlNode>((xmlPath) => {
  const document = XmlDocument.fromBuffer(readFileSync(xmlPath), { url: xmlPath, option });
  const { namespaceUri } = document.root;
  const namespaces = namespaceUri ? { _: namespaceUri } : undefined;
  const nodes = (xpath: string): XmlNode[] => document.find(xpath, namespaces);
  return { ids: nodes, nodes, text: (node) => node.content };
});
