import { STRATEGIES } from '../query/twig/strategy.js';
import { check, checkCount, checkSwitch, checkTimeout, isRecord } from '../support/checks.js';
import type { QueryOptions } from './types.js';

export function checkQueryOptions(options: QueryOptions): void {
  check(isRecord(options), 'the options', 'an object', options);
  const { variables, namespaces, strategy, limit, offset, timeoutMs } = options;
  if (limit !== Number.POSITIVE_INFINITY) checkCount('limit', limit);
  checkCount('offset', offset);
  checkSwitch('cache', options.cache);
  if (strategy !== undefined)
    check(STRATEGIES.includes(strategy), 'strategy', `one of ${STRATEGIES.join(', ')}`, strategy);
  checkTimeout(timeoutMs);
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
