/** Where a path starts when it names no start: at the context node, or at its root. */

import type { Span } from '../../../support/query-error.js';
import { failure, located } from '../../model/errors.js';
import { type Sequence, XNode } from '../../model/items.js';
import { rootOf } from '../../nodes/axes.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { StoredNode } from '../../stored/stored-node.js';
import { describeItem } from '../../values/describe.js';

function contextNode({ item }: Context, user: string, at: Span): XNode {
  if (item instanceof XNode) return item;
  const error =
    item === undefined
      ? failure(
          'XPDY0002',
          `${user} needs a context node, and there is none here`,
          'Start the path from a variable, doc() or collection(). The body of a function has no context node.',
        )
      : failure('XPTY0020', `${user} needs a context node, but the context item is ${describeItem(item)}`);
  throw located(error, at);
}

/** Checks the items on the left of a `/`. */
export function requireNodes(items: Sequence, at: Span): readonly XNode[] {
  for (const item of items) {
    if (item instanceof XNode) continue;
    const error = failure(
      'XPTY0019',
      `a path can continue only from nodes, but this gave ${describeItem(item)}`,
      'Use "!" in place of "/" to map other items, or "?" to look into a map or an array.',
    );
    throw located(error, at);
  }
  return items as readonly XNode[];
}

/** The start of a relative path. At the top of a query, that is every document. */
export class ContextNodes extends Operator {
  private readonly at: Span;

  constructor(at: Span) {
    super();
    this.at = at;
  }

  evaluate(context: Context): Sequence {
    return context.isWholeStore
      ? context.execution.documents.all()
      : [contextNode(context, 'a step', this.at)];
  }

  describe(): PlanLine {
    return planLine('context node');
  }
}

export class Root extends Operator {
  private readonly at: Span;

  constructor(at: Span) {
    super();
    this.at = at;
  }

  evaluate(context: Context): Sequence {
    if (context.isWholeStore) return context.execution.documents.all();
    const node = contextNode(context, '"/"', this.at);
    const root = node instanceof StoredNode ? node.root : rootOf(node);
    if (root.kind === 'document') return [root];
    const error = failure(
      'XPDY0050',
      '"/" needs a document, but the context node is in a tree that has no document node',
      'Start the path with "." or root(.), or wrap the tree in document { … }.',
    );
    throw located(error, this.at);
  }

  describe(): PlanLine {
    return planLine('root');
  }
}
