/** Validates arguments at run time, because not every caller is checked by TypeScript. */

import { XmlTapeError } from './errors.js';

/** Unless `isValid`, throws `INVALID_ARGUMENT` with the message "`name` must be `expected`, not `value`". */
export function check(isValid: boolean, name: string, expected: string, value: unknown): void {
  if (isValid) return;
  throw new XmlTapeError('INVALID_ARGUMENT', `${name} must be ${expected}, not ${describeValue(value)}`);
}

function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  return isRecord(value) ? `this ${value.constructor?.name ?? 'object'}` : String(value);
}

export function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function checkPath(name: string, value: unknown): void {
  check(typeof value === 'string' && value !== '' && !value.includes('\0'), name, 'a path', value);
}

export function checkCount(name: string, value: unknown, least = 0): void {
  check(
    value === undefined || (Number.isInteger(value) && (value as number) >= least),
    name,
    `a whole number of ${least} or more`,
    value,
  );
}

export function checkSwitch(name: string, value: unknown): void {
  check(value === undefined || typeof value === 'boolean', name, 'true or false', value);
}

export function checkTimeout(timeoutMs: unknown): void {
  check(
    timeoutMs === undefined || (typeof timeoutMs === 'number' && timeoutMs >= 0),
    'timeoutMs',
    'a number of 0 or more',
    timeoutMs,
  );
}

export function hasMethods(value: unknown, ...names: PropertyKey[]): boolean {
  return isRecord(value) && names.every((name) => typeof Reflect.get(value, name) === 'function');
}

/** A signal is recognized by its shape, because jsdom and Node.js each have their own `AbortSignal` class. */
export function checkSignal(signal: unknown): void {
  const isSignal =
    hasMethods(signal, 'addEventListener', 'removeEventListener') && 'aborted' in (signal as object);
  check(signal === undefined || isSignal, 'signal', 'an AbortSignal', signal);
}

/**
 * Wraps a caller's callback so that an error in it stops the change with `ABORTED`, and is not mistaken for
 * bad input or a bug in xmltape.
 */
export function guarded<Args extends unknown[]>(
  name: string,
  callback: ((...args: Args) => void) | undefined,
): ((...args: Args) => void) | undefined {
  if (callback === undefined) return undefined;
  check(typeof callback === 'function', name, 'a function', callback);
  return (...args) => {
    try {
      callback(...args);
    } catch (cause) {
      throw new XmlTapeError('ABORTED', `${name} threw, and nothing was changed: ${String(cause)}`, {
        cause,
      });
    }
  };
}

/** Checks the option `include`, and returns it as a list. */
export function globList(include: string | readonly string[] | undefined): string[] {
  const globs = [include ?? []].flat();
  for (const glob of globs)
    check(typeof glob === 'string' && glob !== '', 'include', 'a glob or a list of globs', glob);
  return globs;
}
