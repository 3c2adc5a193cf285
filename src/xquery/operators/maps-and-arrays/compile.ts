import type { Compiler } from '../../runtime/compiler.js';
import type { Operator } from '../../runtime/operator.js';
import type { ExprOf } from '../../syntax/ast.js';
import { KeyList } from '../../values/maps.js';
import { CurlyArrayConstructor, MapConstructor, SquareArrayConstructor } from './constructors.js';
import { Lookup } from './lookup.js';

export function compileMapOrArray(
  expr: ExprOf<'map' | 'square-array' | 'curly-array' | 'lookup'>,
  compiler: Compiler,
): Operator {
  switch (expr.kind) {
    case 'map':
      return compileMap(expr, compiler);
    case 'square-array':
      return new SquareArrayConstructor(expr.members.map((member) => compiler.compile(member)));
    case 'curly-array':
      return new CurlyArrayConstructor(compiler.compile(expr.content));
    case 'lookup':
      return new Lookup(compiler.compile(expr.input), expr.key && compiler.compile(expr.key), expr.at);
  }
}

function compileMap(expr: ExprOf<'map'>, compiler: Compiler): Operator {
  const literals = new KeyList();
  const entries = expr.entries.map(({ key, value }) => {
    if (key.kind === 'literal') literals.add(key.value);
    return { key: compiler.compile(key), value: compiler.compile(value), at: key.at };
  });
  return new MapConstructor(entries, literals.keys.length === entries.length ? literals : undefined);
}
