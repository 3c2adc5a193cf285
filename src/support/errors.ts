import { isNativeError } from 'node:util/types';

/** What went wrong, as a stable name that programs can test. */
export type ErrorCode =
  /** An argument or option has the wrong type or is out of range. */
  | 'INVALID_ARGUMENT'
  /** An input is missing, cannot be read, or is not in a form that can be indexed. */
  | 'INPUT_UNREADABLE'
  /** An input is not well-formed XML with namespaces. */
  | 'XML_MALFORMED'
  /** An input is not valid RDF in its format, or has an impossible valid time. */
  | 'RDF_MALFORMED'
  /** An input or a query exceeds a documented limit. */
  | 'LIMIT_EXCEEDED'
  /** A query is not in the grammar of XPath 1.0. */
  | 'XPATH_SYNTAX'
  /** A query parses, but names an unknown function, prefix or variable, or misuses a type. */
  | 'XPATH_INVALID'
  /** A query is not in the grammar of XQuery 3.1. */
  | 'XQUERY_SYNTAX'
  /** An XQuery parses, but has another static error, such as an unknown function, prefix or variable. */
  | 'XQUERY_INVALID'
  /** An XQuery raised a dynamic error or a type error while it ran. */
  | 'XQUERY_FAILED'
  /** A query is not valid SPARQL. */
  | 'SPARQL_SYNTAX'
  /** A query is an update, or uses SERVICE or a custom aggregate. */
  | 'SPARQL_UNSUPPORTED'
  /** The forced strategy cannot answer this query. */
  | 'STRATEGY_NOT_APPLICABLE'
  /** A query ran longer than `timeoutMs`. */
  | 'TIMEOUT'
  /** The caller's signal, or an error in one of its callbacks, stopped a change. */
  | 'ABORTED'
  /** No node has this id. */
  | 'NODE_NOT_FOUND'
  /** The store has no document of this name. */
  | 'DOCUMENT_NOT_FOUND'
  /** The store has no graph of this name. */
  | 'GRAPH_NOT_FOUND'
  /** The path holds no store. */
  | 'STORE_NOT_FOUND'
  /** An RDF store was opened as an XML store, or the other way round. */
  | 'STORE_KIND'
  /** The output path holds something other than a store, and is left alone. */
  | 'OUTPUT_OCCUPIED'
  /** Another process is writing to the store. */
  | 'STORE_LOCKED'
  /** A file of the store is missing, cut short or fails its checksum. */
  | 'STORE_DAMAGED'
  /** The store was written in a newer format. */
  | 'STORE_VERSION'
  /** The store was used after `close()`. */
  | 'STORE_CLOSED'
  /** The operating system refused a read or a write, as on a full disk. */
  | 'IO_ERROR'
  /** An internal check failed, which means a bug in xmltape. */
  | 'INTERNAL';

const BRAND: symbol = Symbol.for('xmltape.error');

/** The error that the library throws. Its message says what happened, where, and what to do about it. */
export class XmlTapeError extends Error {
  override readonly name: string = 'XmlTapeError';
  /** The kind of failure. Programs should test this, and not the message. */
  readonly code: ErrorCode;
  /** For a failed XQuery, the W3C's code such as `XPTY0004`, or the name that the query gave to `error()`. */
  declare readonly w3cCode?: string;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { w3cCode?: string }) {
    super(message, options);
    this.code = code;
    if (options?.w3cCode !== undefined) this.w3cCode = options.w3cCode;
  }
}

/**
 * Code that is loaded on first use can have its own copy of the class, as it does under a test runner. Its errors
 * must still pass `instanceof`. A caller's subclass keeps the usual test.
 */
function hasInstance(this: unknown, value: unknown): boolean {
  if (this !== XmlTapeError) return Function.prototype[Symbol.hasInstance].call(this, value);
  return typeof value === 'object' && value !== null && BRAND in value;
}

Object.defineProperty(XmlTapeError.prototype, BRAND, { value: true });
Object.defineProperty(XmlTapeError, Symbol.hasInstance, { value: hasInstance });

/** The last line of an XPath error whose query would run as XQuery. The command puts its own advice there. */
export const XQUERY_ADVICE = 'This is valid XQuery 3.1. Run it with store.xquery() or xmltape xquery.';

/**
 * Recognizes an error of any realm. Test runners load the library in a `vm` context, where the errors that
 * Node.js makes are not instances of the global `Error`.
 */
export function isError(value: unknown): value is Error {
  return (
    value instanceof Error ||
    isNativeError(value) ||
    Object.prototype.toString.call(value) === '[object DOMException]'
  );
}

/** Recognizes a `RangeError` of any realm, which is how the JavaScript engine reports its own limits. */
export function isRangeError(value: unknown): boolean {
  return isError(value) && value.name === 'RangeError';
}

/** Returns the `code` of a Node.js system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return isError(error) && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Makes the error for a failure to load `what`, a file of this package or one of its dependencies. */
export function bundledError(what: string, cause?: unknown): XmlTapeError {
  return new XmlTapeError(
    'IO_ERROR',
    `xmltape cannot load ${what}, because it was bundled or is not fully installed\n` +
      'Mark the package as external in your bundler (for esbuild, --external:xmltape), and install it beside the bundle.',
    { cause },
  );
}

/** Converts any thrown value to an `XmlTapeError`. `action` completes the message "cannot ...". */
export function toXmlTapeError(error: unknown, action: string): XmlTapeError {
  if (error instanceof XmlTapeError) return error;
  const reason = isError(error) ? error.message : String(error);
  // A CommonJS dependency fails in this way when esbuild has put it into an ES module.
  const required = /^Dynamic require of "(.+)" is not supported/.exec(reason);
  if (required) return bundledError(`the module ${required[1]}`, error);
  return systemCode(error)
    ? new XmlTapeError('IO_ERROR', `cannot ${action}: ${reason}`, { cause: error })
    : new XmlTapeError('INTERNAL', `cannot ${action}: ${reason}\nThis is a bug in xmltape.`, {
        cause: error,
      });
}
