import type { Operator } from '../../match/batch.js';
import type { Pattern } from '../algebra.js';
import type { SparqlRun } from './run.js';

/**
 * What an operator needs in order to build those of its operands. An operator joins its pattern with its input
 * rows, and uses their values for lookups. SPARQL defines a pattern's solutions independently of that input,
 * so each operator hides the values that could change them.
 */
export interface Builder {
  readonly run: SparqlRun;
  /**
   * The variables that stand for constants, and so are never hidden: those of the solution that EXISTS tests,
   * and the active graph of a subquery. Every input row binds them.
   */
  readonly fixed: readonly number[];
  /** `allowsTemporary` says that whoever reads the output can handle temporary ids (see `SparqlRun`). */
  operatorOf(pattern: Pattern, allowsTemporary?: boolean): Operator;
  fixing(slots: readonly number[]): Builder;
}
