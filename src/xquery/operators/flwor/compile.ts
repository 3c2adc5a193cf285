import { freeVariables } from '../../plan/analysis.js';
import { boundBy } from '../../plan/traverse.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Operator } from '../../runtime/operator.js';
import type { Clause, ExprOf, Variable } from '../../syntax/ast.js';
import { GroupBy } from './blocking/group-by.js';
import { OrderBy } from './blocking/order-by.js';
import type { ClauseOperator } from './clause.js';
import { Count } from './count.js';
import { Flwor } from './flwor.js';
import { For } from './for.js';
import { Let } from './let.js';
import { Where } from './where.js';
import { Window } from './window.js';

export function compileFlwor(expr: ExprOf<'flwor'>, compiler: Compiler): Operator {
  const clauses = expr.clauses.map((clause, index) =>
    compileClause(clause, () => liveAfter(expr, index), compiler),
  );
  const hasLongResults = expr.result.kind === 'flwor' || expr.result.kind === 'range';
  return new Flwor(clauses, compiler.compile(expr.result), hasLongResults);
}

function compileClause(clause: Clause, live: () => Variable[], compiler: Compiler): ClauseOperator {
  switch (clause.kind) {
    case 'for':
      return new For(clause, compiler);
    case 'let':
      return new Let(clause, compiler);
    case 'where':
      return new Where(clause.condition, compiler);
    case 'count':
      return new Count(clause.variable, compiler);
    case 'window':
      return new Window(clause, compiler);
    case 'group':
      return new GroupBy(clause, compiler);
    case 'order':
      return new OrderBy(clause, live(), compiler);
  }
}

/** Lists the variables that are bound before a clause and used after it, which a sort has to keep. */
function liveAfter(expr: ExprOf<'flwor'>, index: number): Variable[] {
  const used = freeVariables({ ...expr, clauses: expr.clauses.slice(index + 1) });
  return expr.clauses
    .slice(0, index)
    .flatMap(boundBy)
    .filter((variable) => used.has(variable));
}
