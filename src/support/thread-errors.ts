/** Carries an error in a message between threads, which would otherwise lose its class and its code. */

import { type ErrorCode, isError, XmlTapeError } from './errors.js';

export interface PackedError {
  readonly isOurs: boolean;
  readonly message: string;
  /** The name, the stack, and any plain properties, such as `code` and `syscall`. */
  readonly properties: Record<string, unknown>;
  readonly cause: PackedError | undefined;
}

export function packError(thrown: unknown): PackedError {
  const error = isError(thrown) ? thrown : new Error(String(thrown));
  const plain = Object.entries(error).filter(([, value]) => ['string', 'number'].includes(typeof value));
  return {
    isOurs: error instanceof XmlTapeError,
    message: error.message,
    properties: { ...Object.fromEntries(plain), name: error.name, stack: error.stack },
    cause: error.cause === undefined ? undefined : packError(error.cause),
  };
}

export function unpackError({ isOurs, message, properties, cause }: PackedError): Error {
  const options = cause && { cause: unpackError(cause) };
  const error = isOurs
    ? new XmlTapeError(properties.code as ErrorCode, message, options)
    : new Error(message, options);
  return Object.assign(error, properties);
}
