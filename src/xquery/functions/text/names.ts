/** The functions that make qualified names, take them apart, and read an element's namespaces. */

import { isNcName } from '../../../xml/names.js';
import { collapseSpace, parseAtomic } from '../../atomic/lexical.js';
import { XS } from '../../model/atomic-types.js';
import { failure, type XQueryError } from '../../model/errors.js';
import { type Atomic, anyUri, Boxed, qName, type XNode } from '../../model/items.js';
import { type Namespaces, QName, XML_NAMESPACE } from '../../model/names.js';
import { describeItem } from '../../values/describe.js';
import { type Definition, pure } from '../definition.js';

const EXPANDED_NAME = /^Q\{([^{}]*)\}(.*)$/;

/** Reads `local` or `prefix:local`, and gives it the namespace `uri`. */
function parseLexicalName(text: string, uri = ''): QName | undefined {
  const colon = text.indexOf(':');
  const name = new QName(uri, text.slice(colon + 1), text.slice(0, Math.max(colon, 0)));
  return isNcName(name.local) && (colon < 0 || isNcName(name.prefix)) ? name : undefined;
}

/** Reads a name that may also have the form `Q{uri}local`. One without a prefix is in no namespace. */
export function parseEQName(text: string, namespaces: Namespaces): QName | undefined {
  const word = collapseSpace(text);
  const expanded = EXPANDED_NAME.exec(word);
  if (expanded) return isNcName(expanded[2]) ? new QName(collapseSpace(expanded[1]), expanded[2]) : undefined;
  const name = parseLexicalName(word);
  if (!name?.prefix) return name;
  const uri = uriOfPrefix(name.prefix, namespaces);
  return uri ? new QName(uri, name.local, name.prefix) : undefined;
}

function uriOfPrefix(prefix: string, namespaces: Namespaces): string | undefined {
  return prefix === 'xml' ? XML_NAMESPACE : namespaces.get(prefix);
}

function notAName(text: string): XQueryError {
  return failure('FOCA0002', `${describeItem(text)} is not a qualified name`);
}

function makeQName(uri: string | undefined, text: string): Atomic {
  const name = parseLexicalName(text, uri);
  if (!name) throw notAName(text);
  if (name.prefix && !uri)
    throw failure('FOCA0002', `the name ${name} has a prefix, so it needs a namespace`);
  return qName(name);
}

function resolveQName(text: string | undefined, element: XNode): Atomic | undefined {
  if (text === undefined) return undefined;
  const name = parseAtomic(text, XS.QName, element.inScopeNamespaces());
  if (name === undefined) throw notAName(text);
  return name;
}

function ncName(text: string | undefined): Atomic | undefined {
  return text ? new Boxed('string', XS.NCName, text) : undefined;
}

function namespaceUriForPrefix(prefix: string | undefined, element: XNode): Atomic | undefined {
  const uri = uriOfPrefix(prefix ?? '', element.inScopeNamespaces());
  return uri ? anyUri(uri) : undefined;
}

export const NAME_FUNCTIONS: readonly Definition[] = [
  pure('fn:QName(xs:string?, xs:string) as xs:QName', makeQName),
  pure('fn:resolve-QName(xs:string?, element()) as xs:QName?', resolveQName),
  pure('fn:prefix-from-QName(xs:QName?) as xs:NCName?', (name?: Boxed<'QName'>) =>
    ncName(name?.value.prefix),
  ),
  pure('fn:local-name-from-QName(xs:QName?) as xs:NCName?', (name?: Boxed<'QName'>) =>
    ncName(name?.value.local),
  ),
  pure(
    'fn:namespace-uri-from-QName(xs:QName?) as xs:anyURI?',
    (name?: Boxed<'QName'>) => name && anyUri(name.value.uri),
  ),
  pure('fn:namespace-uri-for-prefix(xs:string?, element()) as xs:anyURI?', namespaceUriForPrefix),
  pure('fn:in-scope-prefixes(element()) as xs:string*', (element: XNode) => [
    'xml',
    ...element.inScopeNamespaces().keys(),
  ]),
];
