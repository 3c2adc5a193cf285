/** Turns the errors of a query into the library's own. */

import { type ErrorCode, isRangeError, XmlTapeError } from '../../support/errors.js';
import { queryError, type Span } from '../../support/query-error.js';
import { placeOf, XQueryError } from '../model/errors.js';
import { ERR_NAMESPACE } from '../model/names.js';

/** The W3C's code for a query that exceeds a limit of the engine. */
const PAST_LIMIT = 'XPDY0130';

/** Runs `work`, and gives any failure of the query `text` its code, its place and its hint. */
export function reporting<Result>(text: string, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof XQueryError) throw reported(text, thrown);
    if (isRangeError(thrown) && /call stack/.test((thrown as Error).message)) throw tooDeep();
    throw thrown;
  }
}

/** The guard's errors know nothing of XQuery, so they get their W3C code here. */
export function withLimitCode(error: unknown): unknown {
  const isLimit =
    error instanceof XmlTapeError && (error.code === 'LIMIT_EXCEEDED' || error.code === 'TIMEOUT');
  return isLimit ? Object.assign(error, { w3cCode: PAST_LIMIT }) : error;
}

function reported(text: string, { code, description, at, hint }: XQueryError): XmlTapeError {
  const isStandard = code.uri === ERR_NAMESPACE;
  const w3cCode = isStandard ? code.local : code.prefix === '' && code.uri !== '' ? code.key : String(code);
  const kind = isStandard ? kindOf(w3cCode) : 'XQUERY_FAILED';
  const marked = at
    ? queryError(kind, text, at, `${w3cCode} at ${describePlace(text, at)}: ${description}`).message
    : `${w3cCode}: ${description}`;
  return new XmlTapeError(kind, hint === undefined ? marked : `${marked}\n${hint}`, { w3cCode });
}

function kindOf(w3cCode: string): ErrorCode {
  if (w3cCode === 'XPST0003') return 'XQUERY_SYNTAX';
  if (w3cCode === PAST_LIMIT) return 'LIMIT_EXCEEDED';
  return /^X[PQ]ST/.test(w3cCode) ? 'XQUERY_INVALID' : 'XQUERY_FAILED';
}

function describePlace(text: string, at: Span): string {
  const { line, column } = placeOf(text, at);
  return `line ${line}, column ${column}`;
}

function tooDeep(): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `${PAST_LIMIT}: the query nests or recurses too deeply\n` +
      'Check that the recursion ends. A call that is the last thing that its function does may go to any depth.',
    { w3cCode: PAST_LIMIT },
  );
}
