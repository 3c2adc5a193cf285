/** The functions that resolve and escape URIs. */

import { percentEncode } from '../../../xsd/strings.js';
import { isAbsoluteUri, isUriReference, resolveUri } from '../../atomic/uris.js';
import { failure } from '../../model/errors.js';
import { type Atomic, anyUri } from '../../model/items.js';
import { describeItem } from '../../values/describe.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';

/** A base needs a path that a reference can replace a step of, so `mailto:a@b` is not one. */
const HIERARCHICAL = /^[^:]*:\//;

function resolve({ context }: Call, reference: string | undefined, givenBase?: string): Atomic | undefined {
  if (reference === undefined) return undefined;
  if (!isUriReference(reference))
    throw failure('FORG0002', `${describeItem(reference)} is not a URI reference`);
  if (isAbsoluteUri(reference)) return anyUri(reference);
  const base = givenBase ?? context.execution.statics.baseUri?.split('#')[0];
  if (base === undefined)
    throw failure(
      'FONS0005',
      'the query has no base URI',
      'Give resolve-uri() a second argument, or declare a base-uri.',
    );
  const isBase = isUriReference(base) && HIERARCHICAL.test(base) && !base.includes('#');
  const resolved = isBase ? resolveUri(reference, base) : undefined;
  if (resolved === undefined)
    throw failure('FORG0002', `${describeItem(base)} is not an absolute URI with a path and no fragment`);
  return anyUri(resolved);
}

function defineEscape(name: string, escaped: RegExp): Definition {
  return pure(`fn:${name}(xs:string?) as xs:string`, (text: string = '') =>
    text.replace(escaped, percentEncode),
  );
}

export const URI_FUNCTIONS: readonly Definition[] = [
  contextual('fn:resolve-uri(xs:string?, [xs:string]) as xs:anyURI?', resolve),
  pure('fn:encode-for-uri(xs:string?) as xs:string', (text: string = '') => percentEncode(text)),
  defineEscape('iri-to-uri', /[^!-~]+|[<>"{}|\\^`]/g),
  defineEscape('escape-html-uri', /[^ -~]+/g),
];
