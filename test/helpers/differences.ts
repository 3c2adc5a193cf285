/** Compares a store's answer with libxml2's, through each way of reading it. */

import { isDeepStrictEqual } from 'node:util';
import type { Matches, QueryOptions, Store } from '../../src/store/types.js';
import type { Oracle } from './oracle.js';
import { forOracle, forStore, restoreExponents, VARIABLES } from './oracle-dialect.js';
import type { Random } from './random.js';
import { NAMESPACES } from './random-documents.js';

export const OPTIONS = { namespaces: NAMESPACES, variables: VARIABLES };

type Answer = ReturnType<Oracle['evaluate']>;

export interface Case {
  query: string;
  context?: number;
  expected: Answer;
}

/** Namespace nodes have no id in the oracle, so each is NaN here, and they come last. */
export function ask(oracle: Oracle, query: string, context?: number): Answer {
  const answer = oracle.evaluateWithNamespaceNodes(forOracle(query), { context, namespaces: NAMESPACES });
  return typeof answer === 'string' ? restoreExponents(answer) : answer;
}

/** Describes a difference, if there is one. */
export function differ(what: string, actual: unknown, wanted: unknown) {
  if (isDeepStrictEqual(actual, wanted)) return undefined;
  return `${what} is ${String(actual).slice(0, 200)}, not ${String(wanted).slice(0, 200)}`;
}

/** libxml2 rounds after each digit of a numeral, so its last bits can be wrong. */
function isSameNumber(a: number, b: number) {
  return a === b || Object.is(a, b) || Math.abs(a / b - 1) < 1e-14;
}

/** How the store's answer differs from the expected one, if it does. */
export function differenceIn(store: Store, random: Random, { query, context, expected }: Case) {
  const from = context === undefined ? store : store.node(context);
  const run = (options?: QueryOptions) => from.evaluate(forStore(query), { ...OPTIONS, ...options });
  const value = run();
  if (typeof value === 'number' && typeof expected === 'number' && isSameNumber(value, expected)) return;
  if (typeof value !== 'object') return differ('the value', value, expected);

  const ids = [...value.ids()];
  const namespaceNodes = ids.filter((id) => !Number.isInteger(id)).map(() => Number.NaN);
  const [offset, limit] = [random.between(0, random.chance(0.5) ? 1 : ids.length), random.between(0, 5)];
  const page = run({ offset, limit }) as Matches;
  const pageIds = ids.slice(offset, offset + limit);
  const iterated = (matches: Matches) => Array.from(matches, (node) => node.id);
  return (
    differ('ids()', [...ids.filter(Number.isInteger), ...namespaceNodes], expected) ??
    differ(
      'the order',
      ids,
      [...new Set(ids)].sort((a, b) => a - b),
    ) ??
    differ('count()', value.count(), ids.length) ??
    differ('iteration', iterated(value), ids) ??
    differ(`ids() of ${limit} from ${offset}`, [...page.ids()], pageIds) ??
    (random.chance(0.5)
      ? differ(`count() of ${limit} from ${offset}`, page.count(), pageIds.length)
      : differ(`iteration of ${limit} from ${offset}`, iterated(page), pageIds)) ??
    (context === undefined && random.chance(0.1)
      ? differ('explain()', store.explain(forStore(query), OPTIONS).rows, ids.length)
      : undefined)
  );
}
