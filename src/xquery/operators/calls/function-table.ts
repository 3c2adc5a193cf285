import { nearest } from '../../../support/spelling.js';
import { builtInArities, builtInNames, findBuiltIn } from '../../functions/library.js';
import { type AtomicType, atomicTypeNamed, XS } from '../../model/atomic-types.js';
import { failure, type XQueryError } from '../../model/errors.js';
import { EMPTY, type FunctionItem } from '../../model/items.js';
import { type Namespaces, type QName, XS_NAMESPACE } from '../../model/names.js';
import type { Context } from '../../runtime/context.js';
import type { FunctionDeclaration } from '../../syntax/ast.js';
import { BuiltInItem, Closure, ConstructorItem, callOnSlots } from './function-items.js';
import { UserFunction } from './user-function.js';

const LIST_MEMBERS: ReadonlyMap<string, AtomicType> = new Map([
  ['NMTOKENS', XS.NMTOKEN],
  ['IDREFS', XS.IDREF],
  ['ENTITIES', XS.ENTITY],
]);

/** The functions that a query can name: its own, the built-in ones, and the constructors of types. */
export class FunctionTable {
  private readonly declarations: readonly FunctionDeclaration[];
  private readonly declared = new Map<string, UserFunction>();

  constructor(declarations: readonly FunctionDeclaration[]) {
    this.declarations = declarations;
    for (const declaration of declarations) {
      const { name, parameters } = declaration;
      this.declared.set(`${name.key}#${parameters.length}`, new UserFunction(`${name}()`, declaration));
    }
  }

  findDeclared(name: QName, arity: number): UserFunction | undefined {
    return this.declared.get(`${name.key}#${arity}`);
  }

  has(name: QName, arity: number): boolean {
    return Boolean(
      this.findDeclared(name, arity) ?? findBuiltIn(name, arity) ?? (arity === 1 && typeOf(name)),
    );
  }

  /** Gives the code that makes a function's item. */
  findItem(
    name: QName,
    arity: number,
    namespaces: Namespaces,
  ): ((context: Context) => FunctionItem) | undefined {
    const declared = this.findDeclared(name, arity);
    if (declared) return ({ execution }) => new Closure(name, declared, execution, EMPTY);
    const builtIn = findBuiltIn(name, arity);
    if (builtIn) {
      const body = callOnSlots(builtIn, namespaces);
      return (context) => new BuiltInItem(name, builtIn.signature, body, context);
    }
    const type = arity === 1 && typeOf(name);
    if (!type) return undefined;
    const target = { type, isList: LIST_MEMBERS.has(name.local), allowsEmpty: true, namespaces };
    return () => new ConstructorItem(name, target);
  }

  /** Makes the error for a function that `has` does not find. */
  unknown(name: QName, arity: number): XQueryError {
    const arities = [
      ...this.declarations
        .filter((each) => each.name.equals(name))
        .map((each) => String(each.parameters.length)),
      ...builtInArities(name),
      ...(typeOf(name) ? ['1'] : []),
    ].sort();
    if (arities.length === 0) {
      const suggestion = this.suggest(name);
      return failure(
        'XPST0017',
        `there is no function ${name}()`,
        suggestion && `Did you mean ${suggestion}()?`,
      );
    }
    const list = arities.length > 1 ? `${arities.slice(0, -1).join(', ')} or ${arities.at(-1)}` : arities[0];
    return failure(
      'XPST0017',
      `${name}() takes ${list} argument${list === '1' ? '' : 's'}, but is given ${arity}`,
    );
  }

  /** A right name with a wrong or missing prefix is a likelier slip than a wrong spelling. */
  private suggest(name: QName): string | undefined {
    const names = [
      ...this.declarations.map((each) => each.name.toString()),
      ...[...builtInNames()].map((each) => each.replace(/^fn:/, '')),
      ...Object.keys(XS).map((local) => `xs:${local}`),
    ].filter((each) => each !== name.toString());
    const sameLocal = names.find((each) => each.slice(each.indexOf(':') + 1) === name.local);
    return sameLocal ?? nearest(name.prefix === 'fn' ? name.local : name.toString(), names);
  }
}

/** Gives the type that a constructor function casts to, or the member type of a list. */
function typeOf({ uri, local }: QName): AtomicType | undefined {
  if (uri !== XS_NAMESPACE || local === 'anyAtomicType' || local === 'NOTATION') return undefined;
  return atomicTypeNamed(local) ?? LIST_MEMBERS.get(local);
}
