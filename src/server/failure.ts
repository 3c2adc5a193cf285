import { type ErrorCode, toXmlTapeError } from '../support/errors.js';

/** The library's codes, and those that only the server has. */
export type FailureCode =
  | ErrorCode
  /** The Host header names another server, or the request comes from another site. */
  | 'FORBIDDEN'
  | 'ROUTE_NOT_FOUND'
  | 'METHOD_NOT_ALLOWED'
  /** The Accept header allows no format that the result has. */
  | 'NOT_ACCEPTABLE'
  | 'UNSUPPORTED_MEDIA_TYPE'
  /** The request's headers or body are too long, or it is a GET with a body. */
  | 'REQUEST_TOO_LARGE'
  /** An id is from another version of the store. */
  | 'STORE_CHANGED'
  /** The queue is full. The same request may succeed later. */
  | 'BUSY';

const STATUS_OF_CODE: Partial<Record<FailureCode, number>> = {
  INVALID_ARGUMENT: 400,
  XPATH_SYNTAX: 400,
  XPATH_INVALID: 400,
  XQUERY_SYNTAX: 400,
  XQUERY_INVALID: 400,
  XQUERY_FAILED: 400,
  SPARQL_SYNTAX: 400,
  SPARQL_UNSUPPORTED: 400,
  LIMIT_EXCEEDED: 400,
  FORBIDDEN: 403,
  NODE_NOT_FOUND: 404,
  ROUTE_NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  NOT_ACCEPTABLE: 406,
  STORE_CHANGED: 409,
  REQUEST_TOO_LARGE: 413,
  UNSUPPORTED_MEDIA_TYPE: 415,
  BUSY: 503,
  TIMEOUT: 504,
};

/** Why a request was not answered. */
export class Failure extends Error {
  readonly code: FailureCode;

  constructor(code: FailureCode, message: string) {
    super(message);
    this.code = code;
  }

  static from(error: unknown): Failure {
    if (error instanceof Failure) return error;
    const { code, message } = toXmlTapeError(error, 'answer the request');
    return new Failure(code, message);
  }

  get status(): number {
    return STATUS_OF_CODE[this.code] ?? 500;
  }
}

export function clientGone(): Failure {
  return new Failure('ABORTED', 'the client has gone');
}
