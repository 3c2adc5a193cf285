/** Checks of what callers pass in, since not all of them are checked by TypeScript. */

import { XmlTapeError } from '../errors.js';
import { STRATEGIES } from '../query/strategy.js';
import type { QueryOptions } from './types.js';

export function check(isValid: boolean, name: string, expected: string, value: unknown): void {
  if (isValid) return;
  throw new XmlTapeError('INVALID_ARGUMENT', `${name} must be ${expected}, not ${shown(value)}`);
}

function shown(value: unknown): string {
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

export function checkQueryOptions(options: QueryOptions): void {
  check(isRecord(options), 'the options', 'an object', options);
  const { variables, namespaces, strategy, limit, offset, timeoutMs } = options;
  if (limit !== Number.POSITIVE_INFINITY) checkCount('limit', limit);
  checkCount('offset', offset);
  checkSwitch('cache', options.cache);
  if (strategy !== undefined)
    check(STRATEGIES.includes(strategy), 'strategy', `one of ${STRATEGIES.join(', ')}`, strategy);
  check(
    timeoutMs === undefined || (typeof timeoutMs === 'number' && timeoutMs >= 0),
    'timeoutMs',
    'a number of 0 or more',
    timeoutMs,
  );
  checkEntries('variables', variables, ['string', 'number', 'boolean']);
  checkEntries('namespaces', namespaces, ['string']);
  check(
    namespaces?.[''] === undefined,
    'a prefix in namespaces',
    'a name, since XPath 1.0 has no default namespace',
    '',
  );
}

function checkEntries(name: string, record: unknown, types: string[]): void {
  if (record === undefined) return;
  check(isRecord(record), name, 'an object', record);
  for (const [key, value] of Object.entries(record as object)) {
    check(types.includes(typeof value), `${name}.${key}`, `a ${types.join(' or ')}`, value);
  }
}
