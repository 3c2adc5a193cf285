/* Sorts faults into the kinds of the report, by the message that the load would have failed with. */

import type { StatementFault } from '../../types.js';

/** Stands in the text for a byte that is invalid in the encoding. No term can hold half a surrogate pair. */
export const BAD_BYTE = '\udc80';

const HOLDS_BAD_BYTE = /\p{Cs}/u;
const ESCAPE =
  /\\(?:[tbnrf"'\\]|(?:u|U0000)(?![dD][89a-fA-F])[\da-fA-F]{4}|U00(?:0[1-9a-fA-F]|10)[\da-fA-F]{4})/g;

/** The first pattern that matches a message gives its kind. */
const KINDS: readonly (readonly [RegExp, StatementFault])[] = [
  [/^the time '/, 'bad-time'],
  [/^undefined prefix|^the prefix of \S+ is not declared/, 'undeclared-prefix'],
  [/is RDF 1\.2, which is not supported$|^unexpected "<</, 'unsupported-syntax'],
  [/^the relative IRI|^invalid IRI/, 'relative-iri'],
  [/^<.*> is not an absolute IRI|; an IRI ends with/s, 'bad-iri'],
  [/language tag/, 'bad-language'],
  [/; this string is not closed/, 'unclosed-string'],
  [/^the (?:line|file) ends|^expected "[.\]]"(?!.*--format)/, 'unfinished-statement'],
];

export function kindOf(problem: string, otherwise: StatementFault): StatementFault {
  return KINDS.find(([pattern]) => pattern.test(problem))?.[1] ?? otherwise;
}

/** Returns the kind of a fault in a text format, and its message. `line` is the text that the parser stopped in. */
export function diagnose(problem: string, line: string): { kind: StatementFault; problem: string } {
  const kind = kindOf(problem, 'malformed-statement');
  if (kind !== 'unfinished-statement' && HOLDS_BAD_BYTE.test(line))
    return {
      kind: 'bad-byte',
      problem: 'a byte is invalid; if the file is in another encoding, pass --encoding',
    };
  const isInTerm = kind === 'unclosed-string' || kind === 'bad-iri';
  return { kind: isInTerm && line.replace(ESCAPE, '').includes('\\') ? 'bad-escape' : kind, problem };
}
