import { QName } from '../../model/names.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Operator } from '../../runtime/operator.js';
import type { Expr, ExprOf, NodeName } from '../../syntax/ast.js';
import { DocumentConstructor, ElementConstructor } from './branches.js';
import type { NameSource, Part } from './constructor.js';
import { AttributeConstructor, LeafConstructor } from './leaves.js';

type ConstructorExpr = ExprOf<
  'element' | 'attribute' | 'document' | 'text' | 'comment' | 'processing-instruction' | 'namespace'
>;

export function compileConstructor(expr: ConstructorExpr, compiler: Compiler): Operator {
  const { at } = expr;
  const compile = (operand: Expr): Operator => compiler.compile(operand);
  const compileName = (name: NodeName): NameSource =>
    name instanceof QName ? name : { value: compile(name.expr), namespaces: name.namespaces };
  const compilePart = (part: Expr): Part =>
    part.kind === 'literal' && typeof part.value === 'string' ? part.value : compile(part);
  switch (expr.kind) {
    case 'element':
      return new ElementConstructor(
        at,
        compileName(expr.name),
        expr.declared,
        expr.content.map(compilePart),
        expr.isNested === true,
      );
    case 'attribute':
      return new AttributeConstructor(at, compileName(expr.name), expr.parts.map(compilePart));
    case 'document':
      return new DocumentConstructor(at, compile(expr.content));
    case 'text':
    case 'comment':
      return new LeafConstructor(at, expr.kind, [compile(expr.content)]);
    case 'processing-instruction':
      return new LeafConstructor(at, expr.kind, [compile(expr.target), compile(expr.content)]);
    case 'namespace':
      return new LeafConstructor(at, expr.kind, [compile(expr.prefix), compile(expr.uri)]);
  }
}
