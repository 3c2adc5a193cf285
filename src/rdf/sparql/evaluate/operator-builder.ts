/** Chooses the operator for each kind of pattern. */

import { type Operator, union } from '../../match/batch.js';
import type { Pattern } from '../algebra.js';
import { unionOf } from '../variables.js';
import type { Builder } from './builder.js';
import { bindOperator } from './operators/bind.js';
import { graphOperator, graphsOperator } from './operators/graph.js';
import { groupOperator } from './operators/group.js';
import { filterOperator, joinOperator } from './operators/join.js';
import { minusOperator } from './operators/minus.js';
import { optionalOperator } from './operators/optional.js';
import { subqueryOperator } from './operators/subquery.js';
import { valuesOperator } from './operators/values.js';
import { pathOperator } from './paths/path-operator.js';
import type { SparqlRun } from './run.js';

export class OperatorBuilder implements Builder {
  readonly run: SparqlRun;
  readonly fixed: readonly number[];

  constructor(run: SparqlRun, fixed: readonly number[] = []) {
    this.run = run;
    this.fixed = fixed;
  }

  fixing(slots: readonly number[]): Builder {
    return new OperatorBuilder(this.run, unionOf([this.fixed, slots]));
  }

  operatorOf(pattern: Pattern, allowsTemporary = false): Operator {
    const { run } = this;
    switch (pattern.kind) {
      case 'triples':
      case 'join':
        return joinOperator(this, pattern, []);
      case 'filter':
        return filterOperator(this, pattern, allowsTemporary);
      case 'path':
        return pathOperator(run, pattern, (graph) => graphsOperator(run, graph));
      case 'graphs':
        return graphsOperator(run, pattern.graph);
      case 'graph':
        return graphOperator(this, pattern);
      case 'optional':
        return optionalOperator(this, pattern);
      case 'union':
        return union(pattern.operands.map((operand) => this.operatorOf(operand, allowsTemporary)));
      case 'extend':
        return bindOperator(this, pattern, allowsTemporary);
      case 'values':
        return valuesOperator(run, pattern);
      case 'minus':
        return minusOperator(this, pattern);
      case 'group':
        return groupOperator(this, pattern, allowsTemporary);
      case 'subquery':
        return subqueryOperator(this, pattern);
    }
  }
}
