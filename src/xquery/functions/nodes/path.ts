/** `fn:path`. The count of a parent's children is resumed, so paths asked for in document order take linear time. */

import { lowerBound } from '../../../support/lower-bound.js';
import { compareNodes, type XNode } from '../../model/items.js';
import { FN_NAMESPACE } from '../../model/names.js';
import { ancestorsOrSelf } from '../../nodes/axes.js';
import type { Execution, Guard } from '../../runtime/context.js';

export function pathOf(node: XNode, execution: Execution): string {
  const counters = execution.remember(ChildCounter, (): ChildCounter[] => []);
  const [root, ...below] = ancestorsOrSelf(node).reverse();
  let steps = '';
  for (const [depth, step] of below.entries()) {
    if (step.kind === 'attribute') {
      steps += `/@${step.name?.uri === '' ? step.name.local : step.name?.key}`;
    } else {
      const parent = depth === 0 ? root : below[depth - 1];
      if (!counters[depth] || compareNodes(counters[depth].parent, parent) !== 0)
        counters[depth] = new ChildCounter(parent);
      steps += `/${testFor(step)}[${counters[depth].numberOf(step, execution.guard)}]`;
    }
  }
  return root.kind === 'document' ? steps || '/' : `Q{${FN_NAMESPACE}}root()${steps}`;
}

function testFor({ kind, name }: XNode): string {
  return kind === 'element' && name ? name.key : `${kind}(${name?.local ?? ''})`;
}

class ChildCounter {
  readonly parent: XNode;
  private readonly children: Iterator<XNode>;
  /** The positions of the children read so far, by the test that selects them. */
  private readonly positions = new Map<string, number[]>();
  private lastRead = -1;

  constructor(parent: XNode) {
    this.parent = parent;
    this.children = parent.eachChild()[Symbol.iterator]();
  }

  /** Gives a child's number among the children that pass the same test. */
  numberOf(child: XNode, guard: Guard): number {
    while (this.lastRead < child.position) {
      guard.tick();
      const next: XNode = this.children.next().value;
      const test = testFor(next);
      this.lastRead = next.position;
      if (!this.positions.get(test)?.push(this.lastRead)) this.positions.set(test, [this.lastRead]);
    }
    return lowerBound(this.positions.get(testFor(child)) as number[], child.position) + 1;
  }
}
