/** Reports errors in a query that parses, such as an unknown function or an argument of the wrong type. */

import type { XmlTapeError } from '../support/errors.js';
import { queryError } from '../support/query-error.js';
import { nearest } from '../support/spelling.js';
import { anywhere, isCall, typeOf } from './analysis.js';
import type { CallExpr, Expr, Span } from './ast.js';
import { formatExpr } from './format.js';
import { FUNCTIONS, type Signature } from './signatures.js';

/** Maps functions of later XPath versions to advice on what to write instead. The advice may be empty. */
const NEWER_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['exists', 'write boolean(x)'],
  ['empty', 'write not(x)'],
  ['data', 'write string(x), or print the nodes as text'],
  ['head', 'write (x)[1]'],
  ['tail', 'write (x)[position() > 1]'],
  ['subsequence', 'write (x)[position() >= m and position() < n]'],
  ['root', 'write /'],
  ['node-name', 'write name(x)'],
  ['replace', 'translate() replaces single characters'],
  ['tokenize', 'substring-before() and substring-after() split a string'],
  ...'abs compare current-date current-dateTime deep-equal doc collection format-date format-number index-of reverse sort string-to-codepoints codepoints-to-string normalize-unicode base-uri path document key generate-id'
    .split(' ')
    .map((name): [string, string] => [name, '']),
]);

export function invalid(query: string, at: Span, message: string): XmlTapeError {
  return queryError('XPATH_INVALID', query, at, message);
}

export function signatureOf(query: string, call: CallExpr): Signature {
  const signature = FUNCTIONS.get(call.name);
  if (!signature) throw invalid(query, call, unknownFunction(call.name));
  const { leastArgs, mostArgs } = signature;
  if (call.args.length >= leastArgs && call.args.length <= mostArgs) return signature;
  const upTo = mostArgs === leastArgs ? '' : Number.isFinite(mostArgs) ? ` or ${mostArgs}` : ' or more';
  const noun = mostArgs === 1 && leastArgs === 1 ? 'argument' : 'arguments';
  throw invalid(query, call, `${call.name}() takes ${leastArgs}${upTo} ${noun}, not ${call.args.length}`);
}

/** Throws if a query that is not a field of an export calls `current()`. */
export function refuseCurrent(query: string, expr: Expr): void {
  if (!query.includes('current')) return;
  anywhere(expr, (inner) => {
    if (!isCall(inner, 'current')) return false;
    throw invalid(
      query,
      inner,
      'current() is the record of an export, so it works only in a field: use it in --field, or join with XQuery',
    );
  });
}

export function unknownFunction(name: string): string {
  const local = name.slice(name.indexOf(':') + 1);
  if (FUNCTIONS.has(local)) return `a prefix on a function is not XPath 1.0: write ${local}()`;
  const advice = NEWER_FUNCTIONS.get(local);
  if (advice !== undefined || name.startsWith('xs:')) {
    return `${name}() is not XPath 1.0${advice ? `: ${advice}` : ''}`;
  }
  const meant = nearest(name, FUNCTIONS.keys());
  return `there is no function ${name}()${meant ? `: did you mean ${meant}()?` : ' in XPath 1.0'}`;
}

/**
 * Throws unless an operand is a node-set. `written` is the operand as parsed, and `normalized` is its
 * normalized form. `role` is the subject of the message "... needs a node-set".
 */
export function requireNodes(query: string, written: Expr, normalized: Expr, role: string): Expr {
  const type = typeOf(normalized);
  if (type === 'nodes') return normalized;
  const at = 'start' in written ? written : { start: 0, end: query.length };
  throw invalid(query, at, `${role} needs a node-set, but ${formatExpr(written).slice(0, 80)} is a ${type}`);
}
