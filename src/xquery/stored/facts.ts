/** Facts about a part's data, under which a predicate means the same in XQuery and in XPath 1.0. */

import type { Tree } from '../../query/nodes/tree.js';
import type { Cluster, RowSpace } from '../../query/rows/clusters.js';
import { Slice } from '../../storage/pages/tape.js';
import type { Stripe } from '../../tapes/values/stripes.js';
import type { Step } from '../../xpath/ast.js';
import { formatExpr } from '../../xpath/format.js';
import { call } from '../../xpath/rewrite.js';
import type { StoredPart } from './stored-part.js';

/** The elements or the attributes that pass a name test, anywhere in a part. */
export type Subject = Pick<Step, 'axis' | 'test'>;

export type Fact =
  | { readonly kind: 'one-document' }
  | { readonly kind: 'decimals' | 'decimals-or-empty' | 'no-siblings' | 'leaves'; readonly subject: Subject }
  | { readonly kind: 'always-has'; readonly subject: Subject; readonly steps: readonly Step[] };

/** Both languages read these as the same number. They differ on `1e3`, `+1`, `INF` and on what is no number. */
const PLAIN_DECIMAL = /^[ \t\r\n]*-?(\d+(\.\d*)?|\.\d+)[ \t\r\n]*$/;
const MOST_REMEMBERED = 4096;

const CLAIMS = {
  decimals: 'is a plain decimal',
  'decimals-or-empty': 'is a plain decimal or empty',
  'no-siblings': 'has no sibling of its name',
  leaves: 'holds only a short text',
};

const known: WeakMap<Tree, Map<string, boolean>> = new WeakMap();

export function describeFact(fact: Fact): string {
  if (fact.kind === 'one-document') return 'each part has one document';
  const claim = fact.kind === 'always-has' ? `has ${formatSteps(fact.steps)}` : CLAIMS[fact.kind];
  return `each ${formatSteps([{ ...fact.subject, predicates: [] }])} ${claim}`;
}

export function formatSteps(steps: readonly Step[]): string {
  return formatExpr({ kind: 'path', from: 'context', steps });
}

/** The answer may be false for a fact that is true but hard to show. It is kept while the store is open. */
export function holdsIn(part: StoredPart, fact: Fact): boolean {
  const answers = known.get(part.tree) ?? new Map<string, boolean>();
  known.set(part.tree, answers);
  const key = JSON.stringify(fact);
  if (answers.size === MOST_REMEMBERED) answers.clear();
  const answer = answers.get(key) ?? check(part, fact);
  answers.set(key, answer);
  return answer;
}

function check({ tree, evaluator, run }: StoredPart, fact: Fact): boolean {
  if (fact.kind === 'one-document') return tree.roots.length <= 1;
  if (fact.kind === 'always-has') {
    const lacks = call('not', { kind: 'path', from: 'context', steps: fact.steps });
    return evaluator.countSelected('root', [{ ...fact.subject, predicates: [lacks], deep: true }]) === 0;
  }
  const space = tree.rows?.space;
  const clusters = space?.named(fact.subject);
  if (!space || !clusters) return false;
  if (fact.kind === 'no-siblings') {
    // A wildcard can match two clusters at one level, whose nodes may share a parent.
    const levels = new Set(clusters.map(({ level }) => level));
    return levels.size === clusters.length && !clusters.some(({ hasSiblings }) => hasSiblings);
  }
  const value = new Slice();
  return clusters.every((cluster) =>
    stripesOf(space, cluster).every((stripe) => {
      if (stripe.outside > 0 || fact.kind === 'leaves') return stripe.outside === 0;
      const column = space.columns.values.ofCluster(cluster.number);
      for (let entry = 0; entry < stripe.entries; entry++) {
        run.tick();
        const text = column.entry(stripe, entry, value).toString();
        if (!(text === '' ? fact.kind === 'decimals-or-empty' : PLAIN_DECIMAL.test(text))) return false;
      }
      return true;
    }),
  );
}

function stripesOf(space: RowSpace, { number, rows }: Cluster): Stripe[] {
  const column = space.columns.values.ofCluster(number);
  const stripes: Stripe[] = [];
  for (let row = rows.from; row < rows.to; row = column.stripeAt(row).to) stripes.push(column.stripeAt(row));
  return stripes;
}
