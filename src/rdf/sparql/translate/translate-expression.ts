import { XSD_NS } from '../../terms.js';
import type { Expression } from '../expression.js';
import { FUNCTIONS } from '../values/compile.js';
import type { Names, PatternSyntax } from './names.js';
import { invalid, unsupported } from './refusals.js';

type ExpressionSyntax = Extract<PatternSyntax, { subType: 'filter' }>['expression'];

const SPELLINGS: Readonly<Record<string, string>> = { notin: 'NOT IN', notexists: 'NOT EXISTS' };

export function translateExpression(syntax: ExpressionSyntax, names: Names): Expression {
  if (syntax.type === 'term') {
    const node = names.node(syntax);
    return typeof node === 'number' ? { kind: 'variable', slot: node } : { kind: 'term', term: node };
  }
  if (syntax.subType === 'aggregate') throw unsupported(syntax.aggregation.toUpperCase());
  const name = syntax.subType === 'functionCall' ? names.iri(syntax.function) : syntax.operator.toLowerCase();
  const arity = FUNCTIONS.get(name);
  if (syntax.subType === 'patternOperation' || (!arity && syntax.subType === 'operation'))
    throw unsupported(SPELLINGS[name] ?? name.toUpperCase());
  const args = syntax.args.map((arg) => translateExpression(arg, names));
  if (arity && (args.length < arity.least || args.length > arity.most))
    throw invalid(`${name.replace(XSD_NS, 'xsd:')}() does not take ${args.length} arguments`);
  return { kind: 'call', name, args };
}
