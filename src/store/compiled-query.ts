import { type Answer, EvaluatedAnswer } from '../query/answer.js';
import type { Evaluator } from '../query/expr/evaluator.js';
import { single } from '../query/ids.js';
import { PartEvaluator } from '../query/part-evaluator.js';
import { IndexedAnswer } from '../query/query-index/indexed-answer.js';
import type { KeyedQuery } from '../query/query-index/key.js';
import { QueryRun } from '../query/run.js';
import { type DocumentRange, StoreEvaluator } from '../query/store-evaluator.js';
import { checkStrategy } from '../query/twig/strategy.js';
import { check } from '../support/checks.js';
import { anywhere, predicatesOf, startsAtRoot } from '../xpath/analysis.js';
import type { Expr } from '../xpath/ast.js';
import { refuseCurrent } from '../xpath/check.js';
import { normalize } from '../xpath/normalize.js';
import { parseXPath } from '../xpath/parser.js';
import type { Catalog, OpenPart } from './catalog.js';
import { checkQueryOptions } from './options.js';
import { resolvePrefix } from './prefixes.js';
import type { QueryOptions, QueryStats } from './types.js';

/** A query that has been parsed and checked against a store, with the work that it has done. */
export class CompiledQuery {
  readonly catalog: Catalog;
  readonly text: string;
  readonly options: QueryOptions;
  readonly expr: Expr;
  readonly run: QueryRun;
  /** The id of the context node. Without one, the context is every document. */
  private readonly context: number | undefined;
  /** Present if the query index is to be used. */
  private readonly keyed: KeyedQuery | undefined;

  /** The context `'record'` compiles a field of an export, which may call `current()`. */
  constructor(catalog: Catalog, text: string, options: QueryOptions, context?: number | 'record') {
    check(typeof text === 'string', 'the query', 'a string', text);
    checkQueryOptions(options);
    const { variables, strategy = 'auto', timeoutMs, ignoreNamespaces = false } = options;
    this.catalog = catalog;
    this.text = text;
    this.options = options;
    this.context = context === 'record' ? undefined : context;
    this.run = new QueryRun(catalog.buffer, strategy, timeoutMs);
    this.run.costModel = catalog.costModel;
    const parse = (): Expr =>
      normalize(
        parseXPath(text, (prefix) => resolvePrefix(catalog, options, prefix)),
        { query: text, variables, ignoreNamespaces },
      );
    // The query index is for queries on the whole store. A forced strategy is there to be run.
    const isIndexed = options.cache !== false && context === undefined && strategy === 'auto';
    const parsed = this.run.read(() => catalog.parsedQueries.get(text, options, parse));
    if (context !== 'record') refuseCurrent(text, parsed.expr);
    this.keyed = (isIndexed && catalog.queryIndex && this.run.read(() => parsed.keyed)) || undefined;
    this.expr = this.keyed?.expr ?? parsed.expr;
    checkStrategy(this.expr, strategy);
  }

  get stats(): QueryStats {
    const { accesses, strategy, logicalReads, physicalReads, unindexedBytes } = this.run;
    return {
      strategy: accesses.join('+') || (strategy === 'auto' ? 'none' : strategy),
      logicalReads,
      physicalReads,
      ...(unindexedBytes > 0 && { unindexedBytes }),
    };
  }

  answer(): Answer {
    const { catalog, run } = this;
    const evaluator = (): Evaluator => this.evaluator();
    return catalog.queryIndex && this.keyed
      ? new IndexedAnswer(this.keyed, {
          index: catalog.queryIndex,
          run,
          storeNodes: catalog.nodeCount,
          evaluator,
        })
      : new EvaluatedAnswer(this.expr, evaluator);
  }

  /**
   * A fresh evaluator, so that what one way of reading the result holds is freed with it. With
   * `isByDocument`, it may also be given expressions in which `/` is the root of one document.
   */
  evaluator(isByDocument = false): Evaluator {
    const { catalog, context, run } = this;
    const ranges =
      context === undefined
        ? catalog.parts.flatMap((part) => this.rangesOf(part, isByDocument))
        : [this.rangeAround(context)];
    if (ranges.length === 1 && ranges[0].base === 0) return ranges[0].evaluator;
    return new StoreEvaluator(run, ranges);
  }

  private rangeAround(context: number): DocumentRange {
    const part = this.catalog.partOf(context);
    const { tree, base } = part;
    const documents = tree.roots.length === 1 ? 'all' : (single(tree.rootOf(context - base)) as Int32Array);
    const keepConstant =
      this.options.cache !== false && this.run.strategy === 'auto'
        ? this.catalog.constants.forDocument(base + tree.rootOf(context - base))
        : undefined;
    return rangeOf(part, new PartEvaluator(this.run, tree, documents, single(context - base), keepConstant));
  }

  /** In a predicate, `/` is the root of the node being tested, so such a query takes one document at a time. */
  private rangesOf(part: OpenPart, isByDocument: boolean): DocumentRange[] {
    const { tree, base } = part;
    const { roots } = tree;
    const hasRootInPredicate = (expr: Expr): boolean =>
      predicatesOf(expr).some((predicate) => anywhere(predicate, startsAtRoot));
    if (roots.length === 1 || !(isByDocument || anywhere(this.expr, hasRootInPredicate))) {
      return [rangeOf(part, new PartEvaluator(this.run, tree, 'all'))];
    }
    return Array.from(roots, (root, index) => ({
      evaluator: new PartEvaluator(this.run, tree, roots.subarray(index, index + 1)),
      base,
      from: base + root,
      to: base + (roots[index + 1] ?? tree.part.nodes.length),
    }));
  }
}

function rangeOf({ tree, base }: OpenPart, evaluator: PartEvaluator): DocumentRange {
  return { evaluator, base, from: base, to: base + tree.part.nodes.length };
}
