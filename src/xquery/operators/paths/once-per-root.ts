import { compareNodes, type Sequence, type XNode } from '../../model/items.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine } from '../../runtime/operator.js';
import type { Root } from './focus.js';

interface Latest {
  root: XNode | undefined;
  nodes: Sequence | undefined;
}

/**
 * A path that depends only on the root of the context node, as `//b` does in `//a[f(., //b)]`. Its result is kept
 * once it has been asked for twice from one root. The first time, it streams as any other path does.
 */
export class OncePerRoot extends Operator {
  private readonly path: Operator;
  private readonly root: Root;

  constructor(path: Operator, root: Root) {
    super();
    this.path = path;
    this.root = root;
  }

  evaluate(context: Context): Sequence {
    return this.kept(context) ?? this.path.evaluate(context);
  }

  override stream(context: Context): Iterable<Sequence> {
    const nodes = this.kept(context);
    return nodes ? [nodes] : this.path.stream(context);
  }

  override count(context: Context): number {
    return this.kept(context)?.length ?? this.path.count(context);
  }

  override exists(context: Context): boolean {
    const nodes = this.kept(context);
    return nodes ? nodes.length > 0 : this.path.exists(context);
  }

  override test(context: Context): boolean {
    return this.exists(context);
  }

  describe(): PlanLine {
    return this.path.describe();
  }

  private kept(context: Context): Sequence | undefined {
    if (context.isWholeStore) return undefined;
    const root = this.root.evaluate(context)[0] as XNode;
    const latest = context.execution.remember<Latest>(this, () => ({ root: undefined, nodes: undefined }));
    if (latest.root && compareNodes(latest.root, root) === 0) latest.nodes ??= this.path.evaluate(context);
    else latest.nodes = undefined;
    latest.root = root;
    return latest.nodes;
  }
}
