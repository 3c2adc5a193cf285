import { findBuiltIn } from '../functions/library.js';
import { located } from '../model/errors.js';
import type { StaticContext } from '../model/static-context.js';
import { freeVariables, usesLast } from '../plan/analysis.js';
import { findTailCalls } from '../plan/tail-calls.js';
import type { Compiler } from '../runtime/compiler.js';
import type { Operator } from '../runtime/operator.js';
import type { Expr, ExprOf, Variable } from '../syntax/ast.js';
import { formatExpr } from '../syntax/format.js';
import { Calculation, Sign } from './basics/arithmetic.js';
import { If, Switch, Typeswitch } from './basics/branches.js';
import { NodeComparison, ValueComparison } from './basics/comparisons.js';
import { Concatenation } from './basics/concatenation.js';
import { GeneralComparison } from './basics/general-comparison.js';
import { Logic, Quantified } from './basics/logic.js';
import { Constant, ContextItem, GlobalVariable, LocalVariable } from './basics/primaries.js';
import { Range } from './basics/range.js';
import { SimpleMap } from './basics/simple-map.js';
import { StringConstructor } from './basics/string-constructor.js';
import { TryCatch } from './basics/try-catch.js';
import { Cast, Castable, InstanceOf, Treat } from './basics/type-operators.js';
import { BuiltInCall } from './calls/built-in-call.js';
import { DynamicCall, FunctionReference, InlineFunction } from './calls/dynamic-call.js';
import type { FunctionTable } from './calls/function-table.js';
import { compileIntrinsic } from './calls/intrinsics.js';
import { UserCall, UserTailCall } from './calls/user-call.js';
import { type Frame, UserFunction } from './calls/user-function.js';
import { compileConstructor } from './constructors/compile.js';
import { compileFlwor } from './flwor/compile.js';
import { HashComparison } from './joins/hash-comparison.js';
import { Join } from './joins/join.js';
import { Once } from './joins/once.js';
import { compileMapOrArray } from './maps-and-arrays/compile.js';
import { compilePath } from './paths/compile.js';

/** What is the same for all the frames of a query. */
export interface ModuleScope {
  readonly statics: StaticContext;
  readonly isPlain: boolean;
  readonly functions: FunctionTable;
}

/** Compiles the query's body, or a global variable's value. */
export function compileFrame(expr: Expr, scope: ModuleScope): Frame {
  return new FrameCompiler(scope, [], []).finish(expr);
}

/** Compiles a function's body. The caller puts the values of `bound` in the first slots. */
export function compileFunctionFrame(body: Expr, bound: readonly Variable[], scope: ModuleScope): Frame {
  return new FrameCompiler(scope, bound, findTailCalls(body)).finish(body);
}

/** Compiles the expressions that share one array of slots. */
class FrameCompiler implements Compiler {
  readonly statics: StaticContext;
  readonly isPlain: boolean;
  private readonly scope: ModuleScope;
  private readonly tailCalls: ReadonlySet<Expr>;
  private readonly slots = new Map<Variable, number>();

  constructor(scope: ModuleScope, bound: readonly Variable[], tailCalls: readonly Expr[]) {
    this.statics = scope.statics;
    this.isPlain = scope.isPlain;
    this.scope = scope;
    this.tailCalls = new Set(tailCalls);
    for (const variable of bound) this.slotOf(variable);
  }

  finish(expr: Expr): Frame {
    const body = this.compile(expr);
    return { body, size: this.slots.size };
  }

  slotOf(variable: Variable): number {
    const slot = this.slots.get(variable) ?? this.slots.size;
    this.slots.set(variable, slot);
    return slot;
  }

  compile(expr: Expr): Operator {
    const { at } = expr;
    switch (expr.kind) {
      case 'literal':
        return new Constant([expr.value], () => formatExpr(expr));
      case 'sequence':
        return this.sequence(expr);
      case 'variable':
        return expr.variable.isGlobal
          ? new GlobalVariable(expr.variable)
          : new LocalVariable(this.slotOf(expr.variable), expr.variable.name.toString());
      case 'context-item':
        return new ContextItem('"."', at);
      case 'simple-map':
        return new SimpleMap(this.compile(expr.input), this.compile(expr.action), usesLast(expr.action));
      case 'range':
        return new Range(this.compile(expr.left), this.compile(expr.right), at);
      case 'arithmetic':
        return new Calculation(expr.operator, this.compile(expr.left), this.compile(expr.right), at);
      case 'unary':
        return new Sign(expr.operator, this.compile(expr.operand), at);
      case 'value-compare':
        return new ValueComparison(expr.operator, this.compile(expr.left), this.compile(expr.right), at);
      case 'general-compare':
        if (expr.hashed) return new HashComparison(expr, this);
        return new GeneralComparison(expr.operator, this.compile(expr.left), this.compile(expr.right), at);
      case 'node-compare':
        return new NodeComparison(expr.operator, this.compile(expr.left), this.compile(expr.right), at);
      case 'logic':
        return new Logic(expr, this);
      case 'quantified':
        return new Quantified(expr, this);
      case 'if':
        return new If(expr, this);
      case 'switch':
        return new Switch(expr, this);
      case 'typeswitch':
        return new Typeswitch(expr, this);
      case 'try':
        return new TryCatch(expr, this);
      case 'instance-of':
        return new InstanceOf(this.compile(expr.operand), expr.type);
      case 'treat':
        return new Treat(this.compile(expr.operand), expr.type, at);
      case 'cast':
        return new Cast(this.compile(expr.operand), expr, at);
      case 'castable':
        return new Castable(this.compile(expr.operand), expr);
      case 'string-constructor':
        return new StringConstructor(this.compileAll(expr.parts));
      case 'call':
        return this.call(expr);
      case 'function-ref':
        return this.functionReference(expr);
      case 'inline-function':
        return this.inlineFunction(expr);
      case 'dynamic-call': {
        const operands = expr.args.map((argument) => argument && this.compile(argument));
        return new DynamicCall(this.compile(expr.target), operands, this.tailCalls.has(expr), at);
      }
      case 'root':
      case 'step':
      case 'path':
      case 'filter':
      case 'node-set':
        return compilePath(expr, this);
      case 'map':
      case 'square-array':
      case 'curly-array':
      case 'lookup':
        return compileMapOrArray(expr, this);
      case 'element':
      case 'attribute':
      case 'document':
      case 'text':
      case 'comment':
      case 'processing-instruction':
      case 'namespace':
        return compileConstructor(expr, this);
      case 'flwor':
        return compileFlwor(expr, this);
      case 'once':
        return new Once(expr.value, this);
      case 'join':
        return new Join(expr, this);
    }
  }

  private compileAll(exprs: readonly Expr[]): Operator[] {
    return exprs.map((expr) => this.compile(expr));
  }

  private sequence(expr: ExprOf<'sequence'>): Operator {
    const parts = this.compileAll(expr.items);
    if (!parts.every((part) => part instanceof Constant)) return new Concatenation(parts);
    const values = parts.flatMap((part) => part.values);
    return new Constant(values, () => formatExpr(expr));
  }

  private call(expr: ExprOf<'call'>): Operator {
    const { name, args, at } = expr;
    const { functions } = this.scope;
    const operands = this.compileAll(args);
    const declared = functions.findDeclared(name, args.length);
    if (declared) return new (this.tailCalls.has(expr) ? UserTailCall : UserCall)(declared, operands, at);
    const builtIn = findBuiltIn(name, args.length);
    if (!builtIn) throw located(functions.unknown(name, args.length), at);
    const intrinsic = this.isPlain ? undefined : compileIntrinsic(builtIn, expr, operands);
    return intrinsic ?? new BuiltInCall(builtIn, operands, expr.namespaces, at);
  }

  private functionReference({ name, arity, namespaces, at }: ExprOf<'function-ref'>): Operator {
    const { functions } = this.scope;
    const make = functions.findItem(name, arity, namespaces);
    if (!make) throw located(functions.unknown(name, arity), at);
    return new FunctionReference(`${name}#${arity}`, make);
  }

  private inlineFunction(expr: ExprOf<'inline-function'>): Operator {
    const captured = [...freeVariables(expr)].filter((variable) => !variable.isGlobal);
    const callee = new UserFunction('an inline function', expr);
    callee.frame = compileFunctionFrame(expr.body, [...expr.parameters, ...captured], this.scope);
    const slots = captured.map((variable) => this.slotOf(variable));
    return new InlineFunction(callee, slots);
  }
}
