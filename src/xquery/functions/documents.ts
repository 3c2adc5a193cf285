/** The functions that reach outside the query. They find the store's documents, and nothing else. */

import { nearest } from '../../support/spelling.js';
import { resolveUri } from '../atomic/uris.js';
import { failure } from '../model/errors.js';
import { anyUri, EMPTY, type XNode } from '../model/items.js';
import type { Execution } from '../runtime/context.js';
import { type Call, contextual, type Definition, pure } from './definition.js';

const MOST_LISTED_NAMES = 5;
const MALFORMED_URI = /%(?![0-9a-f]{2})|^:|#.*#|[<>\\]/i;

/** Looks for a name as it is written, and then as a URI relative to the query's base URI. */
function lookUp<Found>(
  name: string,
  { statics }: Execution,
  find: (name: string) => Found | undefined,
): Found | undefined {
  const found = find(name);
  if (found !== undefined || statics.baseUri === undefined) return found;
  const uri = resolveUri(name, statics.baseUri);
  return uri === undefined ? undefined : find(uri);
}

function findDocument(name: string, execution: Execution): XNode | undefined {
  return lookUp(name, execution, (each) => execution.documents.named(each));
}

function namesHint(name: string, { documents }: Execution): string {
  const names = documents.all().flatMap((document) => document.documentUri() ?? []);
  const near = names.find((each) => each.endsWith(`/${name}`)) ?? nearest(name, names);
  if (near !== undefined) return `Did you mean ${JSON.stringify(near)}?`;
  const rule = 'A query reads only the documents of its store.';
  if (names.length === 0) return rule;
  const listed = names.slice(0, MOST_LISTED_NAMES).map((each) => JSON.stringify(each));
  const rest =
    names.length > listed.length
      ? ` and ${names.length - listed.length} more, which uri-collection() lists`
      : '';
  return `${rule} This one has ${listed.join(', ')}${rest}.`;
}

function doc({ context: { execution } }: Call, name: string | undefined): XNode | undefined {
  if (name === undefined) return undefined;
  const document = findDocument(name, execution);
  if (document) return document;
  const code = MALFORMED_URI.test(name) ? 'FODC0005' : 'FODC0002';
  throw failure(code, `the store has no document ${JSON.stringify(name)}`, namesHint(name, execution));
}

function collection({ context: { execution } }: Call, name?: string): readonly XNode[] {
  const { documents } = execution;
  if (name === undefined) return documents.all();
  const found = lookUp(name, execution, (each) => documents.collection(each));
  if (found) return found;
  throw failure(
    MALFORMED_URI.test(name) ? 'FODC0004' : 'FODC0002',
    `the store has no collection ${JSON.stringify(name)}`,
    'Use collection() for all of its documents, or doc(name) for one.',
  );
}

function unparsedText(name: string | undefined): undefined {
  if (name === undefined) return undefined;
  throw failure(
    'FOUT1170',
    `${JSON.stringify(name)} cannot be read, because a query reads no file or address`,
    'Pass the text to the query as a variable.',
  );
}

function unsupported(signature: string, code: string, description: string): Definition {
  return pure(signature, () => {
    throw failure(code, description);
  });
}

export const DOCUMENT_FUNCTIONS: readonly Definition[] = [
  contextual('fn:doc(xs:string?) as document-node()?', doc),
  contextual(
    'fn:doc-available(xs:string?) as xs:boolean',
    ({ context }, name: string | undefined) =>
      name !== undefined && findDocument(name, context.execution) !== undefined,
  ),
  contextual('fn:collection([xs:string?]) as item()*', collection),
  contextual('fn:uri-collection([xs:string?]) as xs:anyURI*', (call, name?: string) =>
    collection(call, name)
      .flatMap((document) => document.documentUri() ?? [])
      .map(anyUri),
  ),
  pure('fn:unparsed-text(xs:string?, [xs:string]) as xs:string?', unparsedText),
  pure('fn:unparsed-text-lines(xs:string?, [xs:string]) as xs:string*', unparsedText),
  pure('fn:unparsed-text-available(xs:string?, [xs:string]) as xs:boolean', () => false),
  pure('fn:environment-variable(xs:string) as xs:string?', () => EMPTY),
  pure('fn:available-environment-variables() as xs:string*', () => EMPTY),
  unsupported(
    'fn:load-xquery-module(xs:string, [map(*)]) as map(*)',
    'FOQM0006',
    'a query cannot load modules',
  ),
  unsupported('fn:transform(map(*)) as map(*)', 'FOXT0004', 'a query cannot run XSLT'),
];
